"""Pair the new runs' values, so that each new run is far from all other runs.

`optimize` is of no use here: its criteria are ruled by the closest pair, which may be two old runs.
"""

from collections.abc import Sequence

import numpy as np

from graticule.core.draws import Draws, as_draws, draw_key
from graticule.core.values import Floats, Integers
from graticule.runtime.chunks import chunks

MAX_PAIR_WORK = 2**31
"""There is no search if new runs times all runs times factors is more than this."""

_SWAPS_PER_TRIAL = 12
_MOST_TRIALS_PER_RUN = 40
_WORK = 6 * 10**6
_TRIAL_OVERHEAD = 1000
_TOUCHING = 1e-9


def spread_apart(points: Floats, old_runs: int, columns: Sequence[int], draws: Draws) -> None:
    """Swap values of ``columns`` among the runs after the first ``old_runs``, in place.

    The search lowers the sum of the inverse 16th powers of the distances. In each sweep, each of
    the more crowded half of the new runs makes the best of a few random swaps, if any is a gain.
    """
    runs, factors = points.shape
    new = np.arange(old_runs, runs)
    if new.size < 2 or factors < 2 or not columns or new.size * points.size > MAX_PAIR_WORK:
        return
    chances = as_draws(draw_key(draws))
    affordable = _WORK // (_TRIAL_OVERHEAD + runs + points.size // 32)
    left = min(affordable, _MOST_TRIALS_PER_RUN * new.size)
    while left > 0:
        crowding = []
        for rows in (new[chunk] for chunk in chunks(new.size, runs, "memory")):
            squares = squared_distances(points[rows], points)
            squares[np.arange(rows.size), rows] = np.inf
            crowding.append(_crowding(squares))
        crowded = new[np.argsort(-np.concatenate(crowding))[: min(left, (new.size + 1) // 2)]]
        shape = (crowded.size, _SWAPS_PER_TRIAL)
        steps = 1 + chances.integers(new.size - 1, shape)
        partners = new[(crowded[:, None] - old_runs + steps) % new.size]
        swapped = np.array(columns)[chances.integers(len(columns), shape)]
        lengths = np.einsum("ij,ij->i", points, points)
        for trial in zip(crowded.tolist(), partners, swapped, strict=True):
            _make_best_swap(points, lengths, *trial)
        left -= crowded.size


def _make_best_swap(
    points: Floats, lengths: Floats, run: int, partners: Integers, columns: Integers
) -> None:
    """Of the swaps of ``run`` with each partner in its column, make the best if it is a gain."""
    swaps = np.arange(len(partners))
    before = points[np.stack([np.full_like(partners, run), partners])]
    after = before.copy()
    after[:, swaps, columns] = before[::-1, swaps, columns]
    rows = np.concatenate([before[0, :1], before[1], *after])
    squares = squared_distances(rows, points, lengths)
    # A swap leaves the distance between its own two runs as it is.
    squares[:, run] = np.inf
    squares[np.arange(1, len(rows)), np.tile(partners, 3)] = np.inf
    to_partners = _crowding(squares[0, partners, None])
    crowding = _crowding(squares)
    of_partners, *once_swapped = crowding[1:].reshape(3, -1)
    gains = crowding[0] - to_partners + of_partners - sum(once_swapped)
    if gains[best := gains.argmax()] > 0:
        pair = [run, partners[best]]
        points[pair], lengths[pair] = after[:, best], (after[:, best] ** 2).sum(axis=1)


def squared_distances(points: Floats, others: Floats, lengths: Floats | None = None) -> Floats:
    """From each of ``points`` to each of ``others``, whose squared ``lengths`` may be known."""
    squares: Floats = -2 * points @ others.T
    squares += np.einsum("ij,ij->i", others, others) if lengths is None else lengths
    squares += np.einsum("ij,ij->i", points, points)[:, None] + _TOUCHING
    return squares


def _crowding(squares: Floats) -> Floats:
    """Each row's sum of inverse 16th powers of distances. It overwrites their ``squares``."""
    np.reciprocal(squares, out=squares)
    squares *= squares
    squares *= squares
    return np.asarray(np.einsum("ij,ij->i", squares, squares))
