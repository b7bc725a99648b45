"""Strategies for strong orthogonal arrays and orthogonal Latin hypercubes."""

import itertools
from typing import Literal

from hypothesis import strategies as st

from graticule.algebra.permute_columns import permute_columns
from graticule.algebra.permute_rows import permute_rows
from graticule.algebra.scramble import scramble
from graticule.constructions.strong import is_known as is_known_strong
from graticule.constructions.strong import strong_array
from graticule.constructions.uncorrelated.orthogonal_lhd import is_known, orthogonal_lhd
from graticule.core.families import LatinHypercube, OrthogonalArray
from graticule.strategies.sizes import FACTORS, RUNS, SEEDS, Span, fitting, spans

_BASES = range(2, 10)
_STRENGTHS: tuple[int | Literal["2+"], ...] = (2, "2+", 3, 4, 5)


def strong_arrays(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[OrthogonalArray]:
    """Scrambled strong arrays of strength 2 to 5 and 2+, in bases 2 to 9.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of OrthogonalArray
        Each has `Projections` claims, and its runs in a random order.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    orthogonal_arrays : Ordinary arrays.
    graticule.strong_array : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.strong_arrays(factors=3), lambda array: True).levels
    (4, 4, 4)
    """
    counts, widths = spans(runs, factors)
    sizes = itertools.product(counts, _BASES, _STRENGTHS)
    built = ((n, base, t) for n, base, t in sizes if is_known_strong(widths[0], base, t, n))
    possible = fitting(built, "strong array")

    @st.composite
    def arrays(draw: st.DrawFn) -> OrthogonalArray:
        count, base, strength = draw(possible)
        known = [width for width in widths if is_known_strong(width, base, strength, count)]
        array = strong_array(draw(st.sampled_from(known)), base, strength=strength, runs=count)
        return permute_rows(scramble(array, rng=draw(SEEDS)), rng=draw(SEEDS))

    return arrays()


def orthogonal_lhds(
    *, runs: Span = RUNS, factors: Span = FACTORS
) -> st.SearchStrategy[LatinHypercube]:
    """Latin hypercubes with exactly uncorrelated columns, their runs and columns in any order.

    Parameters
    ----------
    runs, factors
        Each is one number, or a pair (least, most).

    Returns
    -------
    SearchStrategy of LatinHypercube
        Each is centred.

    Raises
    ------
    InvalidArgument
        If a limit is malformed, or the limits leave nothing to draw.
    TooLarge
        If they allow more than 4,096 runs or 64 factors.

    See Also
    --------
    nearly_orthogonal_lhds : The results of a search.
    graticule.orthogonal_lhd : Builds them.

    References
    ----------
    The manual, "Your own variant: Look for a counterexample" (docs/custom.md).

    Examples
    --------
    >>> from graticule import strategies
    >>> from hypothesis import find
    >>> find(strategies.orthogonal_lhds(factors=3), lambda design: True)
    <LatinHypercube: 7 runs x 3 factors; Latin>
    """
    counts, widths = spans(runs, factors)
    possible = fitting((n for n in counts if is_known(n, widths[0])), "orthogonal Latin hypercube")

    @st.composite
    def designs(draw: st.DrawFn) -> LatinHypercube:
        count = draw(possible)
        width = draw(st.sampled_from([width for width in widths if is_known(count, width)]))
        design = permute_rows(orthogonal_lhd(count, width), rng=draw(SEEDS))
        return permute_columns(design, rng=draw(SEEDS))

    return designs()
