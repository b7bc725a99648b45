"""Maximum likelihood for the default Gaussian process, and when a growing study seeks it again.

Parameters are scikit-learn's ``theta``: the logarithms of the variance, of each length scale and of
the noise. scikit-learn's own search makes a matrix for each parameter at every step. The gradient
here needs one in all, which is several times faster.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from graticule.core.values import Floats

_FEW_RUNS = 128
"""Up to here a search from the fixed start is cheap, and an earlier optimum is a poor guide."""

_GROWTH = 1.1
"""Beyond that, parameters are held until the runs have grown by this factor."""

_CLOSE_SEARCH = {"gtol": 1e-3, "ftol": 1e-6, "maxls": 5}
"""Ends a search where it would otherwise chase the rounding errors of a model without noise."""


class Tuning(NamedTuple):
    """The default emulator's parameters, as they were found from ``runs`` responses.

    Attributes
    ----------
    runs
        How many responses they were fitted to.
    parameters
        The logarithms of the variance, of each length scale and of the noise.
    """

    runs: int
    parameters: tuple[float, ...]


def tuning_for(
    process: Any, features: Floats, responses: Floats, earlier: Sequence[Tuning] = ()
) -> Tuning:
    """The parameters for an unfitted `gaussian_process`, given those found from fewer of the runs.

    The search starts from the last of them. Each time the runs pass a power of two it is also made
    from the fixed start, and the likelier result is kept, so that a poor optimum does not last.
    """
    runs = len(responses)
    last = max((each for each in earlier if each.runs <= runs), default=None)
    if last is not None and runs < _GROWTH * last.runs:
        return last

    from scipy.optimize import minimize

    data = _standardised(process, features, responses)

    def search(
        start: Floats, scale: int, options: Mapping[str, float]
    ) -> tuple[float, list[float]]:
        def objective(parameters: Floats) -> tuple[float, Floats]:
            value, gradient = negative_log_likelihood(parameters, *data)
            return value / scale, gradient / scale

        bounds = process.kernel.bounds
        found = minimize(
            objective, start, method="L-BFGS-B", jac=True, bounds=bounds, options=options
        )
        return found.fun * scale, found.x.tolist()

    # The first step is as long as the gradient, so a search that starts close takes it per run.
    searches = [] if last is None else [search(np.array(last.parameters), runs, _CLOSE_SEARCH)]
    if last is None or (runs - 1).bit_length() > (last.runs - 1).bit_length():
        searches.append(search(process.kernel.theta, 1, {}))
    return Tuning(runs, tuple(min(searches)[1]))


def sparing_tuning(process: Any, features: Floats, responses: Floats) -> Tuning:
    """The parameters for an unfitted `gaussian_process` that is to say which features matter.

    With few noisy runs, plain maximum likelihood explains the noise by features that play no part.
    So each feature costs the inverse of its length scale, and a second search starts from a
    smoother and noisier process than the usual one.
    """
    from scipy.optimize import minimize

    data, scale = _standardised(process, features, responses), len(responses)

    def objective(parameters: Floats) -> tuple[float, Floats]:
        value, gradient = negative_log_likelihood(parameters, *data)
        costs = np.exp(-parameters[1:-1])
        gradient[1:-1] -= costs
        return (value + costs.sum()) / scale, gradient / scale

    smoother = np.log([1, *[2] * features.shape[1], 0.3])
    searches = (
        minimize(
            objective,
            start,
            method="L-BFGS-B",
            jac=True,
            bounds=process.kernel.bounds,
            options=_CLOSE_SEARCH,
        )
        for start in (process.kernel.theta, smoother)
    )
    return Tuning(len(responses), tuple(min(searches, key=lambda found: found.fun).x.tolist()))


def _standardised(
    process: Any, features: Floats, responses: Floats
) -> tuple[Floats, Floats, float]:
    """What `negative_log_likelihood` takes after the parameters."""
    standard = (responses - responses.mean()) / (responses.std() or 1)
    return features - features.mean(axis=0), standard, process.alpha


def remembered(earlier: Sequence[Tuning], latest: Tuning) -> tuple[Tuning, ...]:
    """The tunings that later fits go by."""
    return tuple(sorted({*earlier, latest})) if latest.runs > _FEW_RUNS else tuple(earlier)


def covariances(parameters: Floats, first: Floats, second: Floats) -> Floats:
    """Between each row of features in ``first`` and each in ``second``, without the noise."""
    from scipy.spatial.distance import cdist

    scales = np.exp(parameters[1:-1])
    result: Floats = cdist(first / scales, second / scales, "sqeuclidean")
    result *= -0.5
    np.exp(result, out=result)
    result *= np.exp(parameters[0])
    return result


def negative_log_likelihood(
    parameters: Floats, features: Floats, responses: Floats, jitter: float
) -> tuple[float, Floats]:
    """Its value and gradient. ``jitter`` is added to the noise."""
    from scipy.linalg import lapack

    variance, noise = np.exp(parameters[[0, -1]])
    scaled = features / np.exp(parameters[1:-1])
    signal = covariances(parameters, features, features)
    covariance = signal.copy()
    np.fill_diagonal(covariance, variance + noise + jitter)
    root, singular = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
    if singular:
        return math.inf, np.zeros_like(parameters)
    weights, _ = lapack.dpotrs(root, responses, lower=True)
    value = (responses @ weights + len(root) * math.log(2 * math.pi)) / 2
    value += np.log(root.diagonal()).sum()

    # A parameter's derivative is half the sum of `slope` times the covariance's own derivative.
    lower, _ = lapack.dpotri(root, lower=True, overwrite_c=True)
    slope = lower + lower.T
    np.fill_diagonal(slope, lower.diagonal())
    slope -= np.outer(weights, weights)
    by_noise = noise * slope.trace() / 2
    slope *= signal
    by_variance = slope.sum() / 2
    np.fill_diagonal(slope, 0)  # It cancels in the next line, but its rounding would not.
    by_scales = slope.sum(axis=1) @ scaled**2 - (scaled * (slope @ scaled)).sum(axis=0)
    return float(value), np.array([by_variance, *by_scales, by_noise])
