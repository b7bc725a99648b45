"""A design in real units."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graticule.algebra.steps.independence import REPLICATE, independent_copies
from graticule.core.arguments import instance
from graticule.core.cells import BELOW_ONE
from graticule.core.claims import Claim, brief
from graticule.core.design import Design, as_design
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, Value, content, locked
from graticule.core.wording import listed, shape_in_words
from graticule.factors.confounding import correlation_remarks
from graticule.factors.constraints.conditions import (
    Constraint,
    all_constraints,
    as_constraints,
    conditions_of,
    name_of,
)
from graticule.factors.kinds import Factor, as_factors
from graticule.factors.real_claims import claiming_only_what_holds, columns_cut


def _as_recorded(values: ArrayLike | None) -> Floats | None:
    try:
        return None if values is None else locked(np.array(values, dtype=np.float64))
    except (TypeError, ValueError):
        raise InvalidArgument(
            f"recorded must be a matrix of numbers, not {values!r:.60}."
        ) from None


def _as_claims(claims: Iterable[Claim]) -> tuple[Claim, ...]:
    return tuple(instance("each dropped claim", claim, Claim) for claim in claims)  # type: ignore[type-abstract]


@attrs.frozen(repr=False)
class Plan(Value):
    """A design with a factor for each column. `assign` makes one, and `write` exports it.

    Attributes
    ----------
    design
        The runs in the unit cube, with a discrete column for each integer or categorical factor.
        Its claims are the guarantees that survive in real units: any that the real values lack
        are taken out of the design that was given.
    factors
        A factor for each column.
    constraints
        What the runs meet: the factors' own constraints, and any that were given. A run that does
        not is refused, unless it is among the ``recorded``.
    constrained
        The names of the factors that appear in the constraints. These are not independent of each
        other, nor spread over their whole ranges.
    dropped
        The claims that were taken out, or narrowed to fewer columns.
    recorded
        The real values of the first runs, a row for each, if they were made before the plan. The
        plan gives them back exactly. The entries of factors that have levels are not used.
    """

    design: Design = attrs.field(converter=as_design)
    factors: tuple[Factor, ...] = attrs.field(converter=as_factors)
    constraints: tuple[Constraint, ...] = attrs.field(
        default=(), converter=as_constraints, kw_only=True
    )
    constrained: tuple[str, ...] = attrs.field(init=False, eq=False)
    dropped: tuple[Claim, ...] = attrs.field(
        default=(), converter=_as_claims, eq=False, kw_only=True
    )
    _recorded: Floats | None = attrs.field(
        default=None,
        converter=_as_recorded,
        eq=lambda values: None if values is None else content(values),
        kw_only=True,
    )
    _values: dict[int, NDArray[Any]] = attrs.field(init=False, factory=dict, eq=False)

    def __attrs_post_init__(self) -> None:
        check_count(self.design, self.factors)
        for factor, levels in zip(self.factors, self.design.levels, strict=True):
            if factor.levels not in (None, levels):
                raise InvalidArgument(
                    f"{factor.name!r} needs a column of {factor.levels} levels. "
                    "assign(design, factors) makes one."
                )

        self._check_recorded()
        object.__setattr__(self, "constraints", all_constraints(self.factors, self.constraints))
        object.__setattr__(self, "constrained", self._check_constraints())
        design = claiming_only_what_holds(self.design, dict(self._read_back()))
        lost = [claim for claim in self.design.claims if claim not in design.claims]
        object.__setattr__(self, "design", design)
        object.__setattr__(self, "dropped", (*self.dropped, *lost))

    def _check_constraints(self) -> tuple[str, ...]:
        """Refuse a run that is not feasible, and give the names of the factors that took part."""
        named: set[int] = set()
        made = 0 if self._recorded is None else len(self._recorded)
        for condition in conditions_of(self.factors, self.constraints):
            if not (meets := condition.holds(self._real, self.design.runs)[made:]).all():
                raise InvalidArgument(
                    f"run {made + meets.argmin()} does not meet the constraint {condition}. "
                    "assign(design, factors, constraints=...) makes every run feasible."
                )
            named |= condition.columns
        return tuple(self.factors[column].name for column in sorted(named))

    def _check_recorded(self) -> None:
        if (recorded := self._recorded) is None:
            return
        runs, factors = self.design.points.shape
        if recorded.shape[1:] != (factors,) or not 0 < len(recorded) <= runs:
            raise InvalidArgument(
                f"recorded must have {factors} columns and 1 to {runs} rows, not the shape "
                f"{recorded.shape}."
            )
        points = self.design.points[: len(recorded)]
        for factor, values, own in zip(self.factors, recorded.T, points.T, strict=True):
            if factor.levels is None and not np.all(
                np.isclose(factor.to_unit(values), own, 0, 1e-9)
                | np.isclose(factor.to_real(own), values, 1e-12, 0)
            ):
                raise InvalidArgument(
                    f"the recorded values of {factor.name!r} are not those of the design's runs."
                )

    def _read_back(self) -> Iterator[tuple[int, Floats | None]]:
        """For each factor without levels, its real values mapped back to the unit interval."""
        for column, factor in enumerate(self.factors):
            if factor.levels is None and self.design.claims:
                # A column with no finite value at some run is refused by `columns`.
                with suppress(InvalidArgument):
                    yield column, factor.to_unit(self._real(column)) if factor.invertible else None

    def _real(self, column: int) -> NDArray[Any]:
        """A factor's values. They are kept, because a distribution's quantiles can be slow."""
        if column not in self._values:
            factor = self.factors[column]
            values = factor.to_real(self.design.points[:, column])
            if self._recorded is not None and factor.levels is None:
                values[: len(self._recorded)] = self._recorded[:, column]
            self._values[column] = values
        return self._values[column]

    @property
    def recorded(self) -> Floats | None:
        """A copy of the values that were given for the first runs, if any were."""
        return None if self._recorded is None else self._recorded.copy()

    def as_made(self) -> "Plan":
        """The same plan with every run `recorded`, so that no search or rounding changes it."""
        values = [
            self._real(column) if factor.levels is None else self.design.points[:, column]
            for column, factor in enumerate(self.factors)
        ]
        return attrs.evolve(self, recorded=np.column_stack(values))

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The guarantees that hold in real units, each factor being cut on its own scale."""
        return self.design.claims

    def columns(self) -> dict[str, NDArray[Any]]:
        """Run ids, then slice, layer or batch labels (all from 0), then each factor's values."""
        columns = label_columns(self.design)
        for column, factor in enumerate(self.factors):
            if factor.name in columns:
                raise InvalidArgument(
                    f"a factor is named {factor.name!r}, like this design's column of "
                    f"{factor.name} numbers. Rename the factor."
                )
            columns[factor.name] = self._real(column).copy()
        return columns

    def remarks(self) -> Iterator[str]:
        """What the claims mean for each factor that is not simply a range cut into equal cells.

        A strong correlation of two factors is remarked on too.
        """
        for condition, constraint in zip(
            conditions_of(self.factors, self.constraints), self.constraints, strict=True
        ):
            by_all = self._recorded is None or condition.holds(self._real, self.design.runs).all()
            yield f"every {'run' if by_all else 'new run'} meets {name_of(constraint)}"
        cut = {column for claim in self.claims for column in columns_cut(self.design, claim)}
        unclaimed = [f.name for at, f in enumerate(self.factors) if at not in cut]
        if unclaimed := [name for name in self.constrained if name in unclaimed]:
            yield f"no claim is made about {listed(unclaimed)}, because of the constraints"
        for column, (factor, levels) in enumerate(
            zip(self.factors, self.design.levels, strict=True)
        ):
            said = list(factor.remarks())
            if not factor.invertible:
                said.append("shares values among cells, so no claim about it survives")
            if factor.levels is None and np.ptp(self.design.points[:, column]) == BELOW_ONE:
                said.append("reaches both ends of its range")
            if factor.levels is None and levels is not None:
                centres = factor.to_real((np.arange(min(levels, 13)) + 0.5) / levels)
                shown = f", {brief([f'{value:.6g}' for value in centres])}" * (levels < 13)
                said.append(f"takes the centres of {levels} cells{shown}")
            if said:
                yield f"{factor.name} {'; '.join(said)}"
        free = (pair for pair in enumerate(self.factors) if pair[1].name not in self.constrained)
        yield from correlation_remarks(self.design, {at: factor.name for at, factor in free})

    def _further_fields(self) -> dict[str, Any]:
        """What a saved file needs beside the design and the factors."""
        for function in (each for each in self.constraints if callable(each)):
            raise InvalidArgument(
                f"a file cannot hold the function {name_of(function)}. Give it as a text, or save "
                "Plan(plan.design, plan.factors), which has the same runs without it."
            )
        fields = {
            "constraints": self.constraints or None,
            "dropped": self.dropped or None,
            "recorded": self._recorded,
        }
        return {name: value for name, value in fields.items() if value is not None}

    def _heading(self) -> str:
        return f"Plan: {shape_in_words(self.design.runs, self.design.factors)}"

    def _guarantees(self) -> list[str]:
        names = [factor.name for factor in self.factors]
        claims = [claim.describe(names) for claim in self.claims] or ["nothing is claimed"]
        dropped = [
            f"(dropped, since the real values lack it: {claim.describe(names)})"
            for claim in self.dropped
        ]
        return [*claims, *dropped, *(f"({remark})" for remark in self.remarks())]

    def __repr__(self) -> str:
        return "\n  ".join([f"{self._heading()}. In real units:", *self._guarantees()])

    def _repr_html_(self) -> str:
        from graticule.display.markup import table_html
        from graticule.display.run_tables import runs_html, shown_runs

        shown = shown_runs(self.design.runs)
        columns = [
            (name, [f"{cell:.6g}" if isinstance(cell, float) else cell for cell in values[:shown]])
            for name, values in self.columns().items()
        ]
        guarantees = table_html("In real units", [], zip(self._guarantees()))
        return runs_html(self._heading(), columns, self.design.runs) + guarantees


def label_columns(design: Design, taken: Iterable[str] = ()) -> dict[str, NDArray[Any]]:
    """The columns that start every export: run ids, and a label for each kind of group.

    A grouping named "run", or like a column in ``taken``, gets "group" after its name. So does
    "replicate", unless its sets are independent, which is what that heading tells a reader.
    """
    columns, labels, reserved = {"run": np.arange(design.runs)}, design.labels(), {"run", *taken}
    if REPLICATE in labels and independent_copies(design) is None:
        reserved.add(REPLICATE)
    for name, values in labels.items():
        heading = name
        while heading in reserved or (heading != name and heading in labels | columns):
            heading += " group"
        columns[heading] = values
    return columns


def check_count(design: Design, factors: Sequence[Factor]) -> None:
    """Refuse factors that are not one for each column."""
    if len(factors) != design.factors:
        raise InvalidArgument(
            f"the design has {design.factors} columns, so it takes as many factors, "
            f"not {len(factors)}."
        )
