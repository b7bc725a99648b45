"""Strategies for orthogonal arrays."""

import itertools

from hypothesis import strategies as st

from graticule.algebra.coarsen import coarsen
from graticule.algebra.permute_rows import permute_rows
from graticule.algebra.scramble import scramble
from graticule.algebra.slice_by import slice_by
from graticule.constructions.arrays.bounds import obstacle
from graticule.constructions.arrays.planning import plan
from graticule.constructions.arrays.selection import orthogonal_array
from graticule.core.families import NestedArray, OrthogonalArray, SlicedArray
from graticule.fields.primes import divisors
from graticule.strategies.digital import nested_nets
from graticule.strategies.sizes import FACTORS, RUNS, SEEDS, Span, fitting, span, spans

_LEVELS = range(2, 10)
_MAX_STRENGTH = 4


def orthogonal_arrays(
    *, runs: Span = RUNS, factors: Span = FACTORS, strength: Span = (1, _MAX_STRENGTH)
) -> st.SearchStrategy[OrthogonalArray]:
    """Arrays of 2 to 9 levels, some of them mixed, with their levels and runs in a random order.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).
    strength
        One number, or a pair (least, most), up to 12. Each array has at least a strength drawn from
        these.

    Returns
    -------
    SearchStrategy of OrthogonalArray
        Scrambled arrays from the library's constructions.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    sliced_arrays, nested_arrays, strong_arrays : Arrays with more structure.
    graticule.orthogonal_array : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.orthogonal_arrays(factors=3, strength=2), lambda array: True)
    <OrthogonalArray: 4 runs x 3 factors; strength 2 on 2 levels>
    """
    return arrays_within(*spans(runs, factors), span("strength", strength, 12))


def sliced_arrays(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[SlicedArray]:
    """Arrays of strength 2 or more, sliced by one column, so that `refine` accepts them.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most). The column that gives the slices is not
        counted.

    Returns
    -------
    SearchStrategy of SlicedArray
        Each slice has strength 1 or more.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    orthogonal_arrays : Arrays without slices.
    graticule.slice_by : Makes the slices.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.sliced_arrays(runs=(4, 9)))
    ... def test_slices_are_balanced(design):
    ...     assert design.slices[0].strength >= 1
    >>> test_slices_are_balanced()
    """
    counts, widths = spans(runs, factors)
    wider = range(widths.start + 1, widths.stop + 1)
    return arrays_within(counts, wider, range(2, _MAX_STRENGTH + 1)).flatmap(
        lambda array: st.integers(0, array.factors - 1).map(lambda column: slice_by(array, column))
    )


def nested_arrays(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[NestedArray]:
    """Nested nets, coarsened to as many levels as their base.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of NestedArray
        Each has two or more layers.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    nested_nets : The nets that they come from.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.nested_arrays(runs=(2, 9)))
    ... def test_all_columns_have_the_same_levels(design):
    ...     assert len(set(design.levels)) == 1
    >>> test_all_columns_have_the_same_levels()
    """
    return nested_nets(runs=runs, factors=factors).map(lambda net: coarsen(net, net.base))


def arrays_within(
    counts: range, widths: range, strengths: range
) -> st.SearchStrategy[OrthogonalArray]:
    """`orthogonal_arrays`, for limits that are checked already."""
    shapes = {
        strength: [
            (runs, levels)
            for runs, levels in itertools.product(counts, _LEVELS)
            if _known(runs, max(widths[0], strength), levels, strength)
        ]
        for strength in strengths
        if strength <= widths[-1]
    }
    possible = fitting(filter(shapes.get, shapes), "orthogonal array")

    @st.composite
    def arrays(draw: st.DrawFn) -> OrthogonalArray:
        strength = draw(possible)
        runs, levels = draw(st.sampled_from(shapes[strength]))
        factors = draw(st.sampled_from([k for k in widths if _known(runs, k, levels, strength)]))
        array = orthogonal_array(factors, levels, strength=strength, runs=runs)
        merged = [draw(st.sampled_from(divisors(levels)[:0:-1])) for _ in range(factors)]
        if min(merged) < levels:
            array = coarsen(array, merged)
        return permute_rows(scramble(array, rng=draw(SEEDS)), rng=draw(SEEDS))

    return arrays()


def _known(runs: int, factors: int, levels: int, strength: int) -> bool:
    if strength > factors or runs % levels**strength:
        return False
    request = (levels,) * factors, strength, runs
    return not obstacle(*request) and plan(*request) is not None
