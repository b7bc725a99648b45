"""Qian's sliced permutations, and other steps that draw each factor independently.

Their arrays have one row for each factor, which is the transpose of a design's points.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from graticule.core.cells import MAX_LEVELS, fine_cell, placed_over
from graticule.core.draws import Draws
from graticule.core.errors import TooLarge
from graticule.core.rules import Rule
from graticule.core.values import Floats, Integers, Scalar
from graticule.runtime.chunks import chunks

INTERLEAVING = Rule(
    "interleaving",
    "Latin hypercubes of equal size are joined by giving the runs in each cell distinct "
    "subintervals of it (Qian 2012), so the union is Latin and each stays Latin.",
)

DrawPools: TypeAlias = Callable[[int, Draws], Sequence[Floats]]
"""Given a number of factors, each pool's coordinates, increasing along each factor's row.

A pool is all the slices of one size. Once each pool is Latin, Qian's permutations share its points
out among its slices: Steps 2 and 3 of Algorithm 2 of Xu et al.
"""


def column_blocks(runs: int, factors: int) -> list[slice]:
    """A few factors at a time, to save memory. Seeded designs depend on where these fall."""
    return chunks(factors, runs, "sliced draws")


def independent_columns(runs: int, factors: int, draw: Callable[[int], Floats]) -> Floats:
    """A design's points, from ``draw(count)`` called for each of the `column_blocks`."""
    if len(blocks := column_blocks(runs, factors)) == 1:
        return draw(factors).T
    columns = np.empty((factors, runs))
    for block in blocks:
        columns[block] = draw(block.stop - block.start)
    return columns.T


def interleaved_cells(cells: Integers, slices: int, draws: Draws) -> Integers:
    """Join every ``slices`` permutations of m cells into one of ``slices`` * m finer cells.

    The entries that share a cell get its parts in a random order, so none leaves its cell. The
    array ``cells``, with a row for each permutation, is overwritten.
    """
    count, size = cells.shape
    drawn = draws.permutations(count // slices * size, slices)
    if slices == 1:  # There was no choice, but a source of draws may have moved on.
        return cells
    # These are read in a random order, so each permutation's own are put together, in few bytes.
    drawn = drawn.astype(np.min_scalar_type(slices))
    parts = drawn.reshape(-1, size, slices).transpose(0, 2, 1).reshape(count, size)
    for rows in chunks(count, size):
        own = np.ascontiguousarray(parts[rows])
        for entries in chunks(size):
            some = cells[rows, entries]
            some[:] = fine_cell(some, slices, picked(own, some))
    return cells.reshape(-1, slices * size)


def sliced_cells(slice_runs: int, slices: int, factors: int, draws: Draws) -> Integers:
    """Qian's sliced permutations: a Latin hypercube for each slice, interleaved."""
    return interleaved_cells(draws.permutations(factors * slices, slice_runs), slices, draws)


def jittered(cells: Integers, levels: int, draws: Draws) -> Floats:
    """A uniform point in each of ``cells``, whose memory the points take over."""
    return placed_over(cells, levels, draws.offsets)


def picked(rows: NDArray[Scalar], positions: Integers) -> NDArray[Scalar]:
    """The entries of each row at its own ``positions``: a faster `numpy.take_along_axis`."""
    entries = np.empty(positions.shape, dtype=rows.dtype)
    for block in chunks(len(rows), positions.shape[1] or 1):
        own, flat = rows[block], positions[block]
        if len(own) > 1:
            flat = flat + np.arange(len(own))[:, None] * own.shape[1]
        entries[block] = own.take(flat)
    return entries


def shuffled(rows: NDArray[Scalar], draws: Draws) -> NDArray[Scalar]:
    """Each row in its own random order."""
    return picked(rows, draws.permutations(*rows.shape))


def free_cells(taken: Integers, levels: int) -> Integers:
    """In increasing order, the cells of ``levels`` that are not among each row's distinct ones."""
    starts = np.arange(len(taken))[:, None] * levels
    free = np.ones(len(taken) * levels, dtype=np.bool_)
    free[taken + starts] = False
    return np.flatnonzero(free).reshape(len(taken), -1) - starts


def check_resolution(levels: int, first: int, second: int) -> None:
    """Refuse two run counts whose cells overlap in pieces too thin to use: 1 / ``levels``."""
    if levels > MAX_LEVELS:
        raise TooLarge(
            f"the cells of {first:,} runs and of {second:,} runs overlap in pieces of "
            f"1/{levels:,}, past the limit of 2^-46 for a float64. Sizes with a larger common "
            "divisor have wider pieces."
        )
