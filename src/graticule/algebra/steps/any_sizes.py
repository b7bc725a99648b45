"""Slices of any sizes, by a random matching of their intervals to the cells of the whole.

A pool is all the slices of one size, taken together. ``docs/methods.md`` proves that the result
is Latin and every run uniform.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from graticule.algebra.steps.dependent_rounding import PARENT, RANDOM_BOUND, Table, round_flows
from graticule.algebra.steps.permutations import DrawPools, check_resolution
from graticule.core.cells import Index, place_between
from graticule.core.draws import Draws, RandomDraws
from graticule.core.errors import TooLarge
from graticule.core.rules import Rule
from graticule.core.values import Floats, Integers
from graticule.runtime.chunks import chunks
from graticule.runtime.compiled import compiled_if_worth
from graticule.runtime.threads import in_parallel

MAX_OVERLAPS = 2**26
"""The most that the runs times the number of distinct sizes may be."""

_ENUMERABLE_RUNS = 16
_LEAST_SHARED_EDGES = 2**12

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
    edges = overlaps(pools, factors)
    rounder = compiled_if_worth(round_flows, "matching", len(edges) * factors)
    intervals = np.concatenate([np.arange(pool, dtype=float) for pool in pools])
    counts = np.repeat(pools, pools)
    starts, ends = intervals / counts, (intervals + 1) / counts

    def draw(count: int, draws: Draws) -> list[Floats]:
        matchings = matched_cells(edges, rounder, count, draws)
        points = draws.offsets(matchings.shape)
        for rows, part in itertools.product(chunks(count, runs), chunks(runs)):
            cells = matchings[rows, part].astype(float)
            low = np.maximum(starts[part], cells / runs)
            high = np.minimum(ends[part], (cells + 1) / runs)
            points[rows, part] = place_between(low, high, points[rows, part])
        return np.split(points, np.cumsum(pools)[:-1], axis=1)

    return draw


def first_overlap(cell: Index, pool: Any, runs: Any) -> tuple[Index, Index]:
    """The pool's interval in which ``cell`` begins, and how far it reaches past that beginning.

    The unit is 1 / (``pool`` * ``runs``): an interval is ``runs`` long, and a cell ``pool``.
    """
    return cell * pool // runs, runs - cell * pool % runs


def overlaps(pools: Sequence[int], factors: int = 1) -> Table:
    """A row (interval, cell, length) for each overlap, cell by cell; see `first_overlap` for units.

    With n runs, the intervals of all the pools in turn are 0 to n - 1, and the cells n to 2n - 1.
    ``factors`` is how many matchings are to be drawn, which decides whether to compile.
    """
    runs = sum(pools)
    edges = np.empty((sum(runs + pool - math.gcd(runs, pool) for pool in pools), 3), np.uint32)
    compiled_if_worth(_list_overlaps, "matching", len(edges) * factors)(
        np.array(pools), runs, edges
    )
    return edges


def _list_overlaps(pools: Table, runs: int, edges: Table) -> int:
    edge = 0
    for cell in range(runs):
        start = 0
        for pool in pools:
            interval, reach = first_overlap(cell, pool, runs)
            edges[edge, 0], edges[edge, 1] = start + interval, runs + cell
            edges[edge, 2] = min(reach, pool)
            edge += 1
            if reach < pool:
                edges[edge, 0], edges[edge, 1] = start + interval + 1, runs + cell
                edges[edge, 2] = pool - reach
                edge += 1
            start += pool
    return edge


def matched_cells(edges: Table, rounder: Callable[..., int], count: int, draws: Draws) -> Table:
    """Each interval's cell, in ``count`` matchings that have an overlap with chance length / n."""
    runs = int(edges[-1, 1] + 1) // 2
    cells = np.empty((count, runs), dtype=np.int32)
    # A large random integer, drawn in advance, can decide any choice. A source that enumerates its
    # outcomes could not list so many, so it is asked for each choice as it comes up.
    seeded = isinstance(draws, RandomDraws)
    ahead = len(edges) - runs if seeded or runs > _ENUMERABLE_RUNS else 0

    def match(drawn: tuple[Table, Integers]) -> None:
        row, randoms = drawn
        forest = np.zeros((3, 2 * runs), dtype=np.uint32)
        fates = np.empty(len(edges) + 1, dtype=np.uint32)
        while choices := rounder(edges, randoms, forest, fates):
            randoms = np.append(randoms, draws.integers(choices, (1,)))
        row[:] = forest[PARENT, :runs] - runs

    # Threads must not draw. They would only if about n / 2 of the integers were unfair, and with a
    # generator each is so with a chance under 2^-35.
    shared = cells.size * (seeded and len(edges) >= _LEAST_SHARED_EDGES)
    in_parallel(match, ((row, draws.integers(RANDOM_BOUND, (ahead,))) for row in cells), shared)
    return cells
