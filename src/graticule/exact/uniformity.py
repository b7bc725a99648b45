"""Whether a build makes every run uniform on the cube."""

import math
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.real_units import is_plan
from graticule.core.values import Floats
from graticule.exact.enumeration import LIMIT, Build, Outcome, outcomes

Ratio: TypeAlias = tuple[int, int]
"""A fraction in lowest terms. It is quicker to hash than a `Fraction`."""

Box: TypeAlias = tuple[tuple[Ratio, Ratio], ...]
"""An interval in each column."""

_FINEST_EDGE = 10**6
_DIGITS = 13


def is_uniform(build: Build, *, limit: int = LIMIT) -> bool:
    """Whether every run of ``build(rng)`` is uniform on the cube, over all outcomes of its draws.

    This is what `Design.uniform` promises, and it makes the mean over any fixed runs unbiased.
    "Every run" means every row, by its index, in all its columns jointly: row 0 is uniform, and
    so is row 1, and so on. A discrete column must be uniform on its levels. So a centred design is
    not uniform, and nor is one whose row 0 is always in the first cell. To ask only whether the
    mean over *all* the runs is unbiased, end the build with `permute_rows`.

    The answer is exact for builds made of the library's functions. Your own arithmetic on offsets
    or points is checked at the ends of each offset's range and at about 600 other positions, so
    a change confined to less than about 1/250 of the outcomes could be missed.

    Parameters
    ----------
    build
        A function of ``rng`` that takes all its randomness from it. It returns a design, a plan,
        or an array of floats with a row for each run.
    limit
        A bound on the work. Every outcome must have a probability of at least ``1 / limit``, so
        there are at most ``limit`` of them.

    Returns
    -------
    bool
        Worked out from the points alone: the design's own ``uniform`` is not consulted.

    Raises
    ------
    TooLarge
        If an outcome is rarer than ``limit`` allows, or a step draws a 63-bit key.
    InvalidArgument
        As for `distribution`, or if the size or levels of the result vary.

    See Also
    --------
    distribution : The probability of each result.
    sweep : A recipe's claims, and this check, at every small size.

    References
    ----------
    The manual, "Your own variant: Is it unbiased?" (docs/custom.md).

    Examples
    --------
    >>> import graticule as gr
    >>> def jittered(rng):
    ...     return gr.latin_hypercube(3, 2, rng=rng)
    >>> gr.exact.is_uniform(jittered), gr.exact.is_uniform(lambda rng: gr.center(jittered(rng)))
    (True, False)
    """
    masses: dict[int, dict[Box, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    shapes = set()
    for outcome in outcomes(build, _points_of, limit):
        levels, points = _points_of(outcome.result)
        shapes.add((levels, points.size))
        if len(shapes) > 1:
            raise InvalidArgument("the runs, factors or levels of build's result vary.")
        boxes = _boxes(outcome, levels)
        if boxes is None:
            return False
        for row, box in enumerate(boxes):
            masses[row][box] += outcome.probability
    return all(map(_fills_the_cube, masses.values()))


def _points_of(result: object) -> tuple[tuple[int | None, ...], Floats]:
    """The levels of a result, and its coordinates one row after another."""
    result = result.design if is_plan(result) else result
    if isinstance(result, Design):
        return result.levels, result.points.flatten()
    try:
        points = np.asarray(result)
    except ValueError:
        points = np.zeros(0)
    if points.dtype != float or points.ndim > 2 or not points.size or not np.isfinite(points).all():
        raise InvalidArgument(
            f"build must return a design, or finite float64 coordinates, not {result!r:.60}. "
            "Whole numbers do not show their levels: distribution(build) takes them."
        )
    return (None,) * math.prod(points.shape[1:]), points.flatten()


def _boxes(outcome: Outcome, levels: tuple[int | None, ...]) -> list[Box] | None:
    """The box on which each run is uniform, or None if some run keeps to a set with no volume."""
    boxes = []
    rows = (each.reshape(-1, len(levels)).tolist() for each in outcome[2:])
    for starts, ends, offsets in zip(*rows, strict=True):
        box, used = [], set()
        for count, start, end, offset in zip(levels, starts, ends, offsets, strict=True):
            if count is not None:
                start, end = start - 0.5 / count, start + 0.5 / count
            elif start == end or offset in used:
                return None
            else:
                used.add(offset)
            low, high = _ratio(round(min(start, end), 14)), _ratio(round(max(start, end), 14))
            if low == high:
                return None
            box.append((low, high))
        boxes.append(tuple(box))
    return boxes


@lru_cache(4096)
def _ratio(edge: float) -> Ratio:
    fraction = Fraction(edge).limit_denominator(_FINEST_EDGE)
    if abs(fraction - edge) > 10**-_DIGITS:
        raise InvalidArgument(
            f"a point's range ends at {edge}, which is not a fraction with a denominator up to "
            f"{_FINEST_EDGE:,}, so its distribution cannot be added up exactly."
        )
    return fraction.as_integer_ratio()


def _fills_the_cube(masses: Mapping[Box, Fraction]) -> bool:
    """Whether boxes, each with a probability spread evenly on it, add up to a density of 1."""
    densities: dict[Box, Fraction] = defaultdict(Fraction)
    for box, mass in masses.items():
        densities[box] = mass / math.prod(Fraction(*high) - Fraction(*low) for low, high in box)
    densities[(((0, 1), (1, 1)),) * len(box)] -= 1
    return _cancel(densities)


def _cancel(densities: Mapping[Box, Fraction]) -> bool:
    """Whether densities on boxes add up to 0 everywhere. They do if their sum never jumps."""
    jumps: dict[Ratio, dict[Box, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for box, density in densities.items():
        if density:
            if not box:
                return False
            (low, high), rest = box[0], box[1:]
            jumps[low][rest] += density
            jumps[high][rest] -= density
    return all(map(_cancel, jumps.values()))
