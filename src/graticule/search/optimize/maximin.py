"""The maximin search where any swap is allowed: several starts, each annealed, and the best kept.

The energy counts only pairs that are closer than a target, which stays a little above the distance
that the design has reached. The margin shrinks as the design cools.
"""

import itertools
from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from graticule.checking.metrics.spacing import min_distance
from graticule.core.values import Floats, Integers
from graticule.search.optimize.annealing import Round, warmth
from graticule.search.optimize.free_annealing import Chain, Stored
from graticule.search.optimize.free_kernel import Reals
from graticule.search.optimize.periodic import periodic_starts, with_one_more_run
from graticule.search.optimize.symmetries import (
    NO_SYMMETRY,
    Symmetry,
    symmetric_ranks,
    symmetries_for,
)


class Schedule(NamedTuple):
    """The first and last share of uphill swaps to take, and margin in squared distance."""

    acceptances: tuple[float, float]
    margins: tuple[float, float]


class Found(NamedTuple):
    """A design, and its smallest distance."""

    distance: float
    points: Floats


Stage: TypeAlias = Generator[Round, None, Found]
"""Part of a search: it yields its steps as it spends them, and returns its best design."""

_POLISHING = Schedule((0.06, 0.01), (0.08, 0.015))

_PERIODIC = {2: (6, 0.4), 3: (12, 0.35), 4: (80, 0.15)}
"""For each number of factors: the fewest runs at which periodic designs help, and their share."""

_STEPS_FOR_ANY_PERIODIC = 2**12  # Under the default budget, which shrinks for the largest designs.
_PERIODIC_STARTS = 3
_SYMMETRIC_SHARE = 0.7
_LEAST_STEPS_PER_TRY = 60_000
_LEAST_STEPS_PER_COORDINATE = 20
_FEWEST_ROUNDS = 10
_VECTOR = 8


