"""Sobol's indices of an emulator, and how well that emulator predicts runs that it has not seen."""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from graticule.algebra.scramble import scramble
from graticule.analysis import emulation
from graticule.analysis.effects import ends_of, on_own_scale
from graticule.analysis.emulation import Emulator
from graticule.analysis.experiment import one_for_each_value
from graticule.analysis.likelihood import sparing_tuning
from graticule.constructions.nets.sobol import sobol
from graticule.core.cells import cells_of
from graticule.core.draws import as_draws
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, Integers
from graticule.factors.distributed import Distributed
from graticule.factors.kinds import Categorical, Factor
from graticule.runtime.chunks import chunks

SAMPLE = 2**13
"""The points at which the emulator is evaluated, for each index."""

MOST_RUNS = 2_000
"""The most runs that the default emulator is fitted to here."""

_MOST_TUNED = 400
_TEN_FOLDS_UP_TO = 100


class Fit(NamedTuple):
    """An emulator as a function of points, the runs that it learnt from, and its score.

    ``score`` is its cross-validated R^2.
    """

    predict: Callable[[Floats], Floats]
    runs: int
    score: float


def emulate(
    emulator: Emulator | Literal["gp"], factors: Sequence[Factor], points: Floats, values: Floats
) -> Fit:
    """Fit and cross-validate an emulator. Nothing depends on the order of the runs.

    A factor with a distribution is tried on the scale of its probabilities and on that of its
    values, since the response may be smooth on either.
    """
    order = np.lexsort((values, *points.T))[as_draws(0).permutations(1, len(values))[0]]
    if isinstance(emulator, str):
        order = order[: min(MOST_RUNS, emulation.most_runs(emulation.feature_count(factors)))]
    points, values = points[order], values[order]
    ends = {
        at: ends_of(factor, points[:, at])
        for at, factor in enumerate(factors)
        if isinstance(factor, Distributed)
    }

    def as_probabilities(points: Floats) -> Floats:
        return emulation.features_of(factors, points)

    def as_values(points: Floats) -> Floats:
        features = as_probabilities(points)
        for at, pair in ends.items():
            position = emulation.feature_count(factors[:at])
            features[:, position] = on_own_scale(factors[at], points[:, at], pair)
        return features

    folds = _folds(factors, points)
    scores = {
        features: _cross_validated(emulator, features(points), values, folds)
        for features in [as_probabilities, *[as_values] * bool(ends)]
    }
    best = max(scores, key=scores.__getitem__)
    model = _fitted(emulator, best(points), values)
    return Fit(lambda points: _predicted(model, best(points)), len(values), scores[best])


def _fitted(emulator: Emulator | Literal["gp"], features: Floats, values: Floats) -> Emulator:
    if not isinstance(emulator, str):
        return emulation.fitted(emulator, features, values)
    process = emulation.process_for(features)
    tuning = sparing_tuning(process, features[:_MOST_TUNED], values[:_MOST_TUNED])
    return emulation.fitted(emulator, features, values, tuning)


def _predicted(model: Emulator, features: Floats) -> Floats:
    parts = (model.predict(features[rows]) for rows in chunks(len(features), MOST_RUNS, "memory"))
    predictions = np.concatenate([np.ravel(part) for part in parts]).astype(float)
    if predictions.shape != (len(features),) or not np.isfinite(predictions).all():
        raise InvalidArgument("the emulator must predict one finite number for each run.")
    return predictions


def _folds(factors: Sequence[Factor], points: Floats) -> Integers:
    """Each run's fold. Repeats of a run share one, unless no new run is left to predict."""
    settings = np.unique(points, axis=0, return_inverse=True)[1].ravel()
    if settings.max() + 1 == math.prod(factor.levels or 0 for factor in factors):
        settings = np.arange(len(points))
    count = int(settings.max()) + 1
    shuffled: Integers = as_draws(0).permutations(1, count)[0][settings]
    return shuffled % (10 if count <= _TEN_FOLDS_UP_TO else 5)


def _cross_validated(
    emulator: Emulator | Literal["gp"], features: Floats, values: Floats, folds: Integers
) -> float:
    """Each fold is predicted by an emulator that was tuned, as well as fitted, without it.

    Leave-one-out errors with the parameters held would flatter an emulator of few runs.
    """
    errors = np.empty(len(values))
    for fold in np.unique(folds):
        held = folds == fold
        model = _fitted(emulator, features[~held], values[~held])
        errors[held] = values[held] - _predicted(model, features[held])
    return 1 - float(np.mean(np.square(errors / (values.std() or 1))))


def indices(
    fit: Fit,
    factors: Sequence[Factor],
    sets: Sequence[Sequence[int]],
    as_run: Sequence[int],
    runs: Floats,
) -> tuple[Floats, Floats]:
    """The first-order and total index of each of some sets of factors, which are independent.

    The factors in ``as_run`` take their values together from one of the ``runs``, and so keep any
    constraint or correlation. Every other factor is a set of its own, and is spread over its whole
    range.
    """
    from scipy.stats import sobol_indices

    cube = scramble(sobol(2 * len(sets)), rng=0).points(SAMPLE)

    def sample(coordinates: Floats) -> Floats:
        points = np.empty((SAMPLE, len(factors)))
        for columns, own in zip(sets, coordinates.T, strict=True):
            if columns[0] in as_run:
                values = runs[:, columns]
                points[:, columns] = values[np.lexsort(values.T[::-1])][cells_of(own, len(runs))]
            else:
                points[:, columns] = one_for_each_value([factors[columns[0]]], own[:, None])
        return points

    first, second = sample(cube[:, ::2]), sample(cube[:, 1::2])
    mixed = (np.where(np.isin(range(len(factors)), columns), second, first) for columns in sets)
    found = sobol_indices(
        func={
            "f_A": fit.predict(first)[None],
            "f_B": fit.predict(second)[None],
            "f_AB": np.array([fit.predict(points)[None] for points in mixed]),
        },
        n=SAMPLE,
    )
    total = np.clip(found.total_order, 0, 1)
    return np.clip(found.first_order, 0, total), total


def untried_share(factor: Factor, points: Floats) -> float:
    """The probability of the levels that no run has, or of the widest gap between runs' values."""
    tried = np.unique(points)
    if isinstance(factor, Categorical):
        return 1 - tried.size / factor.levels
    grid = one_for_each_value([factor], (np.arange(1000)[:, None] + 0.5) / 1000)[:, 0]
    gaps = np.searchsorted(tried, grid[~np.isin(grid, tried)])
    return float(np.bincount(gaps, minlength=1).max() / grid.size)
