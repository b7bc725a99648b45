"""Whether some range puts a column of real values into the cells that claims require.

A claim that cuts n runs into g equal shares decides each run's cell by its rank, whatever the
range. So the question is whether a rising line passes through n given intervals.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from graticule.core.cells import BELOW_ONE
from graticule.core.groups import Groups
from graticule.core.values import Floats

_HALVINGS = 60
_FLOAT_ROUNDING = 2.0**-50
_LEAST_SLACK = 2.0**-44
_UNROUNDED_DIGITS = 13


class Range(NamedTuple):
    """The values from ``low`` to ``high``, on a linear or a log scale."""

    low: float
    high: float
    log: bool = False

    @property
    def bounds(self) -> tuple[float, float]:
        """Low and high."""
        return self.low, self.high

    @classmethod
    def around(cls, values: Floats) -> "Range":
        """The range in which the extremes are the centres of the end cells, to a few digits."""
        low, high = float(values.min()), float(values.max())
        margin, largest = (high / 2 - low / 2) / (values.size - 1), 1.7e308
        places = 1 - Decimal(margin).adjusted()
        start, end = (
            round(max(low - margin, -largest), places),
            round(min(high + margin, largest), places),
        )
        return cls(min(start, low), max(end, high))

    def to_unit(self, values: Floats) -> Floats:
        """The coordinate of each value. The top of the range is in the last cell."""
        start, end = _scaled(np.array(self.bounds), self.log)
        return np.asarray(
            np.clip((_scaled(values, self.log) - start) / (end - start), 0, BELOW_ONE)
        )

    def to_real(self, points: ArrayLike) -> Floats:
        """The value at each coordinate."""
        start, end = _scaled(np.array(self.bounds), self.log)
        scaled = start + np.asarray(points, np.float64) * (end - start)
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(scaled) if self.log else 2 * scaled)

    def __str__(self) -> str:
        return f"from {self.low:.15g} to {self.high:.15g}{' on a log scale' * self.log}"


UNIT = Range(0, 1)


def _scaled(values: Floats, log: bool) -> Floats:
    return np.log(values) if log else values / 2  # Halved, so that no difference overflows.


class Cut(NamedTuple):
    """A column is cut into ``levels`` for each of ``groups``, or for all runs if that is None."""

    groups: Groups | None
    levels: int


class Targets(NamedTuple):
    """The interval of coordinates that each run of a column must be in.

    Attributes
    ----------
    complete
        Whether ranks decide every cut. They do not where the cells cannot have equal shares.
    tied
        Whether two equal values must be in different cells, which no scale can do.
    """

    low: Floats
    high: Floats
    complete: bool
    tied: bool

    @classmethod
    def of(cls, values: Floats, cuts: Iterable[Cut]) -> "Targets":
        """What some cuts require of a column."""
        low, high = np.zeros(values.size), np.ones(values.size)
        complete, tied = True, False
        for given, levels in cuts:
            groups = Groups.consecutive("design", [values.size]) if given is None else given
            size = int(groups.sizes[0])
            if size % levels:
                complete = False
                continue
            rows = groups.members[np.lexsort((values[groups.members], groups.owners))]
            cells = np.arange(rows.size) % size // (size // levels)
            tied |= bool(((np.diff(cells) > 0) & (np.diff(values[rows] / 2) == 0)).any())
            np.maximum.at(low, rows, cells / levels)
            np.minimum.at(high, rows, (cells + 1) / levels)
        return cls(low, high, complete, tied)

    def met_by(self, points: Floats) -> bool:
        """Whether each coordinate is in its interval, by the rule of `cells_of`."""
        lifted = np.minimum(points * (1 + _FLOAT_ROUNDING), BELOW_ONE)
        return bool(((lifted >= self.low) & (lifted < self.high)).all())


def fitted_range(values: Floats, targets: Targets) -> Range | None:
    """A range that meets the targets, or None. A linear one is preferred, and so are round ends."""
    if targets.tied or values.min() == values.max():
        return None
    if values.min() >= 0 and values.max() <= 1 and targets.met_by(UNIT.to_unit(values)):
        return UNIT
    for log in _scales(values):
        scaled = _scaled(values, log)
        if ends := _line_through(scaled, scaled, targets):
            with np.errstate(over="ignore"):
                low, high = (np.exp(ends) if log else 2 * np.array(ends)).tolist()
            for candidate in _rounder(Range(low, high, log), values):
                covers = candidate.low <= values.min() and values.max() <= candidate.high
                usable = covers and (not log or candidate.low > 0)
                if usable and targets.met_by(candidate.to_unit(values)):
                    return candidate
    return None


def fits_before_rounding(values: Floats, targets: Targets, known: Range | None = None) -> bool:
    """Whether values that round to these could meet the targets, on the ``known`` range or any."""
    if any(_digits(value) >= _UNROUNDED_DIGITS for value in values[:9].tolist()):
        return False
    doubt = half_units(values) * (1 - 1e-6)
    least, most = values - doubt, values + doubt
    if known is not None:
        return bool(
            ((known.to_unit(most) >= targets.low) & (known.to_unit(least) < targets.high)).all()
        )
    return any(
        _line_through(_scaled(least, log), _scaled(most, log), targets) for log in _scales(least)
    )


def _scales(values: Floats) -> tuple[bool, ...]:
    return (False, True) if values.min() > 0 else (False,)


def _line_through(least: Floats, most: Floats, targets: Targets) -> tuple[float, float] | None:
    """The ends of a range that puts some value from ``least`` to ``most`` into each target.

    The slack left for the line's intercept is concave in its slope, so bisection finds the most.
    """
    origin, span = float(least.min()), float(most.max() - least.min())
    if not span:
        return None
    least, most = (least - origin) / span, (most - origin) / span
    flattest, steepest = 0.0, 1 / max(float(least.max() - most.min()), 2.0**-10)
    for _ in range(_HALVINGS):
        slope = (flattest + steepest) / 2
        floors, ceilings = targets.low - slope * most, targets.high - slope * least
        if ceilings.min() - floors.max() + (steepest - flattest) < 0:
            return None  # The slack changes no faster than the slope.
        grows = most[floors.argmax()] > least[ceilings.argmin()]
        flattest, steepest = (slope, steepest) if grows else (flattest, slope)
    if ceilings.min() - floors.max() <= _LEAST_SLACK:
        return None
    intercept = float(floors.max() + ceilings.min()) / 2
    slope = max(slope, _LEAST_SLACK)
    return origin - span * intercept / slope, origin + span * (1 - intercept) / slope


def _rounder(fitted: Range, values: Floats) -> Iterator[Range]:
    """Ranges close to a fitted one, those with the fewest digits first, and last itself."""
    if not math.isfinite(fitted.high / 2 - fitted.low / 2) or fitted.low == fitted.high:
        return
    extremes = Decimal(repr(float(values.min()))), Decimal(repr(float(values.max())))
    ends = Decimal(fitted.low), Decimal(fitted.high)
    sizes = extremes if fitted.log else (extremes[1] - extremes[0],) * 2
    for digits, step in itertools.product(range(16), (10, 5)):
        units = [step * Decimal(10) ** (size.adjusted() - digits) for size in sizes]
        for (low, high), ways in ((extremes, (math.floor, math.ceil)), (ends, (round, round))):
            start = float(ways[0](low / units[0]) * units[0])
            end = float(ways[1](high / units[1]) * units[1])
            candidate = Range(start, end, fitted.log)
            if math.isfinite(start) and math.isfinite(end) and _is_snug(candidate, values):
                yield candidate
    yield fitted


def _is_snug(candidate: Range, values: Floats) -> bool:
    """Whether the values reach as far as Latin ones would. Coarse cuts allow far wider ranges."""
    if candidate.low >= candidate.high or (candidate.log and candidate.low <= 0):
        return False
    first, last = candidate.to_unit(np.array([values.min(), values.max()]))
    return bool(last - first >= 1 - 2 / values.size)


def _digits(value: float) -> int:
    return len(Decimal(repr(value)).normalize().as_tuple().digits)


def half_units(values: Floats) -> Floats:
    """The most that rounding may have changed each value: half a unit in its last place.

    The column may have been rounded to a number of decimals, or of significant digits.

    >>> half_units(np.array([0.25, 0.5, 12.0])).tolist()
    [0.005, 0.005, 0.5]
    """
    numbers = [Decimal(repr(value)).normalize() for value in values.tolist()]
    digits = np.array([len(number.as_tuple().digits) for number in numbers])
    magnitudes = np.array([number.adjusted() + 1 for number in numbers])
    finest = (magnitudes - digits).min()
    places = np.where(values == 0, finest, np.maximum(finest, magnitudes - digits.max()))
    return np.asarray(10.0**places / 2)
