"""Strategies for Latin hypercubes: plain, sliced, nested, sequential and nearly orthogonal."""

import itertools
from typing import Literal, TypeAlias, get_args

from hypothesis import strategies as st

from graticule.algebra.center import center
from graticule.algebra.refine import refine
from graticule.constructions.latin import latin_hypercube
from graticule.constructions.nested import nested_lhd
from graticule.constructions.sequential.sequential_lhd import SequentialLHD
from graticule.constructions.sequential.sfflhd import sfflhd
from graticule.constructions.sequential.stages import Stage
from graticule.constructions.sliced.crossed import bisliced_lhd, crossed_lhd
from graticule.constructions.sliced.equal import multisliced_lhd
from graticule.constructions.sliced.unequal import sliced_lhd, two_size_sliced_lhd
from graticule.core.errors import InvalidArgument
from graticule.core.families import (
    BiSlicedLHD,
    LatinHypercube,
    MultiSlicedLHD,
    NestedLHD,
    SlicedLHD,
)
from graticule.fields.primes import divisors, factorise
from graticule.search.nolh.nearly_orthogonal import nolh
from graticule.search.nolh.result import NearlyOrthogonalLHD
from graticule.strategies.arrays import orthogonal_arrays, sliced_arrays
from graticule.strategies.sizes import (
    FACTORS,
    RUNS,
    SEEDS,
    Span,
    any_of,
    fitting,
    span,
    spans,
)

_StageName: TypeAlias = Literal["latin", "orthogonal", "golden"]

_MAX_UNEQUAL_SLICES = 6
_MAX_BATCH_SIZE = 64
_SEARCH_BUDGET = 30


