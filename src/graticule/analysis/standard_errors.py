"""The standard error and interval of a mean, from a design's independent copies."""

import numbers
from typing import NamedTuple

import numpy as np

from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.values import Floats


class Uncertainty(NamedTuple):
    """A mean's standard error and its interval's half width, from so many ``copies``."""

    standard_error: Floats
    half_width: Floats
    copies: int


def as_confidence(confidence: float) -> float:
    """Refuse a confidence level that is not between 0 and 1."""
    if not isinstance(confidence, numbers.Real) or not 0 < confidence < 1:
        raise InvalidArgument(
            f"confidence must be between 0 and 1, such as 0.95, not {confidence!r:.60}."
        )
    return float(confidence)


def uncertainty_of_mean(
    copies: Groups | None, values: Floats, weights: Floats, confidence: float
) -> Uncertainty | None:
    """The uncertainty of each column's weighted mean, if all weight is in two or more copies.

    It is the jackknife that leaves out one copy at a time, with Student's t. For copies of equal
    weight, that is the standard deviation of their means over the root of their number.
    """
    if copies is None or np.delete(weights, copies.members).any():
        return None
    shares = np.add.reduceat(weights[copies.members], copies.starts)
    if (count := np.count_nonzero(shares)) < 2:
        return None
    from scipy.special import stdtrit

    deviations = weights[:, None] * (values - weights @ values / weights.sum())
    totals = np.add.reduceat(deviations[copies.members], copies.starts)[shares > 0]
    shifts = totals / (shares.sum() - shares[shares > 0, None])
    error = np.hypot.reduce(shifts, axis=0) * np.sqrt((count - 1) / count)
    return Uncertainty(error, error * stdtrit(count - 1, (1 + confidence) / 2), int(count))
