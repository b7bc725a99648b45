"""Round coordinates to a shorter float type, without moving any out of its claimed cells."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from graticule.core.cells import cells_of
from graticule.core.claims import Claim
from graticule.core.values import Floats


def rounded_within_cells(
    points: Floats, levels: Sequence[int | None], claims: Iterable[Claim], dtype: DTypeLike
) -> NDArray[Any]:
    """Each coordinate as the nearest ``dtype``, or the next nearest if that keeps its cells.

    If both leave some cell, the one that keeps more of the coarse grids is taken.
    """
    runs, factors = points.shape
    cuts = defaultdict(set, {column: {count or 1} for column, count in enumerate(levels)})
    for claim in claims:
        for inner, size, _ in claim.scopes(runs):
            for column, count in inner.cuts(size, factors):
                cuts[column].add(count)
    rounded = points.astype(dtype)
    for column, counts in cuts.items():
        exact, nearest = points[:, column], rounded[:, column]
        finest = [n for n in counts if not any(other > n and other % n == 0 for other in counts)]
        rows = np.flatnonzero(np.isfinite(_coarsest_broken(exact, nearest, finest)))
        exact, strayed = exact[rows], nearest[rows]
        other = np.nextafter(strayed, np.where(strayed > exact, 0, 1).astype(dtype))
        better = _coarsest_broken(exact, other, counts) > _coarsest_broken(exact, strayed, counts)
        nearest[rows[better]] = other[better]
    return rounded


def _coarsest_broken(exact: Floats, rounded: NDArray[Any], counts: Iterable[int]) -> Floats:
    """The fewest levels on which each value changes its cell: 0 if it leaves [0, 1), else inf."""
    coarsest, wide = np.full(exact.shape, np.inf), rounded.astype(np.float64)
    for count in sorted(counts, reverse=True):
        coarsest[cells_of(exact, count) != cells_of(wide, count)] = count
    coarsest[wide >= 1] = 0
    return coarsest
