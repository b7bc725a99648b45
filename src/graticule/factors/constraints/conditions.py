"""Constraints as users give them, and whether runs meet them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs
import numpy as np

from graticule.core.arguments import is_list
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats
from graticule.factors.kinds import Constant, Factor, as_text

if TYPE_CHECKING:
    from graticule.factors.constraints.formulas import Formula, Linear, Truths, Values

Constraint: TypeAlias = str | Callable[[Mapping[str, Any]], bool]
"""A text such as ``"a <= b"``, or a function from a run's values, by name, to True or False."""


def as_constraints(given: Constraint | Iterable[Constraint]) -> tuple[Constraint, ...]:
    """One constraint or several, as a tuple without repeats."""
    listed: list[Constraint] = []
    for each in given if is_list(given) and not callable(given) else [given]:
        if not isinstance(each, str) and not callable(each):
            raise InvalidArgument(
                "a constraint must be a text such as 'a <= b', or a function of a run, "
                f"not {each!r:.60}."
            )
        if (tidy := each if callable(each) else as_text("a constraint", each)) not in listed:
            listed.append(tidy)
    return tuple(listed)


def all_constraints(
    factors: Iterable[Factor], others: Constraint | Iterable[Constraint] = ()
) -> tuple[Constraint, ...]:
    """The factors' own constraints, and then ``others``."""
    own = (text for factor in factors for text in factor.constraints)
    return as_constraints([*own, *as_constraints(others)])


def with_constraints(factors: Sequence[Factor], texts: Iterable[str]) -> tuple[Factor, ...]:
    """The factors, with any of ``texts`` that they lack added to the last one's constraints."""
    *others, last = factors
    new = all_constraints(factors, texts)[len(all_constraints(factors)) :]
    return *others, attrs.evolve(last, constraints=(*last.constraints, *map(str, new)))


def constrained_columns(factors: Sequence[Factor]) -> set[int]:
    """The factors that the factors' own constraints name."""
    conditions = conditions_of(factors, all_constraints(factors))
    return {column for condition in conditions for column in condition.columns}


def name_of(constraint: Constraint) -> str:
    """A constraint's text, or a call of its function."""
    if isinstance(constraint, str):
        return constraint
    return f"{getattr(constraint, '__name__', type(constraint).__name__)}(run)"


class Predicate:
    """A user's function of a run. The factors that it names are those that it has looked up."""

    linear: Sequence[Linear] = ()
    is_linear = False

    def __init__(
        self, function: Callable[[Mapping[str, Any]], bool], factors: Sequence[Factor]
    ) -> None:
        self._function, self._factors = function, factors
        self._by_name = {factor.name: column for column, factor in enumerate(factors)}
        self.columns: set[int] = set()

    def __str__(self) -> str:
        return name_of(self._function)

    def holds(self, values: Values, runs: int) -> Truths:
        """Whether each run meets it."""

        @functools.cache
        def listed(name: str) -> list[Any]:
            column = self._by_name[name]
            if not isinstance(self._factors[column], Constant):
                self.columns.add(column)
            return list(np.broadcast_to(values(column), runs).tolist())

        return np.array([self._of(_Run(self._by_name, listed, run)) for run in range(runs)], bool)

    def _of(self, run: Mapping[str, Any]) -> bool:
        try:
            answer = self._function(run)
        except KeyError as error:
            raise InvalidArgument(
                f"{self} looked up {error!s:.60}, and the factors are {list(run)!r:.200}."
            ) from error
        if not isinstance(answer, bool | np.bool_):
            raise InvalidArgument(
                f"{self} is a constraint, so it must return True or False, not {answer!r:.60}."
            )
        return bool(answer)


class _Run(Mapping[str, Any]):
    """One run's values, which are fetched only when they are looked up."""

    def __init__(self, names: Mapping[str, int], column: Callable[[str], list[Any]], run: int):
        self._names, self._column, self._run = names, column, run

    def __getitem__(self, name: str) -> Any:
        return self._column(name)[self._run]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


Condition: TypeAlias = "Formula | Predicate"
"""A constraint that has been matched to its factors."""


def conditions_of(factors: Sequence[Factor], constraints: Iterable[Constraint]) -> list[Condition]:
    """Each constraint, ready to be checked."""
    return [_condition(each, factors) for each in constraints]


def _condition(constraint: Constraint, factors: Sequence[Factor]) -> Condition:
    if not isinstance(constraint, str):
        return Predicate(constraint, factors)
    from graticule.factors.constraints.formulas import Formula  # Most plans need no parser.

    return Formula(constraint, factors)


def values_at(factors: Sequence[Factor], points: Floats, columns: Sequence[int]) -> Values:
    """The real values of ``points``, which has some ``columns``. Other factors are at medians."""
    own = dict(zip(columns, points.T, strict=True))
    return functools.cache(lambda column: factors[column].to_real(own.get(column, [0.5])))
