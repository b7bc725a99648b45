"""Values for new runs, in the gaps that the old runs leave."""

from typing import TYPE_CHECKING

import numpy as np

from graticule.adding.pairing import squared_distances
from graticule.core.cells import cells_of, place, place_between
from graticule.core.draws import Draws
from graticule.core.errors import TooLarge
from graticule.core.values import Floats, Integers
from graticule.runtime.chunks import chunks

if TYPE_CHECKING:
    from graticule.factors.constraints.region import Region

_CANDIDATES_PER_RUN = 8
_FEWEST_CANDIDATES = 512
_MOST_DISTANCES = 2**27


def in_empty_cells(old: Floats, count: int, draws: Draws) -> Floats:
    """Coordinates in ``count`` distinct empty cells, on a grid with a cell for each run.

    There is one in each of ``count`` equal parts of the range if each part has an empty cell.
    """
    runs = old.size + count
    cells = _empty_cells(old, count, draws)
    parts = _part_of(cells, count, runs)
    low = np.maximum(cells / runs, parts / count)
    high = np.minimum((cells + 1) / runs, (parts + 1) / count)
    return place_between(low, high, draws.offsets((count,)))


def _part_of(cells: Integers, parts: int, levels: int) -> Integers:
    """The part of the range that each cell's centre is in. It holds half of the cell or more."""
    return (2 * cells + 1) * parts // (2 * levels)


def _empty_cells(old: Floats, count: int, draws: Draws) -> Integers:
    """Share the empty cells among the new runs, and give each run its farthest from ``old``."""
    runs = old.size + count
    empty = np.flatnonzero(np.bincount(cells_of(old, runs), minlength=runs) == 0)
    shares = _part_of(empty, count, runs)
    if np.unique(shares).size < count:
        shares = np.arange(empty.size) * count // empty.size
    # Each end of the range is a mirror, so that a gap there counts as any other does.
    fences = np.concatenate([[-old.min()], np.sort(old), [2 - old.max()]])
    trials = place(empty, runs, draws.offsets(empty.shape))
    after = np.searchsorted(fences, trials)
    clearance = np.minimum(np.minimum(trials, 1 - trials) * 2, fences[after] - trials)
    order = np.lexsort((-np.minimum(clearance, trials - fences[after - 1]), shares))
    return empty[order[np.searchsorted(shares, np.arange(count))]]


def on_least_used_levels(old: Floats, levels: int, count: int, draws: Draws) -> Floats:
    """The centres of ``count`` levels, each in turn among the least used so far."""
    runs = old.size + count
    if levels > 4 * runs:  # The level at the centre of an empty cell lies wholly inside it.
        return place(cells_of(place(_empty_cells(old, count, draws), runs), levels), levels)
    used = np.bincount(cells_of(old, levels), minlength=levels)
    ascending = np.sort(used)
    cost_of_reaching = ascending * np.arange(1, levels + 1) - ascending.cumsum()
    raised = np.searchsorted(cost_of_reaching, count, side="right")
    height = (count + ascending[:raised].sum()) // raised
    added = np.maximum(height - used, 0)
    # The spare runs go first to the levels with the fewest new ones, evenly over the range.
    while spare := count - added.sum():
        tied = np.flatnonzero(used + added == height)
        tied = tied[added[tied] == added[tied].min()]
        taken = min(spare, tied.size)
        added[tied[(np.arange(taken) * tied.size + draws.integers(tied.size, (1,))) // taken]] += 1
    return place(np.repeat(np.arange(levels), added), levels)


def in_region(old: Floats, region: "Region", count: int, draws: Draws) -> Floats:
    """Feasible runs that, with ``old``, are spread evenly in the factors that ``region`` names.

    They are chosen one at a time from a larger even sample. Each is the one that most lowers the
    energy distance between the runs so far and that sample. If that would take long, they are an
    even sample themselves.
    """
    wanted = max(_CANDIDATES_PER_RUN * count, _FEWEST_CANDIDATES)
    wanted = min(wanted, _MOST_DISTANCES // (len(old) + wanted))
    try:
        sample = region.draw(wanted if wanted >= 2 * count else count, draws)
    except TooLarge:
        return region.draw(count, draws)
    if len(sample) == count or not (columns := sorted(region.columns)):
        return sample[:count]
    candidates = sample[:, columns]
    to_sample = _summed_distances(candidates, candidates) / len(sample)
    to_runs, chosen = _summed_distances(candidates, old[:, columns]), []
    for runs in range(len(old), len(old) + count):
        chosen.append(best := int(np.argmax(to_runs - (runs + 1) * to_sample)))
        to_runs += np.linalg.norm(candidates - candidates[best], axis=1)
        to_runs[best] = -np.inf
    return sample[chosen]


def _summed_distances(points: Floats, others: Floats) -> Floats:
    parts = (points[rows] for rows in chunks(len(points), len(others), "memory"))
    return np.concatenate([np.sqrt(squared_distances(own, others)).sum(axis=1) for own in parts])
