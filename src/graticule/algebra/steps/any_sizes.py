"""Slices of any sizes, by a random matching of their intervals to the cells of the whole.

A pool is all the slices of one size, taken together. ``docs/methods.md`` proves that the result
is Latin and every run uniform.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from graticule.algebra.steps.dependent_rounding import RANDOM_BOUND, Table, round_flows
from graticule.algebra.steps.permutations import DrawPools, check_resolution
from graticule.core.cells import Index, place_between
from graticule.core.draws import Draws, RandomDraws
from graticule.core.errors import TooLarge
from graticule.core.rules import Rule
from graticule.core.values import Floats, Integers
from graticule.runtime.compiled import compiled_if_worth

MAX_OVERLAPS = 2**26
"""The most that the runs times the number of distinct sizes may be."""

_ENUMERABLE_RUNS = 16

MATCHED_OVERLAPS = Rule(
    "matched-overlaps",
    "The slices of each size are taken together, and their intervals are matched one to one with "
    "the cells of the whole design. Each point lies in both its interval and its cell, so the "
    "whole is Latin. Each slice then takes one point from each of its own intervals.",
)


def matched_pools(pools: Sequence[int], factors: int) -> DrawPools:
    """The way to draw pools of any sizes, each Latin and all Latin together, in ``factors``."""
    runs = sum(pools)
    if runs * len(pools) > MAX_OVERLAPS:
        raise TooLarge(
            f"{runs:,} runs times {len(pools):,} distinct sizes is past the limit of "
            f"{MAX_OVERLAPS:,}. Use fewer distinct sizes."
        )
    for pool in pools:
        check_resolution(math.lcm(pool, runs), pool, runs)
    edges = overlaps(pools)
    rounder = compiled_if_worth(round_flows, "matching", len(edges) * factors)
    intervals = np.concatenate([np.arange(pool) for pool in pools])
    counts = np.repeat(pools, pools)

    def draw(count: int, draws: Draws) -> list[Floats]:
        cells = np.array([matched_cells(edges, rounder, draws) for _ in range(count)])
        low = np.maximum(intervals / counts, cells / runs)
        high = np.minimum((intervals + 1) / counts, (cells + 1) / runs)
        points = place_between(low, high, draws.offsets(cells.shape))
        return np.split(points, np.cumsum(pools)[:-1], axis=1)

    return draw


def first_overlap(cell: Index, pool: Any, runs: Any) -> tuple[Index, Index]:
    """The pool's interval in which ``cell`` begins, and how far it reaches past that beginning.

    The unit is 1 / (``pool`` * ``runs``): an interval is ``runs`` long, and a cell ``pool``.
    """
    return cell * pool // runs, runs - cell * pool % runs


def overlaps(pools: Sequence[int]) -> Table:
    """A row (interval, cell, length) for each overlap, cell by cell; see `first_overlap` for units.

    With n runs, the intervals of all the pools in turn are 0 to n - 1, and the cells n to 2n - 1.
    """
    runs = sum(pools)
    cells = np.arange(runs)
    edges = np.empty((runs, len(pools), 2, 3), dtype=np.int32)
    edges[..., 1] = runs + cells[:, None, None]
    for at, (pool, start) in enumerate(zip(pools, np.cumsum([0, *pools]), strict=False)):
        interval, reach = first_overlap(cells, pool, runs)
        length = np.minimum(reach, pool)
        edges[:, at, 0, 0], edges[:, at, 0, 2] = start + interval, length
        edges[:, at, 1, 0], edges[:, at, 1, 2] = start + interval + 1, pool - length
    return edges.reshape(-1, 3).compress(edges[..., 2].ravel() > 0, axis=0)


def matched_cells(edges: Table, rounder: Callable[..., int], draws: Draws) -> Integers:
    """For each interval, its cell in a matching that has each overlap with chance length / n."""
    runs = int(edges[-1, 1] + 1) // 2
    forest = np.zeros((2 * runs, 3), dtype=np.int32)
    fates = np.empty(len(edges) + 1, dtype=np.int32)
    # A large random integer, drawn in advance, can decide any choice. A source that enumerates its
    # outcomes could not list so many, so it is asked for each choice as it comes up.
    ahead = isinstance(draws, RandomDraws) or runs > _ENUMERABLE_RUNS
    randoms = draws.integers(RANDOM_BOUND, (len(edges) - runs if ahead else 0,))
    while choices := rounder(edges, randoms, forest, fates):
        randoms = np.append(randoms, draws.integers(choices, (1,)))
    cells = np.empty(runs, dtype=np.int64)
    cells[edges[np.flatnonzero(fates[1:] != 0), 0]] = np.arange(runs)
    return cells
