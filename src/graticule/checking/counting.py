"""Count runs in cells, and find a cell whose count is wrong."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from graticule.core.cells import cells_of
from graticule.core.claims import Grid
from graticule.core.groups import Groups
from graticule.core.values import Floats, Integers
from graticule.runtime.chunks import chunk_length

_CACHED_ENTRIES = 2**26


class Offence(NamedTuple):
    """A cell of ``grid`` that holds the runs ``inside``, of the set at ``position``."""

    grid: Grid
    position: int
    cell: tuple[int, ...]
    expected: Fraction
    inside: Integers


class Tally:
    """Counts all runs, or those of each of some sets of equal size, on one grid after another."""

    def __init__(self, points: Floats, groups: Groups | None = None, *, exact: bool = True) -> None:
        self._exact = exact
        self._rows = np.arange(len(points)) if groups is None else groups.members
        self._sets = 1 if groups is None else len(groups)
        self._size = self._rows.size // self._sets
        in_order = groups is None or np.array_equal(self._rows, np.arange(self._rows.size))
        selection = slice(self._rows.size) if in_order else self._rows

        def axis(column: int, levels: int) -> Integers:
            return cells_of(points[selection, column], levels)

        self._read_axis = axis
        self._axis = lru_cache(max(_CACHED_ENTRIES // self._rows.size, 1))(axis)

    def first_offence(self, grids: Iterable[Grid]) -> Offence | None:
        """The first of ``grids`` that some set does not fill evenly, with a cell that shows it."""
        for cells, batch in self._batches(grids):
            suspects = self._suspects(batch, cells) if cells <= self._size else batch
            for grid in suspects:
                if offence := self._examine(grid, cells):
                    return offence
        return None

    def _batches(self, grids: Iterable[Grid]) -> Iterator[tuple[int, list[Grid]]]:
        """Lists of consecutive grids with equally many cells, short enough to count in one pass."""
        length = chunk_length(self._rows.size)
        for cells, alike in itertools.groupby(grids, cell_count):
            while batch := list(itertools.islice(alike, length)):
                yield cells, batch

    def _suspects(self, batch: Sequence[Grid], cells: int) -> list[Grid]:
        """The grids of a batch on which a count is wrong."""
        keys = self._keys(batch).reshape(-1, self._size)
        if len(keys) > 1:
            keys += np.arange(len(keys))[:, None] * cells
        if cells == self._size:
            right = np.zeros(keys.size, dtype=bool)
            right[keys.ravel()] = True
        else:
            counts = np.bincount(keys.ravel(), minlength=len(keys) * cells)
            right = self._allowed(counts, cells)
        passed = right.reshape(len(batch), -1).all(axis=1)
        return [batch[index] for index in np.flatnonzero(~passed).tolist()]

    def _allowed(self, counts: Integers, cells: int) -> NDArray[np.bool_]:
        fewest, spare = divmod(self._size, cells)
        if not spare:
            return np.equal(counts, fewest)
        if self._exact:
            return np.zeros(counts.shape, dtype=bool)
        return (counts >= fewest) & (counts <= fewest + 1)

    def _keys(self, batch: Sequence[Grid]) -> Integers:
        """For each grid and run, the number of its cell."""
        if len(batch) == 1 and len(batch[0]) == 1:
            return self._read_axis(*batch[0][0])
        keys = np.zeros((len(batch), self._rows.size), dtype=np.int64)
        for axes in itertools.zip_longest(*batch, fillvalue=(0, 1)):
            keys *= np.array([levels for _, levels in axes])[:, None]
            keys += np.array([self._axis(*axis) for axis in axes])
        return keys

    def _examine(self, grid: Grid, cells: int) -> Offence | None:
        """Look at one grid through its occupied cells, so that it may have any number of cells."""
        located = np.array(
            [np.arange(self._rows.size) // self._size, *(self._axis(*axis) for axis in grid)]
        )
        order = np.lexsort(located[::-1])
        ordered = located[:, order]
        starts = np.flatnonzero(np.diff(ordered, prepend=-1).any(axis=0))
        counts = np.diff(starts, append=order.size)
        expected = Fraction(self._size, cells)
        wrong = np.flatnonzero(~self._allowed(counts, cells))
        if wrong.size:
            worst = wrong[np.argmax(counts[wrong])]
            position, *cell = ordered[:, starts[worst]].tolist()
            inside = self._rows[order[starts[worst] : starts[worst] + counts[worst]]]
            return Offence(grid, position, tuple(cell), expected, inside)
        if cells <= self._size:
            occupied = set(map(tuple, ordered[:, starts].T.tolist()))
            everywhere = itertools.product(range(self._sets), *(range(n) for _, n in grid))
            for position, *cell in itertools.filterfalse(occupied.__contains__, everywhere):
                return Offence(grid, position, tuple(cell), expected, self._rows[:0])
        return None


def cell_count(grid: Grid) -> int:
    """The number of cells in a grid."""
    return math.prod([levels for _, levels in grid])
