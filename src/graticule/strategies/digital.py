"""Strategies for digital sequences and their nets."""

import itertools
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Literal, TypeAlias, get_args

from hypothesis import strategies as st

from graticule.algebra.digital_shift import digital_shift
from graticule.algebra.linear_scramble import linear_scramble
from graticule.algebra.scramble import scramble
from graticule.algebra.slice_net import slice_net
from graticule.constructions.nets.blocks import nested_net, net
from graticule.constructions.nets.niederreiter import faure, niederreiter
from graticule.constructions.nets.sobol import sobol
from graticule.core.arguments import whole
from graticule.core.errors import InvalidArgument
from graticule.core.families import NestedNet, Net, SlicedNet
from graticule.digital.sequence import DigitalSequence
from graticule.fields.primes import factorise
from graticule.strategies.sizes import (
    FACTORS,
    MAX_FACTORS,
    MAX_RUNS,
    RUNS,
    SEEDS,
    Span,
    fitting,
    span,
    spans,
)

_Family: TypeAlias = Literal["niederreiter", "faure", "sobol"]

_BASES = range(2, 10)
_BLOCKS = st.integers(0, 1000)


def sequences(
    *, factors: Span = FACTORS, base: int | None = None, family: _Family | None = None
) -> st.SearchStrategy[DigitalSequence]:
    """Niederreiter's, Faure's and Sobol's sequences, plain or randomised in any of three ways.

    Parameters
    ----------
    factors
        One number, or a pair (least, most).
    base
        The base. By default, any from 2 to 9.
    family
        "niederreiter", "faure" or "sobol", to leave out the other two.

    Returns
    -------
    SearchStrategy of DigitalSequence
        It shrinks toward a sequence that is not randomised.

    Raises
    ------
    InvalidArgument
        If an argument is malformed, or no sequence fits them all.
    TooLarge
        If ``factors`` allows more than 64, or ``base`` is past 4,096.

    See Also
    --------
    nets : Blocks of these sequences.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.sequences(factors=3, base=3), lambda sequence: True).t
    0
    """
    widths = span("factors", factors, MAX_FACTORS)
    if family not in (None, *get_args(_Family)):
        raise InvalidArgument(f"family must be one of {get_args(_Family)}, not {family!r:.60}.")
    options = {
        shape: found
        for shape in itertools.product(widths, _bases(base))
        if (found := [each for each in _plain_sequences(*shape) if family in (None, each[0])])
    }
    shapes = fitting(options, "sequence")

    @st.composite
    def drawn(draw: st.DrawFn) -> DigitalSequence:
        _, make = draw(st.sampled_from(options[draw(shapes)]))
        randomise = draw(st.sampled_from([None, scramble, linear_scramble, digital_shift]))
        return make() if randomise is None else randomise(make(), rng=draw(SEEDS))

    return drawn()


def nets(
    *, runs: Span = RUNS, factors: Span = FACTORS, base: int | None = None, min_strength: int = 0
) -> st.SearchStrategy[Net]:
    """Nets that are aligned blocks of `sequences`.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).
    base
        The base. By default, any from 2 to 9.
    min_strength
        The least m - t. By default a small net may have t = m, which says nothing of its points.

    Returns
    -------
    SearchStrategy of Net
        Each is one of the blocks 0 to 1,000 of its sequence.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    nested_nets, sliced_nets : Nets with layers or slices.
    graticule.net : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.nets(factors=3, min_strength=2), lambda net: True).runs
    8
    """
    strength = whole("min_strength", min_strength, minimum=0)
    blocks = _sized(runs, factors, "net", least=0, base=base, strength=strength)
    return st.builds(lambda sized, block: net(*sized, block=block), blocks, _BLOCKS)


def nested_nets(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[NestedNet]:
    """Nets with two or more layers.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of NestedNet
        In bases 2 to 9, randomised or not.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    nets : Nets without layers.
    graticule.nested_net : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.nested_nets(runs=(2, 9)))
    ... def test_the_first_layer_is_smaller(design):
    ...     assert design.layers[0].runs < design.runs
    >>> test_the_first_layer_is_smaller()
    """
    sized = _sized(runs, factors, "nested net", least=1)

    @st.composite
    def drawn(draw: st.DrawFn) -> NestedNet:
        sequence, m = draw(sized)
        inner = draw(st.sets(st.integers(0, m - 1), min_size=1))
        sizes = [sequence.base**depth for depth in (*sorted(inner), m)]
        return nested_net(sequence, sizes, block=draw(_BLOCKS))

    return drawn()


def sliced_nets(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[SlicedNet]:
    """Nets cut into one or more smaller nets.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of SlicedNet
        In bases 2 to 9, randomised or not.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    nets : Nets without slices.
    graticule.slice_net : Makes the slices.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.sliced_nets(runs=(2, 9)))
    ... def test_slices_have_the_same_base(design):
    ...     assert design.slices[0].base == design.base
    >>> test_slices_have_the_same_base()
    """
    return nets(runs=runs, factors=factors).flatmap(
        lambda block: st.integers(0, block.m).map(lambda m: slice_net(block, block.base**m))
    )


def _bases(base: int | None) -> range:
    return _BASES if base is None else span("base", whole("base", base, minimum=2), MAX_RUNS)


def _plain_sequences(
    factors: int, base: int
) -> Iterator[tuple[_Family, Callable[[], DigitalSequence]]]:
    """A way to make each sequence that has so many factors in that base."""
    for latin in (False, True):
        yield "niederreiter", partial(niederreiter, factors, base, latin=latin)
    if all(factors <= prime**power for prime, power in factorise(base)):
        yield "faure", partial(faure, factors, base)
    if base == 2:
        yield "sobol", partial(sobol, factors)


def _sized(
    runs: Span, factors: Span, kind: str, least: int, base: int | None = None, strength: int = 0
) -> st.SearchStrategy[tuple[DigitalSequence, int]]:
    """A sequence, with an m from ``least`` for which its nets have allowed runs and strength."""
    counts, widths = spans(runs, factors)
    shapes = []
    for b, m in itertools.product(_bases(base), range(least, counts[-1].bit_length())):
        if b**m in counts and (m or b == (base or 2)):
            # Of the three families, Niederreiter's has the least t, and it grows with the factors.
            allowed = [s for s in widths if not strength or niederreiter(s, b).t <= m - strength]
            if allowed:
                shapes.append((b**m, b, m, allowed[-1]))

    @cache
    def of_shape(shape: tuple[int, ...]) -> st.SearchStrategy[tuple[DigitalSequence, int]]:
        _, b, m, widest = shape
        drawn = sequences(factors=(widths[0], widest), base=b)
        return st.tuples(drawn.filter(lambda each: max(m - each.t, 0) >= strength), st.just(m))

    return fitting(sorted(shapes), kind).flatmap(of_shape)
