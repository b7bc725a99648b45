"""Periodic Latin hypercubes, which in few factors lie further apart than annealing finds.

The first column is 0, 1, 2 and so on, and each other one climbs by a fixed period, modulo the
number of runs or one more (van Dam, Husslage, den Hertog and Melissen 2007; Husslage, Rennen,
van Dam and den Hertog 2011). Some numbers of runs suit this much better than others, so smaller
designs are tried too, and grown a run at a time. Designs here are ranks, with a row for each run.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from graticule.core.values import Integers
from graticule.search.optimize.periodic_kernel import Singles, best_column

_MOST_ENTRIES = 2**22
_CALL_WORK = 200
_FAR = 1e6


def periodic_starts(
    runs: int, factors: int, work: int, generator: np.random.Generator
) -> Iterator[Integers]:
    """The best periodic design found of ``runs`` runs, then of fewer that may be better, grown.

    A unit of ``work`` is the comparison of one run with its neighbours.
    """
    count = min(2 + int(3 * runs**0.5 / 1.5**factors), 1 + 4 * work // runs**2, runs - 1)
    sizes = range(runs, runs - count, -1)
    found = [best_periodic(size, factors, work // len(sizes), generator) for size in sizes]
    found.sort(key=lambda each: -each[0])
    for _, ranks in found:
        while len(ranks) < runs:
            ranks = with_one_more_run(ranks)
        yield ranks


def periodic_columns(runs: int, most: int, generator: np.random.Generator) -> Integers:
    """Up to ``most`` periodic permutations of ``range(runs)``, a row each, the likeliest first.

    Entry i is ``first + i * period + (i // cycle) * jump``, modulo ``runs`` or ``runs + 1``, where
    the period alone would repeat after ``cycle`` entries. Mirror images are left out.
    """
    periods = np.arange(1, (runs + 1) // 2 + 1)
    usual = [(periods, np.full_like(periods, jump)) for jump in (1, -1)] + [(periods, 1 - periods)]
    wide = periods[generator.permutation(len(periods))[: 4 * most // runs + 1]]
    others = np.repeat(wide, 2 * wide - 1), np.concatenate([np.arange(1 - p, p) for p in wide])
    rows = []
    for periods, jumps in (np.hstack(usual), others):
        recipes = np.vstack([_recipes(runs, periods, jumps, spare) for spare in (0, 1)])
        rows.append(recipes[generator.permutation(len(recipes))])
    recipes = np.vstack(rows)
    keys = (recipes - [runs, 0, 0, 0]) @ (runs + 2) ** np.arange(3, -1, -1)
    narrow = np.int32 if runs <= 2**15 else np.int64  # The sums below are under runs**2 + runs.
    recipes = recipes[np.sort(np.unique(keys, return_index=True)[1])[:most]].astype(narrow)
    modulus, period, jump, first = recipes.T[:, :, None]
    spare, cycle = modulus - runs, modulus // np.gcd(modulus, period)
    index = np.arange(runs, dtype=narrow) + spare
    ranks = (first + index * period + index // cycle * jump) % modulus - spare
    return np.asarray(ranks.astype(np.int32, copy=False))


def _recipes(runs: int, periods: Integers, jumps: Integers, spare: int) -> Integers:
    """The rows (modulus, period, jump, first) that make permutations, modulo ``runs + spare``.

    With a spare entry, that is entry 0, whose value is 0 too, and it is dropped.
    """
    modulus = runs + spare
    cycles = np.gcd(periods, modulus)
    jumps = np.where(cycles == 1, 1, jumps % modulus)
    kept = np.gcd(jumps, cycles) == 1
    periods, jumps = periods[kept], jumps[kept]
    firsts = [0 * periods] if spare else [periods - 1, periods]
    moduli = np.full_like(periods, modulus)
    return np.vstack([np.column_stack([moduli, periods, jumps, first]) for first in firsts])


def best_periodic(
    runs: int, factors: int, work: int, generator: np.random.Generator
) -> tuple[float, Integers]:
    """The largest smallest squared distance found among periodic designs, and that design."""
    affordable = {2: 8 * runs, 3: math.isqrt(work)}.get(factors, 3 * runs)
    most = max(min(affordable, 8 * work // runs, _MOST_ENTRIES // runs), 1)
    permutations = periodic_columns(runs, most, generator)
    # No design is much better than the densest lattice, so further neighbours need no check.
    lags = 8 * math.ceil((math.sqrt(1 + factors / 5) * runs ** (1 - 1 / factors) + 1) / 8)
    columns = np.full((len(permutations), runs + lags), _FAR, np.float32)
    columns[:, :runs] = permutations
    partial = np.empty((min(runs, _MOST_ENTRIES // lags + 1), lags), np.float32)
    scratch = np.arange(1, lags + 1, dtype=np.float32) ** 2, partial
    if factors <= 3:
        squared, chosen = _best_of_all(columns, factors - 1, scratch)
    else:
        squared, chosen = _best_by_ascent(columns, factors - 1, scratch, work, generator)
    return squared, np.vstack([np.arange(runs), permutations[chosen]]).T


def _best_of_all(
    columns: Singles, count: int, scratch: tuple[Singles, Singles]
) -> tuple[float, Integers]:
    """Try each column, or each pair of them."""
    highest, best = 0.0, np.zeros(count, np.int64)
    for last in range(len(columns)) if count == 2 else [len(columns) - 1]:
        chosen = np.full(count, last)
        squared, _ = best_column(columns[: last + 1], chosen, 0, *scratch, highest)
        if squared > highest:
            highest, best = squared, chosen
    return highest, best


def _best_by_ascent(
    columns: Singles,
    count: int,
    scratch: tuple[Singles, Singles],
    work: int,
    generator: np.random.Generator,
) -> tuple[float, Integers]:
    """Improve one column after another. When none improves, replace one at random and go on."""
    chosen = generator.integers(len(columns), size=count)
    highest, best, squared, unchanged = 0.0, chosen.copy(), 0.0, 0
    for at in itertools.cycle(range(count)):
        if unchanged == count:
            chosen[at - 1], squared = generator.integers(len(columns)), 0.0
        before, (squared, spent) = squared, best_column(columns, chosen, at, *scratch, squared)
        unchanged = unchanged + 1 if squared == before else 1
        if squared > highest:
            highest, best = squared, chosen.copy()
        if (work := work - spent - _CALL_WORK) <= 0:
            break
    return highest, best


def with_one_more_run(ranks: Integers) -> Integers:
    """Add a run on an edge of the cube, as far from the others as can be.

    The ranks from the new run's upward rise by one, so no two of the old runs come closer.
    """
    runs, factors = ranks.shape
    places = np.arange(runs + 1)
    corners = runs * np.array(list(itertools.product((0, 1), repeat=factors)))
    furthest, new = 0, corners[0]
    for column in range(factors):
        ends = corners[corners[:, column] == 0]
        across = np.delete(_gaps(ends[:, None], ranks) ** 2, column, axis=2).sum(axis=2)
        near = np.argsort(across, axis=1, kind="stable")[:, : 4 * math.isqrt(runs), None]
        along = _gaps(places, ranks[near, column]) ** 2
        squared = (np.take_along_axis(across[:, :, None], near, axis=1) + along).min(axis=1)
        if squared.max() > furthest:
            edge, place = np.unravel_index(squared.argmax(), squared.shape)
            furthest, new = squared.max(), np.where(np.arange(factors) == column, place, ends[edge])
    return np.vstack([ranks + (ranks >= new), new])


def _gaps(new: Integers, old: Integers) -> Integers:
    """How far an inserted rank is from an old one, once that has made way."""
    return np.asarray(np.abs(old + (old >= new) - new))
