"""Each run's level of the small grid: Appendix B of Duan et al., for many batches at once."""

from typing import NamedTuple

import numpy as np

from graticule.algebra.steps.free_levels_kernel import count_choices, take_ranked
from graticule.core.cells import coarse_cell
from graticule.core.draws import Draws
from graticule.core.values import Integers
from graticule.runtime.chunks import chunks
from graticule.runtime.compiled import worth_compiling

_LEVELS_PER_RUN = 12
"""The compiled code lists every level of the small grid, so it is not used for a finer one."""

_DIRECT = 32


class Grids(NamedTuple):
    """The levels of the three grids that a run passes through, and the size of its design."""

    intermediate: int
    small: int
    finest: int
    entries: int


def settle(cells: Integers, done: int, grids: Grids, draws: Draws) -> None:
    """Give each run after the first ``done`` a free level in its cell, and a position in it.

    ``cells`` has a row for each factor. Those runs come as cells of the intermediate grid, take
    levels of the small one, and leave as cells of the finest, which the earlier runs are already.
    """
    intermediate, small, finest, entries = grids
    old, new, ratio = cells[:, :done], cells[:, done:], finest // small
    if small == intermediate:  # Each run has one choice. It is drawn, to keep later draws in step.
        levels = new + draws.integers(1, new.shape)
    else:
        large = worth_compiling("free levels", entries)
        pick = (
            pick_compiled
            if large and small <= _LEVELS_PER_RUN * cells.shape[1]
            else pick_free_levels
        )
        levels = pick(coarse_cell(old, ratio), new, intermediate, small, draws)
    np.multiply(levels, ratio, out=new)
    new += draws.integers(ratio, new.shape)


def pick_compiled(
    taken: Integers, cells: Integers, intermediate: int, small: int, draws: Draws
) -> Integers:
    """`pick_free_levels`, a run at a time."""
    taken, cells = np.ascontiguousarray(taken), np.ascontiguousarray(cells)
    width = small // intermediate
    homes = coarse_cell(taken, width)
    choices = count_choices(homes, cells, intermediate, width)
    picks = np.ascontiguousarray(draws.integers(choices, cells.shape))
    take_ranked(taken, homes, cells, picks, intermediate, width)
    return picks


def pick_free_levels(
    taken: Integers, cells: Integers, intermediate: int, small: int, draws: Draws
) -> Integers:
    """Give each run in turn a uniform choice of the levels still free inside its cell.

    ``taken`` holds the earlier runs' levels, of ``small``, and ``cells`` the new runs' cells, of
    ``intermediate``. Both have one row for each factor, as has the result.
    """
    # With the factors' axes laid end to end, all of them are handled as one.
    factors, width = np.arange(len(cells))[:, None], small // intermediate
    used = np.sort(taken + factors * small, axis=1).ravel()
    edges = np.arange(factors.size * intermediate + 1) * width
    free_before = edges - np.searchsorted(used, edges)
    wanted = (cells + factors * intermediate).ravel()
    turns = turns_in_cells(wanted, edges.size - 1)

    choices = np.diff(free_before)[wanted] - turns
    ranks = np.zeros((edges.size - 1, turns.max() + 1), dtype=np.int64)
    ranks[wanted, turns] = draws.integers(choices.reshape(cells.shape), cells.shape).ravel()
    picks, order = without_replacement(ranks)

    picks += free_before[:-1, None]
    picks += np.searchsorted(used - np.arange(used.size), picks, side="right")
    levels = np.empty_like(picks)
    np.put_along_axis(levels, order, picks, axis=1)
    chosen: Integers = levels[wanted, turns].reshape(cells.shape) - factors * small
    return chosen


def turns_in_cells(cells: Integers, count: int) -> Integers:
    """For each entry, how many before it are in the same one of ``count`` cells."""
    sizes = np.bincount(cells)
    order = np.argsort(cells.astype(np.min_scalar_type(count)), kind="stable")
    turns = np.empty_like(cells)
    turns[order] = np.arange(cells.size) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return turns


def without_replacement(ranks: Integers) -> tuple[Integers, Integers]:
    """Along each row, pick in turn the number of each rank among those from 0 not yet picked.

    Returns each row's picks in increasing order, and the turn at which each was made. Rows may
    come back longer, with further picks of rank 0.

    >>> without_replacement(np.array([[2, 2, 0, 1]]))
    (array([[0, 2, 3, 4]]), array([[2, 0, 1, 3]]))
    """
    rows, count = ranks.shape
    doublings = ((count - 1) // _DIRECT).bit_length()
    block = -(-count // 2**doublings)
    picks = np.zeros((rows, block * 2**doublings), dtype=np.int64)
    picks[:, :count] = ranks
    order = np.empty_like(picks)
    for part in chunks(rows, count):
        picked, turns = _resolved(picks[part].reshape(-1, block))
        for _ in range(doublings):
            picked, turns = _merged(picked, turns)
        picks[part], order[part] = picked, turns
    return picks, order


def _resolved(ranks: Integers) -> tuple[Integers, Integers]:
    """`without_replacement` for short rows: a pick moves the later ones at or above it up."""
    picks = ranks.T.copy()
    for turn in reversed(range(len(picks) - 1)):
        picks[turn + 1 :] += picks[turn + 1 :] >= picks[turn]
    return _sorted(picks.T.copy())


def _merged(picks: Integers, turns: Integers) -> tuple[Integers, Integers]:
    """Join rows in pairs, where the second of a pair picked among the numbers the first left."""
    half = picks.shape[1]
    picks, turns = picks.reshape(-1, 2 * half), turns.reshape(-1, 2 * half)
    slots = np.arange(2 * half)
    turns[:, half:] += half
    # Counted in the numbers that the first row left, the picks of both rows can be compared.
    picks[:, :half] -= slots[:half]
    picks, came_from = _sorted(picks)
    picks += np.where(came_from < half, came_from, slots + half - came_from)
    came_from += np.arange(0, turns.size, 2 * half)[:, None]
    return picks, turns.take(came_from)


def _sorted(numbers: Integers) -> tuple[Integers, Integers]:
    """Sort rows stably in place, and say where each entry came from. It outruns ``argsort``."""
    bits = numbers.shape[1].bit_length()
    numbers <<= bits
    numbers |= np.arange(numbers.shape[1])
    numbers.sort(axis=1, kind="stable")  # This kind merges two sorted halves in linear time.
    came_from = numbers & (2**bits - 1)
    numbers >>= bits
    return numbers, came_from