def spread(points: Floats, steps: int, generator: np.random.Generator) -> Iterator[Round]:
    """Share ``steps`` among the starts that suit the size, and yield the best design last."""
    runs, factors = points.shape
    found, left = [], steps
    if share := periodic_share(points, steps):
        for start in itertools.islice(periodic_designs(points, share, generator), _PERIODIC_STARTS):
            found.append((yield from _cooled(start, steps // 25, _POLISHING, generator)))
        left -= share + len(found) * (steps // 25)
        yield share, None
    symmetries = symmetries_for(runs, factors)
    if symmetries and steps >= _LEAST_STEPS_PER_COORDINATE * points.size:
        weights = [4 if symmetry.mirrored else 1 for symmetry in symmetries]  # It has more designs.
        unit = int(_SYMMETRIC_SHARE * left) // sum(weights)
        for symmetry, weight in zip(symmetries, weights, strict=True):
            found.append((yield from _symmetric(points, symmetry, weight * unit, generator)))
        left -= unit * sum(weights)
    found.append((yield from _cooled(points, left - left // 5, _schedule(runs), generator)))
    found.append((yield from _cooled(_furthest(found).points, left // 5, _POLISHING, generator)))
    yield 0, _furthest(found).points


def _schedule(runs: int, is_symmetric: bool = False) -> Schedule:
    """A large design cools far. A small one does better to wander, warm, among many good ones.

    The numbers were tuned by trial, on 4 to 1,000 runs.
    """
    if is_symmetric:
        smallness = min((22 / runs) ** 2, 1)
        acceptances = 0.11 + 9 / runs**2, 0.014 + 0.026 * smallness
        return Schedule(acceptances, (0.3 + 0.1 * smallness, max(0.15 * smallness, 0.02)))
    acceptances = min(0.02 + 0.003 * runs + 10 / runs**3, 0.13), 0.014 + 0.08 / runs
    return Schedule(acceptances, (min(0.02 * runs, 0.3), max(0.9 / runs, 0.02)))


def _furthest(found: list[Found]) -> Found:
    return max(found, key=lambda each: each.distance)


def periodic_share(points: Floats, steps: int) -> int:
    """How many of ``steps`` to spend on looking for periodic designs."""
    fewest_runs, share = _PERIODIC.get(points.shape[1], (0, 0))
    enough = len(points) ** 4 // 5  # To try every periodic design.
    suits = len(points) >= fewest_runs and steps >= min(2 * len(points), _STEPS_FOR_ANY_PERIODIC)
    return min(int(share * steps), enough) if suits else 0


def periodic_designs(
    points: Floats, steps: int, generator: np.random.Generator
) -> Iterator[Floats]:
    """The design's values in the orders of the best periodic designs, for the time of ``steps``."""
    runs, factors = points.shape
    for ranks in periodic_starts(runs, factors, steps * (runs + 100) // 50, generator):
        reflected = np.where(generator.random(factors) < 0.5, ranks, runs - 1 - ranks)
        yield _arranged(points, generator.permutation(reflected, axis=1), generator)


def _symmetric(
    points: Floats, symmetry: Symmetry, steps: int, generator: np.random.Generator
) -> Stage:
    """Anneal among the designs with a symmetry, several times over if they are small.

    A mirror puts an odd run at the centre. Every other try adds that run on an edge instead.
    """
    runs, factors = points.shape
    tries = max(min(steps // (65 * runs * points.size), steps // _LEAST_STEPS_PER_TRY), 1)
    found, schedule = [], _schedule(runs, is_symmetric=True)
    for number in range(tries):
        share = (steps + number) // tries
        if symmetry.mirrored and runs % 2 and number % 2 == 1 and factors in _PERIODIC:
            ranks = symmetric_ranks(runs - 1, factors, symmetry, generator)
            smaller = yield from _cooled(ranks.astype(float), share, schedule, generator, symmetry)
            grown = _arranged(points, with_one_more_run(smaller.points.astype(np.int64)), generator)
            found.append(Found(min_distance(grown), grown))
        else:
            ranks = symmetric_ranks(runs, factors, symmetry, generator)
            start = _arranged(points, ranks, generator)
            found.append((yield from _cooled(start, share, schedule, generator, symmetry)))
    return _furthest(found)


def _arranged(points: Floats, ranks: Integers, generator: np.random.Generator) -> Floats:
    """The design's values in the order of ``ranks``, with the runs shuffled."""
    return np.take_along_axis(np.sort(points, axis=0), generator.permutation(ranks), axis=0)


def _cooled(
    points: Floats,
    steps: int,
    schedule: Schedule,
    generator: np.random.Generator,
    symmetry: Symmetry = NO_SYMMETRY,
) -> Stage:
    """One fall in temperature, from ``points``."""
    runs = len(points)
    scale = (runs - 1) / (np.ptp(points, axis=0).max() or 1)  # Ranks are about 1 apart.
    stored, best = stored_distances(points * scale), Found(min_distance(points), points)
    squared, bars = stored.squared, stored.bars
    assert squared is not None
    heat = warmth(steps if symmetry == NO_SYMMETRY else 4 * steps, points.size)
    rounds = min(max(steps // (10_000 + runs * points.size // 100), _FEWEST_ROUNDS), 96, steps)
    chain = Chain(points, stored, (0.01 * heat * _typical(squared)) ** 2 + 1e-6, generator)
    for number in range(rounds):
        part, share = (number + 1) / rounds, (steps + number) // rounds
        acceptance, margin = (first * (last / first) ** part for first, last in schedule)
        record = (best.distance * scale) ** 2
        bars[:] = max(record, _typical(squared)) * (1 + margin) + 1, record * 1.0001 + 0.001
        height = chain.walk(share, heat * acceptance, max(0.003, 100 / (steps + 1000)), symmetry)
        # If the pairs under the record are just the height, the lowest design had none.
        if part > 1 / 3 and np.count_nonzero(squared < bars[1]) <= 2 * height:
            lowest = chain.lowest()
            best = _furthest([best, Found(min_distance(lowest), lowest)])
        yield share, None
    return best


def stored_distances(points: Floats) -> Stored:
    """Squared distances in single precision, in rows padded to a whole number of vectors."""
    runs, factors = points.shape
    width = -(-runs // _VECTOR) * _VECTOR
    values = np.zeros((factors, width), np.float32)
    values[:, :runs] = (points - points.min()).T
    squared = np.full((runs, width), np.inf, np.float32)
    squared[:, :runs] = sum(np.square(x[:, None] - x) for x in values[:, :runs])
    np.fill_diagonal(squared, np.inf)
    return Stored(values, squared, np.zeros(2, np.float32))


def _typical(squared: Reals) -> float:
    """The median squared distance from a run to its nearest neighbour."""
    return float(np.sort(squared.min(axis=1))[len(squared) // 2])
