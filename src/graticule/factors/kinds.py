"""Factors: each maps a design's coordinates in [0, 1) to real values, and back."""

import math
import numbers
import unicodedata
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graticule.core.arguments import as_flag, instance, is_list
from graticule.core.cells import BELOW_ONE, cells_of, place
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, Integers, Value
from graticule.factors.steps import Steps

MAX_VALUES = 2**32
"""The most values of an integer factor."""

_ROUNDING = 2.0**-50
_EXACT_INTEGERS = 2**53
_FINEST_STEP = 2.0**-44

RARELY_GIVEN = {"rarely given": True}
"""The metadata of a field that a factor's repr leaves out while it has its default."""


def as_text(what: str, text: object) -> str:
    """Text as every file format can hold it: composed, on one line, with single spaces."""
    tidy = " ".join(unicodedata.normalize("NFC", instance(what, text, str)).split())
    if any(
        unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" for letter in tidy
    ):
        raise InvalidArgument(f"{what} must not hold control characters, as {tidy!r:.60} does.")
    return tidy


def _as_name(name: str) -> str:
    if tidy := as_text("a factor's name", name):
        return tidy
    raise InvalidArgument("a factor's name must not be empty.")


def _as_unit(unit: str) -> str:
    return as_text("a factor's unit", unit)


def as_real(value: float) -> float:
    """A finite number as a float."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not abs(value) < 1e308:
        raise InvalidArgument(f"expected a finite number, not {value!r:.60}.")
    return float(value)


def _as_integer(value: float) -> int:
    number = as_real(value)
    if not number.is_integer() or abs(number) >= _EXACT_INTEGERS:
        raise InvalidArgument(
            f"an integer factor's ends and step must be whole numbers under 2^53, not {value!r}."
        )
    return int(number)


def _as_category(value: object) -> str | int | float:
    if isinstance(value, str | bool | np.bool_):
        if text := as_text("a level", str(value)):
            return text
        raise InvalidArgument("a level must not be empty.")
    if not isinstance(value, numbers.Real):
        raise InvalidArgument(f"a level must be a text or a number, not {value!r:.60}.")
    return int(value) if isinstance(value, numbers.Integral) else as_real(float(value))


def _as_categories(values: Iterable[str | float]) -> tuple[str | int | float, ...]:
    if not is_list(values) or isinstance(values, set | frozenset):
        raise InvalidArgument(f"values must be a list of levels in order, not {values!r:.60}.")
    return tuple(map(_as_category, values))


def _as_texts(texts: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(as_text("a constraint", text) for text in (texts if is_list(texts) else [texts]))


def _as_log(log: bool) -> bool:
    return as_flag("log", log)


def _as_ends(ends: bool) -> bool:
    return as_flag("ends", ends)


@attrs.frozen(repr=False)
class Factor(Value, ABC):
    """An input: `Continuous`, `Integer`, `Categorical`, `Constant` or `Distributed`.

    Attributes
    ----------
    name, unit
        Any texts. Each factor of a plan has a name of its own.
    ends
        Whether `assign` puts a run at each end of its range.
    constraints
        Texts such as ``"a <= b"``, which `assign` adds to its own ``constraints``. That is how a
        factor table passes on its constraints. They are ignored when two factors are compared.
    """

    name: str = attrs.field(converter=_as_name)
    unit: str = attrs.field(default="", converter=_as_unit, kw_only=True)
    ends: bool = attrs.field(default=False, converter=_as_ends, kw_only=True, metadata=RARELY_GIVEN)
    constraints: tuple[str, ...] = attrs.field(
        default=(), converter=_as_texts, eq=False, kw_only=True, metadata=RARELY_GIVEN
    )

    def __repr__(self) -> str:
        fields = sorted(attrs.fields(type(self)), key=lambda field: bool(field.metadata))
        shown = (
            f"{field.name}={getattr(self, field.name)!r}"
            for field in fields
            if field.init and not (field.metadata and getattr(self, field.name) == field.default)
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    @property
    def steps(self) -> Steps | None:
        """Its values, if they are at equal steps."""
        return None

    @property
    def levels(self) -> int | None:
        """How many equally likely values it takes, or None if it is not of that kind."""
        return None if (steps := self.steps) is None or steps.log else steps.size

    @property
    def invertible(self) -> bool:
        """Whether a point's cell can be recovered from its real value."""
        return self.steps is None or not self.steps.log

    @property
    def bounds(self) -> tuple[float, float]:
        """The least and the most that a value can be, unless it is one of a list."""
        return -math.inf, math.inf

    def remarks(self) -> Iterator[str]:
        """What a plan says of it, unless it is simply a range cut into equal cells."""
        if self.levels is not None:
            yield f"has {self.levels} levels"
        if (steps := self.steps) is not None and steps.step != 1:
            last = steps.at(np.array([steps.size - 1]))[0]
            yield f"goes from {steps.low:.15g} to {last:.15g} in steps of {steps.step:.15g}"
        if getattr(self, "log", False):
            yield f"is {'cut' if steps is None else 'spread'} on the log scale"

    def to_real(self, points: ArrayLike) -> NDArray[Any]:
        """The value at each coordinate in [0, 1), one by one. `assign` also balances levels."""
        unit = self._numbers(points)
        self._refuse(~((unit >= 0) & (unit < 1)), unit, "is not a coordinate in [0, 1)")
        return self._to_real(unit)

    @abstractmethod
    def _to_real(self, points: Floats) -> NDArray[Any]: ...

    @abstractmethod
    def to_unit(self, values: ArrayLike) -> Floats:
        """The coordinate in [0, 1) of each real value. A level gives the centre of its cell."""

    def coordinates_of(self, values: Floats) -> Floats:
        """Like `to_unit`, but clipped to the range, and never rounded up to a cell's edge."""
        return self.to_unit(np.clip(values, *self.bounds))

    def _to_unit_by_steps(self, steps: Steps, values: ArrayLike, what: str) -> Floats:
        real = self._numbers(values)
        index, allowed = steps.nearest(real)
        self._refuse(~allowed, real, f"is not {what}")
        return steps.centre(index)

    def _check_scale(self, log: bool, low: float) -> None:
        if log and low <= 0:
            raise InvalidArgument(
                f"{self.name!r} is on a log scale, so low must be above 0, not {low:g}."
            )

    def _numbers(self, values: ArrayLike) -> Floats:
        try:
            return np.array(values, dtype=np.float64, ndmin=1)
        except (TypeError, ValueError, OverflowError):
            raise InvalidArgument(f"{self.name!r} takes numbers, not {values!r:.60}.") from None

    def _refuse(self, wrong: NDArray[np.bool_], values: NDArray[Any], why: str) -> None:
        if wrong.any():
            raise InvalidArgument(f"{self.name!r}: {values[wrong].tolist()[0]!r:.60} {why}.")


