"""Tang's step: the runs in a cell take its parts, one each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from graticule.core.cells import fine_cell
from graticule.core.draws import Draws
from graticule.core.values import Integers
from graticule.runtime.compiled import compiled, worth_compiling


def spread(cells: Integers, levels: int, draws: Draws) -> Integers:
    """Give the runs in each of ``levels`` equally filled cells its parts, in a random order."""
    ratio = cells.size // levels
    parts = fine_cell(np.arange(levels)[:, None], ratio, draws.permutations(levels, ratio))
    return taken_in_turn(parts[None], cells[None]).ravel()


def taken_in_turn(parts: Integers, cells: NDArray[Any]) -> Integers:
    """For each factor f, give the k-th run that is in cell c the entry ``parts[f, c, k]``.

    ``cells`` has a row for each factor, with each cell as often as it has parts.
    """
    small = cells.astype(np.min_scalar_type(parts.shape[1] - 1), copy=False)
    taken = np.empty(cells.shape, dtype=np.int64)
    if worth_compiling("small shuffles", cells.size):
        _take_in_turn(parts, small, taken)
    else:
        for row, own, entries in zip(taken, small, parts, strict=True):
            row[own.argsort(kind="stable")] = entries.ravel()
    return taken


@compiled
def _take_in_turn(parts: Integers, cells: NDArray[Any], taken: Integers) -> None:
    for factor in range(len(cells)):
        turns = np.zeros(parts.shape[1], dtype=np.uint32)
        for run in range(cells.shape[1]):
            cell = cells[factor, run]
            taken[factor, run] = parts[factor, cell, turns[cell]]
            turns[cell] += 1
