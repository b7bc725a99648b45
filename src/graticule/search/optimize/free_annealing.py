"""Simulated annealing where any swap is allowed and only the whole design is judged."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from graticule.checking.metrics.spacing import added_gaps
from graticule.core.values import Floats, Integers
from graticule.search.optimize.annealing import COOLING, schedule
from graticule.search.optimize.free_kernel import TABLE, Reals, walk
from graticule.search.optimize.symmetries import NO_SYMMETRY, Symmetry

_QUANTILES = (np.arange(TABLE) + 0.5) / TABLE
_SLACKS = -np.log(_QUANTILES)  # Exponential, so that a rise d is taken with chance exp(-d / T).
_REACHES = _QUANTILES**4
_MOST_STEPS_AT_ONCE = 2**16
_FURTHEST_REACH = 0.35
_NO_BARS = np.zeros(0)


class Stored(NamedTuple):
    """What `walk` needs to price a swap. A criterion leaves the others' entries as None.

    Attributes
    ----------
    values
        The design in the criterion's own scale, with a row for each column.
    squared, bars
        For maximin: each pair's squared distance, with infinity on the diagonal; and the squared
        distances to aim for and to beat.
    products
        For MaxPro and the discrepancy: each pair's term, with 0 on the diagonal.
    gaps
        What MaxPro adds to the gaps in each column.
    singles
        The discrepancy's two terms for each run alone.
    correlations
        Those between the columns, with 0 on the diagonal.
    """

    values: Reals
    squared: Reals | None = None
    bars: Reals = _NO_BARS
    products: Floats | None = None
    gaps: Floats | None = None
    singles: Floats | None = None
    correlations: Floats | None = None


class Chain:
    """A design that moves by Metropolis steps.

    Under a `Symmetry`, each swap that is taken is followed by its images, so a design that has the
    symmetry keeps it. Only the first is priced: the others change the energy about as much.
    """

    def __init__(
        self, points: Floats, stored: Stored, temperature: float, generator: np.random.Generator
    ) -> None:
        self._stored, self._temperature, self._bits = stored, temperature, generator.bit_generator
        self._sorted = np.sort(points, axis=0)
        self._runs_by_rank = np.argsort(points.T, axis=1, kind="stable").reshape(-1)
        self._record, self._reaches = self._runs_by_rank.copy(), _reaches(self._sorted)

    def walk(self, steps: int, acceptance: float, agility: float, symmetry: Symmetry) -> float:
        """Try ``steps`` swaps, and return how far the design ends above `lowest`.

        The temperature is steered, by about ``agility`` at each step, so that ``acceptance`` of the
        uphill swaps are taken.
        """
        height = 0.0
        for done in range(0, steps, _MOST_STEPS_AT_ONCE):
            bits = self._bits.random_raw(min(steps - done, _MOST_STEPS_AT_ONCE)).view(np.int64)
            self._temperature, height = walk(
                *self._stored,
                self._runs_by_rank,
                self._record,
                self._reaches,
                _SLACKS,
                bits,
                acceptance,
                agility,
                self._temperature,
                height,
                *symmetry,
            )
        if height == 0:
            self._record[:] = self._runs_by_rank
        return height

    def lowest(self) -> Floats:
        """The lowest design that the last `walk` met."""
        points = np.empty_like(self._sorted)
        np.put_along_axis(points, self._record.reshape(-1, len(points)).T, self._sorted, axis=0)
        return points


def _reaches(ordered: Floats) -> Integers:
    """For each column, a table of gaps in rank between the runs of a swap: mostly one level.

    Where runs share a level, the gaps vary about its size. Multiples of it alone would split the
    runs into teams that never exchange a value.
    """
    runs = len(ordered)
    distinct = 1 + np.count_nonzero(np.diff(ordered, axis=0), axis=0)[:, None]
    levels = 1 + (_REACHES * (distinct * _FURTHEST_REACH + 0.5)).astype(np.int64)
    tied = runs // distinct
    offsets = np.arange(TABLE) % tied - tied // 2
    return np.asarray(np.minimum(levels * runs // distinct + offsets, runs - 1))


def anneal_freely(
    points: Floats, stored: Stored, steps: int, generator: np.random.Generator
) -> Iterator[tuple[int, Floats]]:
    """Lower a sum of products or of correlations. Yield each round's steps and lowest design."""
    if stored.correlations is not None:  # Eighth powers fall far, so the temperature must hurry.
        terms, haste, cooling = stored.correlations**8, 100, min(points.size / 3, 40)
    else:
        terms, haste, cooling = np.asarray(stored.products), 10, COOLING
    chain = Chain(points, stored, 1e-4 * np.median(terms.max(axis=1)) + 1e-200, generator)
    for share, acceptance in schedule(steps, points.size, cooling):
        chain.walk(share, acceptance, max(0.002, 1 / (share / haste + 10)), NO_SYMMETRY)
        yield share, chain.lowest()


def stored_projections(points: Floats, levels: Sequence[int | None]) -> Stored:
    """MaxPro's terms. Gaps are in units of their geometric mean, which keeps products in range."""
    values = np.ascontiguousarray(points.T) * np.exp(1.5)
    gaps = (added_gaps(levels) + 1e-12) * np.exp(1.5)
    logs = sum(np.log(abs(x[:, None] - x) + gap) for x, gap in zip(values, gaps, strict=True))
    products = np.exp(np.minimum(-2 * logs, 600))
    np.fill_diagonal(products, 0)
    return Stored(values, products=products, gaps=gaps)


def stored_discrepancy(points: Floats) -> Stored:
    """Terms that add up to (n^2 / 2) ((12 / 13)^d D - 1), for n runs with centred discrepancy D.

    Each pair counts once. The factor (12 / 13)^d keeps the products in range.
    """
    values, runs = np.ascontiguousarray(points.T) - 0.5, len(points)
    products, radii = np.ones((runs, runs)), abs(values)
    for x, radius in zip(values, radii, strict=True):
        products *= (2 + radius[:, None] + radius - abs(x[:, None] - x)) * (6 / 13)
    with_cube = ((2 + radii - radii**2) * (6 / 13)).prod(axis=0)
    singles = np.array([products.diagonal() / 2, -runs * with_cube])
    np.fill_diagonal(products, 0)
    return Stored(values, products=products, singles=singles)


def stored_correlations(points: Floats) -> Stored:
    """The columns' correlations, and the columns centred and scaled to length 1."""
    values = np.ascontiguousarray(points.T) - points.mean(axis=0)[:, None]
    values /= np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-12)
    correlations = np.einsum("ar,br->ab", values, values)
    np.fill_diagonal(correlations, 0)
    return Stored(values, correlations=correlations)