def _hint(low: float, high: float) -> str:
    return " Constant(name, value) is a factor with one value." * (low == high)


@attrs.frozen(repr=False)
class Continuous(Factor):
    """Any value from ``low`` to ``high``, or those at equal steps between them.

    Parameters
    ----------
    name, unit, ends, constraints
        As for every `Factor`.
    low, high
        The ends of its range.
    log
        Whether its values are spread evenly on a log scale.
    step
        If given, its values are ``low``, ``low + step`` and so on, as far as ``high`` allows.

    Raises
    ------
    InvalidArgument
        If the range is empty, or does not suit the scale or the step.

    See Also
    --------
    Integer, Distributed, Constant, assign

    Examples
    --------
    >>> import graticule as gr
    >>> gr.Continuous("leak rate", 0.0001, 1, log=True).to_real([0, 0.5])
    array([0.0001, 0.01  ])
    >>> gr.Continuous("thickness", 1, 5, step=0.5).to_real([0, 0.4, 0.99])
    array([1. , 2.5, 5. ])
    """

    low: float = attrs.field(converter=as_real)
    high: float = attrs.field(converter=as_real)
    log: bool = attrs.field(default=False, converter=_as_log, kw_only=True)
    step: float | None = attrs.field(
        default=None,
        converter=attrs.converters.optional(as_real),
        kw_only=True,
        metadata=RARELY_GIVEN,
    )

    def __attrs_post_init__(self) -> None:
        self._check_scale(self.log, self.low)
        if not (self.low < self.high and 0 < self._span[1] - self._span[0] < math.inf):
            raise InvalidArgument(
                f"{self.name!r} must have low below high, by a finite amount; "
                f"got low {self.low:g} and high {self.high:g}.{_hint(self.low, self.high)}"
            )
        finest = _FINEST_STEP * max(abs(self.low), abs(self.high))
        if (steps := self.steps) and not (steps.step > finest and 1 < steps.size <= MAX_VALUES):
            raise InvalidArgument(
                f"{self.name!r} needs a step that gives 2 to 2^32 distinct values from "
                f"{self.low:.15g} to {self.high:.15g}, not {self.step:g}."
            )

    @property
    def bounds(self) -> tuple[float, float]:
        """Low and high."""
        return self.low, self.high

    @property
    def steps(self) -> Steps | None:
        """Its values, if it has a step."""
        return None if self.step is None else Steps(self.low, self.high, self.step, self.log)

    @property
    def _span(self) -> tuple[float, float]:
        return (math.log10(self.low), math.log10(self.high)) if self.log else (self.low, self.high)

    def _to_real(self, points: Floats) -> Floats:
        if self.steps:
            return self.steps.to_real(points)
        start, end = self._span
        scaled = start + points * (end - start)
        values: Floats = np.clip(10**scaled if self.log else scaled, self.low, self.high)
        values[points == 0], values[points == BELOW_ONE] = self.bounds
        return values

    def to_unit(self, values: ArrayLike) -> Floats:
        """The coordinate of each value. One within float rounding of a cell's edge is on it."""
        span = f"{self.low:.15g} to {self.high:.15g}"
        if self.steps:
            what = f"one of its steps of {self.step:.15g} from {span}"
            return self._to_unit_by_steps(self.steps, values, what)
        real = self._numbers(values)
        inside = (real >= self.low) & (real <= self.high)
        self._refuse(~inside, real, f"is outside its range, {span}")
        return self._scaled(real, _ROUNDING * (max(map(abs, self._span)) + self.log))

    def coordinates_of(self, values: Floats) -> Floats:
        """Like `to_unit`, but clipped to the range, and never rounded up to a cell's edge."""
        return self._scaled(np.clip(values, self.low, self.high), 0)

    def _scaled(self, real: Floats, lift: float) -> Floats:
        start, end = self._span
        scaled = np.log10(real) if self.log else real
        return np.clip((scaled - start + lift) / (end - start), 0, BELOW_ONE)


