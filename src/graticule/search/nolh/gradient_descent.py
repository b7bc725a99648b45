"""The default search: descend the gradient, pull each column to its ranks, polish in the cells."""

import math
from collections.abc import Callable

import numpy as np

from graticule.core.draws import Draws
from graticule.core.values import Floats
from graticule.runtime.blas import one_blas_thread
from graticule.search.budgets import Meter
from graticule.search.nolh.gradients import SmoothCorrelation, SmoothML2
from graticule.search.nolh.problem import REACH, Problem

ATTEMPT = 1200
"""The most evaluations in one attempt, give or take a line search."""

_PULLS = np.geomspace(1, 300, 10)
_PULLS_AFTER_A_SHAKE = _PULLS[3:]
_POLISH_SQUARINGS = (3, 5, 7)
_ML2_WEIGHT = 1.25  # In units of the correlation aimed for.
_NARROW_MISS = 1.25
_SHARP = 1e-6
_SLACK = 0.4
_SHAKE = 0.28
_ATTEMPTS_FROM_ONE_START = 4


def descend(problem: Problem, budget: int, meter: Meter, draws: Draws) -> Floats:
    """The best design of as many attempts as ``budget`` evaluations allow.

    Attempts start at random, or from a leading design, shaken. Once the correlation is as low as
    is worth having, every other one leans harder on ML2.
    """
    descent = _Descent(problem, min(budget / ATTEMPT, 1), meter.advance)
    shape = len(problem.free), problem.runs
    best, positions, lowest = problem.points, np.zeros(shape), (math.inf, math.inf)
    leading, attempts, weight, allowed = lowest, 0, _ML2_WEIGHT, float(budget)
    while True:
        if attempts % _ATTEMPTS_FROM_ONE_START == 0 or descent.spent < budget / 16:
            start, pulls = draws.permutations(*shape).astype(np.float64), _PULLS
        else:
            start = positions + _SHAKE * (draws.offsets(shape) - 0.5) * problem.runs
            pulls = _PULLS_AFTER_A_SHAKE
        leaning = 4 if lowest[0] <= problem.aim and attempts % 2 else 1
        found = descent.attempt(start, pulls, leaning * weight * problem.aim)
        points, attempts = problem.with_free(found), attempts + 1
        with one_blas_thread():
            merit = problem.merit(points)
        if merit < lowest:
            if merit[0] < lowest[0]:
                weight, share = _outlook(problem, merit[0], descent.spent / budget)
                allowed = share * budget
            best, lowest = points, merit
        # A little correlation may be traded for ML2 on the way, to leave a poor basin.
        tolerated = 3 * problem.aim if lowest[0] <= problem.aim else 0
        standing = max(merit[0], tolerated), merit[1]
        if standing < leading or best is points:
            positions, leading = found, standing
        if descent.spent * (attempts + 1) > allowed * attempts:
            return best


def _outlook(problem: Problem, correlation: float, spent: float) -> tuple[float, float]:
    """The weight of ML2 from now on, and the share of the budget that is worth spending in all."""
    if correlation <= problem.aim:  # Only space-filling is left to gain.
        return _ML2_WEIGHT, min(spent + 1 / 4, 1)
    if correlation < problem.threshold / 2:
        return _ML2_WEIGHT, 1 / 2
    is_narrow_miss = problem.threshold <= correlation < _NARROW_MISS * problem.threshold
    return _ML2_WEIGHT / 6, 1 if is_narrow_miss else 1 / 2


def evaluation_cost(problem: Problem) -> float:
    """Roughly how many multiplications one evaluation is worth, Python's share included."""
    runs, factors, terms = problem.runs, len(problem.levels), problem.model.first.size
    return 2e6 + runs * terms * (terms + 100) + problem.weighs_ml2 * 8 * runs**2 * factors


class _Descent:
    def __init__(self, problem: Problem, effort: float, report: Callable[[int], None]) -> None:
        from scipy import optimize  # Its BLAS must be loaded before the threads are limited.

        self._optimize, self._effort, self._report = optimize, effort, report
        self._correlation = SmoothCorrelation(problem)
        self._ml2 = SmoothML2(problem) if problem.weighs_ml2 else None
        self._last, self._rounding = problem.runs - 1, problem.aim / 4
        self.spent = 0

    def attempt(self, start: Floats, pulls: Floats, weight: float) -> Floats:
        """From any positions, in cells, to positions within reach of a permutation of the cells."""
        positions = start / self._last
        for pull in pulls:
            positions = self._minimised(positions, 60, 2, weight, pull)
        with one_blas_thread():
            positions = self._reflected(positions)
        low, high = self._cells(positions, REACH)
        for squarings in _POLISH_SQUARINGS:
            positions = self._minimised(positions, 200, squarings, weight, 0, (low, high))
        in_cells: Floats = positions.clip(low, high) * self._last
        return in_cells

    def _reflected(self, positions: Floats) -> Floats:
        """Reverse each column for which that lowers ML2. It changes no correlation's size."""
        if self._ml2 is None:
            return positions
        blur = _SHARP / self._last
        lowest = self._ml2(positions, blur)[0]
        for row in range(len(positions)):
            turned = positions.copy()
            turned[row] = 1 - turned[row]
            if (ml2 := self._ml2(turned, blur)[0]) < lowest:
                positions, lowest = turned, ml2
        return positions

    def _cells(self, positions: Floats, reach: float) -> tuple[Floats, Floats]:
        """The interval around each value's rank. The two extremes are pinned, to keep the range."""
        ranks = positions.argsort(axis=1).argsort(axis=1)
        half_width = np.where(ranks % self._last == 0, 0, reach)
        return (ranks - half_width) / self._last, (ranks + half_width) / self._last

    def _minimised(
        self,
        start: Floats,
        most: int,
        squarings: int,
        weight: float,
        pull: float,
        box: tuple[Floats, Floats] | None = None,
    ) -> Floats:
        def objective(flat: Floats) -> tuple[float, Floats]:
            positions = flat.reshape(start.shape)
            mean, gradient = self._correlation(positions, squarings)
            value = math.hypot(mean, self._rounding)
            gradient *= mean / value
            if self._ml2 is not None:
                ml2, slopes = self._ml2(positions, (1 if pull else _SHARP) / self._last)
                value += weight * ml2
                gradient += weight * slopes
            if pull:
                excess = positions - positions.clip(*self._cells(positions, _SLACK))
                value += pull * float(np.mean(excess**2))
                gradient += 2 * pull / excess.size * excess
            return value, gradient.ravel()

        bounds = None if box is None else self._optimize.Bounds(box[0].ravel(), box[1].ravel())
        with one_blas_thread():
            result = self._optimize.minimize(
                objective,
                (start if box is None else start.clip(*box)).ravel(),
                jac=True,
                method="L-BFGS-B",
                bounds=bounds,
                options={"maxfun": max(int(most * self._effort), 1), "ftol": 1e-7, "gtol": 0},
            )
        work = int(result.get("nfev", 1))
        self.spent += work
        self._report(work)
        found: Floats = result.x.reshape(start.shape)
        return found
