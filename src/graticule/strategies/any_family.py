"""Strategies that draw from several families."""

from functools import partial

from hypothesis import strategies as st

from graticule.algebra.coarsen import coarsen
from graticule.constructions.coupled import coupled_lhd
from graticule.core.design import Design
from graticule.core.families import LatinHypercube
from graticule.core.slices import Slice
from graticule.fields.primes import divisors
from graticule.strategies import arrays, digital
from graticule.strategies import hypercubes as latin
from graticule.strategies.sizes import FACTORS, RUNS, SEEDS, Span, any_of, fitting, none_fits, spans
from graticule.strategies.strong_and_orthogonal import orthogonal_lhds, strong_arrays

_COUPLINGS = [
    *(((s,), 1, s) for s in (2, 3)),
    *(((s,) * count, t, s * s) for s in (2, 3, 4, 5) for count in range(2, s + 1) for t in (1, 2)),
    *(((2,) * count, 1, 8) for count in (3, 4)),
    ((2, 3), 1, 6),
    ((2, 3), 2, 6),
    ((2, 2, 3), 1, 12),
]
"""Levels and a strength, with a number of runs whose every multiple works."""


def designs(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[Design]:
    """A design of any family that has one within the limits.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of Design
        It shrinks toward a plain Latin hypercube.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    slices : Parts of designs.
    graticule.exact.sweep : Tries every small size, in place of a sample.

    Notes
    -----
    The first use of a compiled function, such as `graticule.optimize`, can take seconds. Give such
    tests ``deadline=None`` in their settings.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> import graticule as gr
    >>> from graticule import strategies
    >>> from hypothesis import given
    >>> @given(strategies.designs(runs=(1, 16)))
    ... def test_a_projection_verifies(design):
    ...     assert gr.verify(gr.project(design, [0])).ok
    >>> test_a_projection_verifies()
    """
    families = (
        latin.latin_hypercubes,
        latin.sliced_lhds,
        latin.bisliced_lhds,
        latin.crossed_lhds,
        latin.multisliced_lhds,
        latin.nested_lhds,
        latin.sequential_lhds,
        latin.nearly_orthogonal_lhds,
        arrays.orthogonal_arrays,
        arrays.sliced_arrays,
        arrays.nested_arrays,
        strong_arrays,
        orthogonal_lhds,
        digital.nets,
        digital.nested_nets,
        digital.sliced_nets,
        mixed_designs,
        coupled_lhds,
    )
    return any_of("design", *(partial(family, runs=runs, factors=factors) for family in families))


def mixed_designs(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[Design]:
    """Designs with both discrete and continuous columns, and perhaps with slices or layers.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most). Both must allow 2 or more.

    Returns
    -------
    SearchStrategy of Design
        Latin hypercubes and nested nets, with some but not all of their columns coarsened.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    coupled_lhds : Mixed designs that are Latin at each level.
    graticule.coarsen : Makes the discrete columns.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.mixed_designs(runs=(2, 8), factors=2))
    ... def test_one_column_is_continuous(design):
    ...     assert design.levels.count(None) == 1
    >>> test_one_column_is_continuous()
    """
    counts, widths = spans(runs, factors)
    if min(counts[-1], widths[-1]) < 2:
        raise none_fits("mixed design")
    runs, factors = (max(counts[0], 2), counts[-1]), (max(widths[0], 2), widths[-1])
    families = (latin.latin_hypercubes, latin.sliced_lhds, latin.nested_lhds, digital.nested_nets)
    continuous: st.SearchStrategy[Design] = any_of(
        "mixed design", *(partial(family, runs=runs, factors=factors) for family in families)
    )

    @st.composite
    def drawn(draw: st.DrawFn) -> Design:
        design = draw(continuous)
        last = design.factors - 1
        columns = sorted(draw(st.sets(st.integers(0, last), min_size=1, max_size=last)))
        levels = [draw(st.sampled_from(divisors(design.runs)[1:])) for _ in columns]
        return coarsen(design, levels, columns=columns)

    return drawn()


def coupled_lhds(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[LatinHypercube]:
    """Marginally and doubly coupled designs.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most). ``factors`` counts the categorical and the
        continuous columns together.

    Returns
    -------
    SearchStrategy of LatinHypercube
        Each has categorical columns of 2 to 5 levels, and then at least one continuous column.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    graticule.coupled_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.coupled_lhds(runs=(2, 9)))
    ... def test_the_first_column_is_categorical(design):
    ...     assert design.levels[0] is not None
    >>> test_the_first_column_is_categorical()
    """
    counts, widths = spans(runs, factors)
    options = [
        (size, levels, strength)
        for levels, strength, step in _COUPLINGS
        for size in range(step, counts[-1] + 1, step)
        if size in counts and len(levels) < widths[-1]
    ]

    @st.composite
    def drawn(draw: st.DrawFn, option: tuple[int, tuple[int, ...], int]) -> LatinHypercube:
        size, levels, strength = option
        total = draw(st.integers(max(widths[0], len(levels) + 1), widths[-1]))
        return coupled_lhd(size, levels, total - len(levels), strength=strength, rng=draw(SEEDS))

    return fitting(sorted(options), "coupled design").flatmap(drawn)


def slices(*, runs: Span = RUNS, factors: Span = FACTORS) -> st.SearchStrategy[Slice]:
    """One slice, row, layer or batch of a design.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most). They limit the design that the part is from, so
        the part may have fewer runs.

    Returns
    -------
    SearchStrategy of Slice
        Parts of sliced, nested and batch-sequential designs.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    designs : Whole designs.
    graticule.parts : Takes a design apart.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3)
    ... @given(strategies.slices(runs=(1, 8)))
    ... def test_a_part_knows_its_rows(design):
    ...     assert len(design.rows) == design.runs
    >>> test_a_part_knows_its_rows()
    """
    views = (
        (latin.sliced_lhds, "slices"),
        (latin.bisliced_lhds, "row_slices"),
        (latin.nested_lhds, "layers"),
        (latin.sequential_lhds, "batches"),
        (arrays.sliced_arrays, "slices"),
        (digital.nested_nets, "layers"),
    )

    def parts(at: int) -> st.SearchStrategy[Slice]:
        family, view = views[at]
        wholes = family(runs=runs, factors=factors)
        return wholes.flatmap(lambda design: st.sampled_from(getattr(design, view)))

    return any_of("slice", *(partial(parts, at) for at in range(len(views))))