@attrs.frozen(repr=False)
class Integer(Factor):
    """The whole numbers from ``low`` to ``high``, both included.

    Parameters
    ----------
    name, unit, ends, constraints
        As for every `Factor`.
    low, high
        The ends of its range.
    log
        Whether they are spread on a log scale, so that 8 to 15 are as likely as 16 to 31. Its
        values are then not equally likely levels, and no claim about it survives.
    step
        How far each value is from the next.

    Raises
    ------
    InvalidArgument
        If it would have fewer than 2 values or more than 2^32, or a log scale through 0.

    See Also
    --------
    Continuous, Categorical, assign

    Examples
    --------
    >>> import graticule as gr
    >>> gr.Integer("racks", 2, 8).levels
    7
    >>> gr.Integer("width", 8, 511, log=True).to_real([0, 0.5, 0.999])
    array([  8,  64, 509])
    """

    low: int = attrs.field(converter=_as_integer)
    high: int = attrs.field(converter=_as_integer)
    log: bool = attrs.field(default=False, converter=_as_log, kw_only=True, metadata=RARELY_GIVEN)
    step: int = attrs.field(default=1, converter=_as_integer, kw_only=True, metadata=RARELY_GIVEN)

    def __attrs_post_init__(self) -> None:
        self._check_scale(self.log, self.low)
        if not 0 < self.high - self.low < MAX_VALUES:
            raise InvalidArgument(
                f"{self.name!r} must have low below high, by less than 2^32; "
                f"got low {self.low} and high {self.high}.{_hint(self.low, self.high)}"
            )
        if not 0 < self.step <= self.high - self.low:
            raise InvalidArgument(
                f"{self.name!r} needs a step from 1 to {self.high - self.low}, not {self.step}."
            )

    @property
    def bounds(self) -> tuple[float, float]:
        """Low and high."""
        return self.low, self.high

    @property
    def steps(self) -> Steps:
        """Its values."""
        return Steps(self.low, self.high, self.step, self.log)

    def _to_real(self, points: Floats) -> Integers:
        return self.steps.to_real(points)

    def to_unit(self, values: ArrayLike) -> Floats:
        """The middle of the coordinates that give each value."""
        what = f"a whole number from {self.low} to {self.high}"
        what += f" in steps of {self.step}" * (self.step > 1)
        return self._to_unit_by_steps(self.steps, values, what)


