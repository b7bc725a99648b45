"""The factors that do not vary independently, and so have no sensitivity indices of their own."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from graticule.analysis.effects import contrasts_of, regression
from graticule.analysis.experiment import Experiment
from graticule.core.values import Floats
from graticule.core.wording import listed
from graticule.factors.constraints.conditions import conditions_of, values_at
from graticule.factors.kinds import Categorical, Constant

_BY_CHANCE = 0.01
"""About how often independent random columns would be called correlated, over all their pairs."""

_SLIGHT = 0.15
_QUANTILES = (np.arange(128) + 0.5) / 128


class Tie(NamedTuple):
    """Columns that are dependent or confined to part of their ranges, with the reasons in words."""

    columns: frozenset[int]
    reasons: tuple[str, ...]


def ties_in(experiment: Experiment) -> list[Tie]:
    """The disjoint sets of factors that do not vary independently."""
    ties: list[Tie] = []
    for find in (_constrained, _ordered, _correlated, _collinear):
        for columns, reason in find(experiment):
            near = [tie for tie in ties if tie.columns & columns]
            if find is not _constrained and any(columns <= tie.columns for tie in near):
                continue
            reasons = (*(each for tie in near for each in tie.reasons), reason)
            ties = [tie for tie in ties if tie not in near]
            ties.append(Tie(columns.union(*(tie.columns for tie in near)), reasons))
    return sorted(ties, key=lambda tie: min(tie.columns))


def _constrained(experiment: Experiment) -> Iterator[tuple[frozenset[int], str]]:
    points, factors = experiment.points, experiment.factors
    values = values_at(factors, points, range(len(factors)))
    for condition in conditions_of(factors, experiment.constraints):
        condition.holds(values, len(points))  # A function names its factors only when called.
        if columns := {at for at in condition.columns if not isinstance(factors[at], Constant)}:
            yield frozenset(columns), f"the constraint {condition}"


def _ordered(experiment: Experiment) -> Iterator[tuple[frozenset[int], str]]:
    """Pairs of factors whose ranges overlap, but of which one is never above the other.

    That suggests a constraint. Their real values are compared, and so are their coordinates.
    """
    factors = experiment.factors
    if not (ordered := [at for at, f in enumerate(factors) if not isinstance(f, Categorical)]):
        return
    points, quantiles = experiment.points[:, ordered], np.tile(_QUANTILES[:, None], len(ordered))

    def real(coordinates: Floats) -> Floats:
        columns = zip(ordered, coordinates.T, strict=True)
        return np.column_stack([factors[at].to_real(column) for at, column in columns])

    for columns, spreads in ((real(points), real(quantiles)), (points, quantiles)):
        for pair in _never_above(columns, spreads):
            low, high = (ordered[at] for at in pair)
            names = f"{factors[low].name} and {factors[high].name}"
            yield frozenset([low, high]), f"an order of {names} that every run keeps"


def _never_above(columns: Floats, spreads: Floats) -> Iterator[tuple[int, int]]:
    """Pairs of columns that are in order in every run, where chance is an unlikely cause.

    The chance is that of independent draws from the columns of ``spreads``.
    """
    lower_quartiles = np.quantile(columns, 0.25, axis=0)
    for low, own in enumerate(columns.T):
        gaps = columns - own[:, None]
        for high in np.flatnonzero((gaps.min(axis=0) >= 0) & (lower_quartiles < own.max())):
            chance = np.mean(spreads[:, low, None] <= spreads[:, high])
            if chance ** np.count_nonzero(gaps[:, high]) < _BY_CHANCE / columns.shape[1] ** 2:
                yield low, int(high)


def _correlated(experiment: Experiment) -> Iterator[tuple[frozenset[int], str]]:
    from scipy.special import ndtri
    from scipy.stats import rankdata

    points, factors = experiment.points, experiment.factors
    mains = list(contrasts_of(factors, points))
    if len(mains) < 2:
        return
    position = {factor.name: at for at, factor in enumerate(factors)}
    owners = np.array([position[main.factor.name] for main in mains])
    matrix = np.corrcoef([rankdata(main.column) for main in mains])
    by_chance = -ndtri(_BY_CHANCE / 2 / math.comb(len(mains), 2)) / math.sqrt(len(points) - 1)
    if experiment.design and any("correlate(" in step for step in experiment.design.recipe):
        by_chance = 0
    found = np.argwhere((np.abs(matrix) > max(by_chance, _SLIGHT)) & (owners[:, None] < owners))
    for first, second in sorted(found.tolist(), key=lambda pair: -abs(matrix[*pair])):
        pair = f"{mains[first].name} and {mains[second].name}"
        columns = frozenset(owners[[first, second]].tolist())
        yield columns, f"a rank correlation of {matrix[first, second]:.2f} between {pair}"


def _collinear(experiment: Experiment) -> Iterator[tuple[frozenset[int], str]]:
    """Factors of which one follows from the others, as in a mixture that no constraint states."""
    points, factors = experiment.points, experiment.factors
    effects = regression(factors, points, np.zeros(len(points)), 1).effects
    position = {factor.name: at for at, factor in enumerate(factors)}
    for lost in (effect for effect in effects if math.isnan(effect.estimate)):
        others = [effect.factors[0] for effect in effects if lost.name in effect.aliases]
        if len(names := list(dict.fromkeys([*others, *lost.factors]))) > 1:
            yield (
                frozenset(position[name] for name in names),
                f"a linear relation of {listed(names)}",
            )
