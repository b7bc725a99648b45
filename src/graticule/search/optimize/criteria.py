"""The criteria of `optimize`: what each measures, and the energy that stands in for it."""

import math
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from graticule.checking.metrics.correlation import correlation_matrix, summarise
from graticule.checking.metrics.model_terms import Order, model_of
from graticule.checking.metrics.spacing import discrepancy, maxpro_of, min_distance, pair_work
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, Integers
from graticule.search.optimize import energies
from graticule.search.optimize.energies import PairEnergy, TermEnergy
from graticule.search.optimize.free_annealing import stored_discrepancy

Criterion: TypeAlias = Literal["maximin", "maxpro", "discrepancy", "correlation"]
"""The name of a built-in aim of `optimize`."""


CRITERIA: tuple[Criterion, ...] = get_args(Criterion)

_LITTLE_PAIR_WORK = 2**14
_PAIR_KINDS = {
    "maximin": energies.DISTANCE,
    "maxpro": energies.PROJECTION,
    "discrepancy": energies.DISCREPANCY,
}


class Score(NamedTuple):
    """A loss: that of the whole, and the weighted mean over the whole and its parts.

    The loss is the largest correlation, or else the logarithm of a criterion: distances and
    discrepancies have a different scale for each size of part.
    """

    whole: float
    overall: float


def as_criterion(criterion: object) -> Criterion:
    """Refuse anything but one of `CRITERIA`."""
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise InvalidArgument(
            f"criterion must be one of {', '.join(map(repr, CRITERIA))}, or a function of the "
            f"points, not {criterion!r:.60}."
        )
    return criterion


class Objective:
    """A criterion, weighed over a design and its slices, layers or batches."""

    def __init__(
        self, design: Design, criterion: Criterion, order: Order, slice_weight: float
    ) -> None:
        self._design, self.criterion, self.order = design, criterion, order
        self._model = model_of(design.points, order) if criterion == "correlation" else None
        self.sets, self._weights = _weighed_sets(design, slice_weight)

    def energies(self) -> tuple[PairEnergy | None, TermEnergy | None]:
        """The energy for annealing: a smooth stand-in where the criterion is an extreme."""
        design = self._design
        if self._model is not None:
            parts = energies.parts_for(self.sets, self._weights, 1 / energies.TERM_POWER)
            return None, energies.term_energy(self._model, parts, design.points)
        kind, parts = _PAIR_KINDS[self.criterion], energies.parts_for(self.sets, self._weights)
        return energies.pair_energy(kind, parts, design.runs, design.levels), None

    def step_cost(self) -> int:
        """Roughly how many numbers one swap touches."""
        runs, factors = self._design.runs, self._design.factors
        if self._model is not None:
            terms = self._model.first.size
            return 2 * terms**2 // factors * sum(map(len, self.sets)) // runs
        return runs if runs <= energies.STORED_RUNS else runs * (factors + 3) // 3

    def score(self, points: Floats) -> Score:
        """The criterion itself, from the public metrics. Lower is better."""
        losses = [self._loss(points[rows]) for rows in self.sets]
        return Score(losses[0], float(np.average(losses, weights=self._weights)))

    def _loss(self, points: Floats) -> float:
        if self._model is not None:
            return summarise(self._model, correlation_matrix(self._model, points)).largest
        if self.criterion == "maximin":
            return -_finite_log(min_distance(points))
        if self.criterion == "maxpro":
            return _finite_log(maxpro_of(points, self._design.levels))
        return _finite_log(_centred_discrepancy(points))


def _centred_discrepancy(points: Floats) -> float:
    """`discrepancy`, which for a small design is not worth the time of importing SciPy's."""
    if pair_work(points) > _LITTLE_PAIR_WORK:
        return discrepancy(points)
    stored, (runs, factors) = stored_discrepancy(points), points.shape
    total = np.asarray(stored.products).sum() + 2 * np.asarray(stored.singles).sum()
    return float((total / runs**2 + 1) * (13 / 12) ** factors)


def _finite_log(value: float) -> float:
    """A part whose runs coincide must not hide what happens in the others."""
    return math.log(min(max(value, 1e-300), 1e300))


def _weighed_sets(design: Design, slice_weight: float) -> tuple[list[Integers], list[float]]:
    """The whole, then its parts. Each kind of part has an equal share of ``slice_weight``."""
    kinds = [[rows for rows in groups if 1 < rows.size < design.runs] for groups in design.groups]
    kinds = [sets for sets in kinds if sets and slice_weight]
    weights = [slice_weight / len(kinds) / len(sets) for sets in kinds for _ in sets]
    parts = [rows for sets in kinds for rows in sets]
    return [np.arange(design.runs), *parts], [1 - slice_weight if kinds else 1.0, *weights]