@attrs.frozen(repr=False)
class Categorical(Factor):
    """One of a list of texts or numbers.

    Parameters
    ----------
    name, unit, constraints
        As for every `Factor`.
    values
        Its levels: two or more, all different. They are equally likely.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.Categorical("diffuser", ["north", "centre", "south"]).to_real([0.9, 0.1]).tolist()
    ['south', 'north']
    """

    values: tuple[str | int | float, ...] = attrs.field(converter=_as_categories)

    def __attrs_post_init__(self) -> None:
        if len(self.values) < 2:
            raise InvalidArgument(f"{self.name!r} needs two levels or more, not {self.values}.")
        for spellings in (self.values, map(str, self.values)):
            ((commonest, times),) = Counter(spellings).most_common(1)
            if times > 1:
                raise InvalidArgument(f"{self.name!r} lists the level {commonest!r:.60} twice.")

    @property
    def levels(self) -> int:
        """How many values it takes."""
        return len(self.values)

    def _to_real(self, points: Floats) -> NDArray[Any]:
        has_text = any(isinstance(value, str) for value in self.values)
        levels = np.array(self.values, object if has_text else None)
        if tuple(levels.tolist()) != self.values:  # Large whole numbers, rounded to floats.
            levels = np.array(self.values, object)
        return levels[cells_of(points, self.levels)]

    def to_unit(self, values: ArrayLike) -> Floats:
        """The centre of each level's cell."""
        given = np.array(values, dtype=object, ndmin=1)
        index = {value: level for level, value in enumerate(self.values)}
        cells = np.array([index.get(value, -1) for value in given.flat]).reshape(given.shape)
        self._refuse(cells < 0, given, f"is not one of its levels, {list(self.values)!r:.200}")
        return place(cells, self.levels)


@attrs.frozen(repr=False)
class Constant(Categorical):
    """A setting that is the same in every run, and is written out with the factors that vary.

    Parameters
    ----------
    name, unit, constraints
        As for every `Factor`.
    value
        A number or a text.

    See Also
    --------
    assign : Takes a design with or without columns for the constants.

    Examples
    --------
    >>> import graticule as gr
    >>> factors = [gr.Continuous("speed", 1, 2), gr.Constant("passes", 3)]
    >>> gr.assign(gr.latin_hypercube(2, 1), factors).columns()["passes"]
    array([3, 3])
    """

    value: str | int | float = attrs.field(converter=_as_category)
    values: tuple[str | int | float, ...] = attrs.field(init=False, eq=False)

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "values", (self.value,))

    def remarks(self) -> Iterator[str]:
        """Its value."""
        yield f"is {self.value} in every run"


def as_factors(factors: Iterable[Factor]) -> tuple[Factor, ...]:
    """One or more factors with distinct names, as a tuple."""
    hint = "Make them with Continuous, Integer, Categorical or Distributed, or with read_factors."
    if not is_list(factors) or not (listed := tuple(factors)):
        raise InvalidArgument(f"factors must be a list of factors, not {factors!r:.60}. {hint}")
    names = Counter(instance("each factor", factor, Factor, hint).name for factor in listed)  # type: ignore[type-abstract]
    ((commonest, times),) = names.most_common(1)
    if times > 1:
        raise InvalidArgument(f"{times} factors are named {commonest!r:.60}.")
    return listed