def latin_hypercubes(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[LatinHypercube]:
    """Latin hypercubes: jittered, centred, or refined from arrays of strength 2 or more.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of LatinHypercube
        It shrinks toward a small jittered one.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    sliced_lhds, nested_lhds : Latin hypercubes with Latin parts.
    graticule.latin_hypercube : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.latin_hypercubes(factors=2), lambda design: design.runs > 6)
    <LatinHypercube: 7 runs x 2 factors; Latin>
    """
    plain = st.builds(latin_hypercube, *map(st.sampled_from, spans(runs, factors)), rng=SEEDS)
    return any_of(
        "Latin hypercube",
        lambda: plain,
        lambda: plain.map(center),
        lambda: st.builds(
            refine, orthogonal_arrays(runs=runs, factors=factors, strength=(2, 4)), rng=SEEDS
        ),
    )


def sliced_lhds(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[SlicedLHD]:
    """Sliced Latin hypercubes, with equal or unequal slices, or refined from `sliced_arrays`.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of SlicedLHD
        A design may have a single slice. One with unequal slices has up to six.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    two_size_sliced_lhds : Exactly two sizes of slice.
    graticule.sliced_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.sliced_lhds(runs=6))
    ... def test_the_slices_hold_every_run(design):
    ...     assert sum(part.runs for part in design.slices) == 6
    >>> test_the_slices_hold_every_run()
    """
    counts, widths = map(st.sampled_from, spans(runs, factors))
    equal = counts.flatmap(lambda count: _factored(count, 2)).map(lambda ms: [ms[0]] * ms[1])
    return any_of(
        "sliced Latin hypercube",
        lambda: st.builds(sliced_lhd, equal, widths, rng=SEEDS),
        lambda: st.builds(sliced_lhd, counts.flatmap(_partitions), widths, rng=SEEDS),
        lambda: sliced_arrays(runs=runs, factors=factors).flatmap(
            lambda array: SEEDS.map(lambda seed: refine(array, rng=seed))
        ),
    )


def two_size_sliced_lhds(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[SlicedLHD]:
    """The designs of Xu et al.: one or more slices of each of two sizes, in any order.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most). Two sizes need at least 3 runs.

    Returns
    -------
    SearchStrategy of SlicedLHD
        Each has exactly two distinct sizes of slice.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    sliced_lhds : Slices of any sizes.
    graticule.two_size_sliced_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.two_size_sliced_lhds(runs=(3, 12)))
    ... def test_there_are_two_sizes(design):
    ...     assert len({part.runs for part in design.slices}) == 2
    >>> test_there_are_two_sizes()
    """
    counts, widths = spans(runs, factors)
    totals = fitting((count for count in counts if count > 2), "design with two sizes of slice")

    @st.composite
    def sizes(draw: st.DrawFn) -> list[int]:
        total = draw(totals)
        splits = [
            (first, one, other)
            for first in range(1, total)
            for one, other in itertools.product(divisors(first), divisors(total - first))
            if one != other
        ]
        first, one, other = draw(st.sampled_from(splits))
        ordered = [one] * (first // one) + [other] * ((total - first) // other)
        return list(draw(st.just(ordered) | st.permutations(ordered)))

    return st.builds(two_size_sliced_lhd, sizes(), st.sampled_from(widths), rng=SEEDS)


def bisliced_lhds(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[BiSlicedLHD]:
    """Tables of slices, with any numbers of rows and columns from 1.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of BiSlicedLHD
        It favours tables with more than one row, column and run to a slice.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    crossed_lhds : Tables in more directions.
    graticule.bisliced_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.bisliced_lhds(runs=12))
    ... def test_a_row_has_a_slice_in_each_column(design):
    ...     assert len(design.row_slices[0].slices) == len(design.column_slices)
    >>> test_a_row_has_a_slice_in_each_column()
    """
    counts, widths = spans(runs, factors)
    shapes = [
        (count // slices, rows, slices // rows)
        for count in counts
        for slices in divisors(count)
        for rows in divisors(slices)
    ]
    # Most shapes have a single row, column or run to a slice, so the others are drawn apart too.
    options = filter(None, [shapes, [shape for shape in shapes if min(shape) > 1]])
    return st.builds(
        lambda shape, width, seed: bisliced_lhd(shape[0], shape[1], shape[2], width, rng=seed),
        st.one_of(*map(st.sampled_from, options)),
        st.sampled_from(widths),
        SEEDS,
    )


def crossed_lhds(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[SlicedLHD]:
    """Tables of slices in three or four directions, each of any size from 1.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of SlicedLHD
        The prime factors of the number of runs are spread so that few directions have size 1.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    bisliced_lhds : Tables in two directions.
    graticule.crossed_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.crossed_lhds(runs=16))
    ... def test_there_is_a_third_direction(design):
    ...     assert "direction3" in design.labels()
    >>> test_there_is_a_third_direction()
    """
    counts, widths = map(st.sampled_from, spans(runs, factors))
    return st.builds(
        lambda shape, width, seed: crossed_lhd(shape[0], shape[1:], width, rng=seed),
        st.tuples(counts, st.integers(4, 5)).flatmap(lambda asked: _spread(*asked)),
        widths,
        SEEDS,
    )


def multisliced_lhds(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[MultiSlicedLHD]:
    """Latin hypercubes split two or three times over.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of MultiSlicedLHD
        A split may be into a single part.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    sliced_lhds : One split.
    graticule.multisliced_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.multisliced_lhds(runs=12))
    ... def test_the_blocks_hold_every_run(design):
    ...     assert sum(block.runs for block in design.blocks()) == 12
    >>> test_the_blocks_hold_every_run()
    """
    counts, widths = map(st.sampled_from, spans(runs, factors))
    return st.builds(
        lambda shape, width, seed: multisliced_lhd(shape[0], shape[1:], width, rng=seed),
        st.tuples(counts, st.integers(3, 4)).flatmap(lambda asked: _factored(*asked)),
        widths,
        SEEDS,
    )


def nested_lhds(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[NestedLHD]:
    """Two or more Latin layers. Each size divides the next, except perhaps at the last step.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most). ``runs`` is the size of the last layer, at
        least 2.

    Returns
    -------
    SearchStrategy of NestedLHD
        Every layer is a Latin hypercube.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    nested_nets : Layers that are nets.
    graticule.nested_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.nested_lhds(runs=12))
    ... def test_the_last_layer_is_the_whole(design):
    ...     assert design.layers[-1].runs == 12
    >>> test_the_last_layer_is_the_whole()
    """
    counts, widths = spans(runs, factors)
    totals = fitting((count for count in counts if count > 1), "nested Latin hypercube")

    @st.composite
    def sizes(draw: st.DrawFn) -> list[int]:
        total = draw(totals)
        chain = [draw(st.sampled_from(divisors(total)[:-1]) | st.integers(1, total - 1)), total]
        while chain[0] > 1 and draw(st.booleans()):
            chain.insert(0, draw(st.sampled_from(divisors(chain[0])[:-1])))
        return chain

    return st.builds(nested_lhd, sizes(), st.sampled_from(widths), rng=SEEDS)


def sequential_lhds(
    *,
    runs: Span = RUNS,
    factors: Span = FACTORS,
    batch_size: Span = (2, _MAX_BATCH_SIZE),
    stage: _StageName | None = None,
) -> st.SearchStrategy[SequentialLHD]:
    """Batch-sequential designs, with any growth that their batch size allows.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).
    batch_size
        The runs in a batch: one number, or a pair (least, most), up to 64.
    stage
        "latin", "orthogonal" or "golden", to stop only at such a stage. By default a design may
        stop after any batch.

    Returns
    -------
    SearchStrategy of SequentialLHD
        Some are ``hierarchical``, and some are not.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    graticule.sfflhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.sequential_lhds(factors=3, stage="golden"), lambda design: True).runs
    8
    """
    counts, widths = spans(runs, factors)
    if stage not in (None, *get_args(_StageName)):
        raise InvalidArgument(f"stage must be one of {get_args(_StageName)}, not {stage!r:.60}.")
    stops: dict[tuple[int, int, int], list[int]] = {}
    for size, width in itertools.product(span("batch_size", batch_size, _MAX_BATCH_SIZE), widths):
        for growth in divisors(size)[1:]:
            if size in (growth**power for power in range(size.bit_length())):
                reached = (Stage(size, width, growth, n) for n in range(size, counts.stop, size))
                stops[size, width, growth] = [
                    each.runs // size
                    for each in reached
                    if each.runs in counts and (stage is None or getattr(each, stage))
                ]
    # Weight each plan by its number of stopping points, so that long designs are not rare.
    shapes = sorted((plan[0] * count, count, *plan) for plan in stops for count in stops[plan])

    def made(shape: tuple[int, ...], hierarchical: bool, seed: int) -> SequentialLHD:
        _, batches, size, width, growth = shape
        return sfflhd(
            size, width, batches=batches, growth=growth, hierarchical=hierarchical, rng=seed
        )

    return st.builds(made, fitting(shapes, "batch-sequential design"), st.booleans(), SEEDS)


def nearly_orthogonal_lhds(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[NearlyOrthogonalLHD]:
    """The results of very short first-order searches, with a threshold of 1.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of NearlyOrthogonalLHD
        Each has at least two more runs than factors. Its correlations need not be small.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    orthogonal_lhds : Exactly uncorrelated columns.
    graticule.nolh : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.nearly_orthogonal_lhds(runs=(10, 12), factors=2))
    ... def test_the_model_is_first_order(design):
    ...     assert design.order == 1
    >>> test_the_model_is_first_order()
    """
    counts, widths = spans(runs, factors)
    totals = fitting((n for n in counts if n > widths.start + 1), "nearly orthogonal design")

    def searched(count: int, width: int, seed: int) -> NearlyOrthogonalLHD:
        return nolh(count, width, order=1, threshold=1, budget=_SEARCH_BUDGET, rng=seed)

    searched(8, 2, 0)  # Load the search now, since Hypothesis objects to a slow first draw.
    return totals.flatmap(
        lambda count: st.builds(
            searched, st.just(count), st.integers(widths.start, min(widths[-1], count - 2)), SEEDS
        )
    )


@st.composite
def _factored(draw: st.DrawFn, number: int, terms: int) -> list[int]:
    """A list of ``terms`` whole numbers whose product is ``number``."""
    found = []
    for _ in range(terms - 1):
        found.append(draw(st.sampled_from(divisors(number))))
        number //= found[-1]
    return list(draw(st.permutations([number, *found])))


@st.composite
def _spread(draw: st.DrawFn, number: int, terms: int) -> list[int]:
    """As `_factored`, but with as few ones as there can be."""
    found = [1] * terms
    primes = [prime for prime, power in factorise(number) for _ in range(power)]
    for at, prime in enumerate(primes):
        found[at if at < terms else draw(st.integers(0, terms - 1))] *= prime
    return list(draw(st.permutations(found)))


@st.composite
def _partitions(draw: st.DrawFn, number: int) -> list[int]:
    """A few sizes whose sum is ``number``."""
    cuts = draw(st.sets(st.integers(0, number), max_size=_MAX_UNEQUAL_SLICES - 1))
    return [high - low for low, high in itertools.pairwise(sorted({0, *cuts, number}))]
