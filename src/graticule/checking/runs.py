"""Bring a design, plan, table or array to one form for checking, and note what is assumed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.checking.coding import (
    Coded,
    as_matrix,
    code_column,
    consecutive_symbols,
    has_few_values,
    in_cube,
    mostly_repeats,
)
from graticule.checking.legend import Legend, Scale, Symbols
from graticule.checking.ranges import UNIT, Cut, Range, Targets, fits_before_rounding, fitted_range
from graticule.core.arguments import is_list
from graticule.core.cells import cells_of_centres
from graticule.core.claims import Claim
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.real_units import FactorLike, PlanLike, is_plan
from graticule.core.values import Floats
from graticule.core.wording import ColumnNames

GIVE_FACTORS = "give the factors (factors=, or --factors)"
FEWEST_TELLING_RUNS = 4
"""Any three distinct values are Latin on some range, so a range that fits them shows nothing."""

_MOST_RANGES_SHOWN = 40

Cuts: TypeAlias = Mapping[int, Sequence[Cut]]
Checkable: TypeAlias = ArrayLike | Design | PlanLike
"""A design, a plan, a table, or an array with a row for each run."""


@attrs.frozen(eq=False)
class Runs:
    """Points in the unit cube, with what is known and what is assumed of them.

    Attributes
    ----------
    design
        The design that has exactly these points, if there is one.
    values
        The numbers as they were given, where ranges had to be assumed.
    assumed
        The range that is assumed for each column in real units.
    unit
        The columns that lie in [0, 1], and are taken for coordinates.
    """

    points: Floats
    levels: tuple[int | None, ...]
    legend: Legend
    groups: tuple[Groups, ...] = ()
    design: Design | None = None
    values: Floats = attrs.field(default=attrs.Factory(lambda self: self.points, takes_self=True))
    assumed: Mapping[int, Range] = attrs.field(factory=dict)
    unit: tuple[int, ...] = ()

    def cuts(self, claims: Iterable[Claim]) -> Cuts:
        """How some claims cut each column."""
        runs, factors = self.points.shape
        cuts = defaultdict(list)
        for claim in claims:
            for inner, size, groups in claim.scopes(runs):
                for column, levels in inner.cuts(size, factors):
                    cuts[column].append(Cut(groups, levels))
        return cuts

    def fitted(self, *choices: Iterable[Claim]) -> "Runs":
        """The same runs, with each assumed range fitted to the first set of claims it can meet."""
        if not self.assumed:
            return self
        ranges, all_cuts = {}, [self.cuts(claims) for claims in choices]
        for column, otherwise in self.assumed.items():
            values = self.values[:, column]
            targets = (Targets.of(values, cuts[column]) for cuts in all_cuts if column in cuts)
            fits = (
                otherwise
                if not each.complete and each.met_by(self.points[:, column])
                else fitted_range(values, each)
                for each in targets
            )
            ranges[column] = next(filter(None, fits), otherwise)
        return self.on(ranges)

    def on(self, ranges: Mapping[int, Range]) -> "Runs":
        """With these ranges assumed."""
        points, scales = self.points.copy(order="F"), list(self.legend.scales)
        for column, assumed in ranges.items():
            points[:, column], scales[column] = assumed.to_unit(self.values[:, column]), assumed
        return attrs.evolve(
            self,
            points=points,
            legend=attrs.evolve(self.legend, scales=tuple(scales)),
            assumed=dict(sorted({**self.assumed, **ranges}.items())),
            unit=tuple(column for column in self.unit if column not in ranges),
        )

    def on_narrower_ranges(self) -> "Runs":
        """The same runs, with ranges fitted to `unit` columns that look like small real values.

        They look so if one leaves two or more cells empty at its ends, and fitted ranges make them
        all Latin.
        """
        runs = len(self.points)
        spans = (np.ptp(np.floor(self.points[:, column] * runs)) + 1 for column in self.unit)
        if runs < FEWEST_TELLING_RUNS or min(spans, default=runs) > runs - 2:
            return self
        ranges = {}
        for column in self.unit:
            values = self.values[:, column]
            if not (found := fitted_range(values, Targets.of(values, [Cut(None, runs)]))):
                return self
            ranges[column] = found
        return self.on(ranges)

    def in_doubt(self, claim: Claim) -> list[int]:
        """The columns in which another range or distribution might change a claim's counts."""
        cuts = self.cuts([claim]) if self.assumed else {}
        doubted = []
        for column in filter(cuts.__contains__, self.assumed):
            targets = Targets.of(self.values[:, column], cuts[column])
            if not (targets.tied or (targets.complete and targets.met_by(self.points[:, column]))):
                doubted.append(column)
        return doubted

    def spoilt_by_rounding(self, claim: Claim) -> list[int]:
        """The columns without ties that break a claim, but may have kept it before rounding."""
        return self._spoilt(claim, range(len(self.levels)), tied=False)

    def _spoilt(self, claim: Claim, among: Iterable[int], *, tied: bool) -> list[int]:
        given = sorted({*self.assumed, *self.unit}.intersection(among))
        cuts, spoilt = self.cuts([claim] if given else []), []
        for column in filter(cuts.__contains__, given):
            values = self.values[:, column]
            targets = Targets.of(values, cuts[column])
            known = None if column in self.assumed else UNIT
            if targets.tied == tied and not targets.met_by(self.points[:, column]):
                spoilt += [column] * fits_before_rounding(values, targets, known)
        return spoilt

    @property
    def assumption(self) -> str:
        """A sentence that names the assumed ranges, or nothing if there are none."""
        if not self.assumed:
            return ""
        said = [f"{self.legend.columns([at])} {each}" for at, each in self.assumed.items()]
        if (more := len(said) - _MOST_RANGES_SHOWN) > 0:
            said[_MOST_RANGES_SHOWN:] = [f"and {more:,} more"]
        return f"these ranges are assumed: {', '.join(said)}. For the true ones, {GIVE_FACTORS}"

    def unit_assumption(self, columns: Iterable[int]) -> str:
        """A sentence that says which of ``columns`` are taken for coordinates, if any is."""
        if not (taken := [column for column in dict.fromkeys(columns) if column in self.unit]):
            return ""
        names = self.legend.columns(taken)
        return f"the range 0 to 1 is assumed for {names}. For another, {GIVE_FACTORS}"

    def repeats_from_rounding(self, claim: Claim, blamed: Iterable[int]) -> str:
        """A sentence on the ``blamed`` columns whose repeated values may only have been rounded."""
        if not (columns := self._spoilt(claim, blamed, tied=True)):
            return ""
        return (
            f"the repeated values of {self.legend.columns(columns)} may have been distinct before "
            "rounding. To settle it, export more digits"
        )

    @property
    def unlikely_factors(self) -> str:
        """A sentence on a table's columns that are constant, or number the runs of an array."""
        if self.legend.lines is None and self.legend.names is None:
            return ""
        runs, scales = len(self.points), self.legend.scales
        guessed = [at for at, scale in enumerate(scales) if isinstance(scale, Symbols)]
        counts = {at: np.unique(self.points[:, at]).size for at in guessed}
        is_array = any(1 < count <= runs / 2 for count in counts.values())
        odd = [at for at, count in counts.items() if count == 1 or (is_array and count == runs)]
        if not odd or runs == 1:
            return ""
        return (
            f"{self.legend.columns(odd)} may be bookkeeping, having one value or a new one in "
            "every run. Leave out what is not a factor (of a file, with ignore= or --ignore)"
        )


class TableLike(Protocol):
    """A table that knows its own names, labels and factors, such as a `Table`."""

    @property
    def names(self) -> tuple[str, ...]:
        """The names of its columns."""

    def usual_claims(self) -> tuple[Claim, ...]:
        """The claims that its label columns imply."""

    def to_plan(self) -> PlanLike | Design:
        """Its runs as a plan or, if it has no factors, as a design."""

    def _as_runs(self) -> Runs: ...


def is_table(value: object) -> TypeGuard[TableLike]:
    """Whether a value is a `TableLike`."""
    return hasattr(type(value), "_as_runs")


def names_of(source: object) -> ColumnNames:
    """The names of a plan's factors or a table's columns."""
    if is_plan(source):
        return tuple(factor.name for factor in source.factors)
    return source.names if is_table(source) else None


def legend_of(source: Checkable, coded: Coded) -> Legend:
    """The names and written symbols of an array that `code` has read."""
    if is_table(source):
        own = source._as_runs().legend
        return (
            own if own.levels == coded.levels else attrs.evolve(own, levels=coded.levels, scales=())
        )
    if isinstance(source, Design) or not any(coded.levels):
        return Legend(levels=coded.levels)
    return Legend(
        levels=coded.levels,
        scales=tuple(map(_written, as_matrix(source).T, coded.points.T, coded.levels)),
    )


def _written(values: Floats, points: Floats, levels: int | None) -> Symbols | None:
    """The values of a column's levels, if they were written as whole numbers."""
    if levels is None or levels > values.size or (values % 1).any():
        return None
    symbols = np.arange(levels) + values[0] - int(points[0] * levels)
    symbols[cells_of_centres(points, levels)] = values
    return Symbols(symbols)


def runs_of(source: Checkable, factors: Iterable[FactorLike] | None = None) -> Runs:
    """Anything that can be checked. With ``factors`` it is an array in their real units."""
    if factors is not None:
        return _in_units(source, factors)
    if is_plan(source):
        return _of_plan(source)
    if isinstance(source, Design):
        legend = Legend(levels=source.levels)
        return Runs(source.points, source.levels, legend, source.groups, source)
    if is_table(source):
        return source._as_runs()
    headings = tuple(getattr(source, "columns", ()))  # A data frame's.
    named = headings and all(isinstance(heading, str) for heading in headings)
    return of_values(as_matrix(source), Legend(headings if named else None))


def of_values(
    values: Floats,
    legend: Legend,
    groups: tuple[Groups, ...] = (),
    wanted: Sequence[int | None] | None = None,
) -> Runs:
    """Numbers of unknown kind. ``wanted`` are the levels that a claim will cut them into."""
    if wanted is None and (coded := consecutive_symbols(values)):
        counts = [count or 1 for count in coded.levels]
        ranges = list(
            zip((values[0] - coded.points[0] * counts // 1).tolist(), counts, strict=True)
        )
        symbols_of = {pair: Symbols(pair[0] + np.arange(pair[1])) for pair in set(ranges)}
        found = tuple(symbols_of[pair] for pair in ranges)
        legend = attrs.evolve(legend, levels=coded.levels, scales=found)
        return Runs(coded.points, coded.levels, legend, groups)
    if wanted is None:
        wanted = [None] * values.shape[1]
    points = np.empty(values.shape, order="F")
    is_array = not groups and all(
        map(has_few_values if in_cube(values) else mostly_repeats, values.T)
    )
    levels: list[int | None] = []
    scales: list[Scale | None] = []
    for column, (given, count) in enumerate(zip(values.T, wanted, strict=True)):
        name = repr(legend.names[column]) if legend.names else f"column {column}"
        points[:, column], symbols = code_column(given, count, name, is_array=is_array)
        levels.append(None if symbols is None else len(symbols))
        scales.append(None if symbols is None else Symbols(symbols))
    continuous = tuple(column for column, count in enumerate(levels) if count is None)
    legend = attrs.evolve(legend, levels=tuple(levels), scales=tuple(scales))
    runs = Runs(points, tuple(levels), legend, groups, values=values, unit=continuous)
    if all(in_cube(values[:, column]) for column in continuous):
        return runs
    varying = [column for column in continuous if values[:, column].min() < values[:, column].max()]
    return runs.on({column: Range.around(values[:, column]) for column in varying})


def _of_plan(plan: PlanLike) -> Runs:
    """A plan's runs, read back from their real values.

    Rounding to floats, and discrete distributions, can merge or move points.
    """
    design = plan.design
    points = np.array(design.points, order="F")
    for column, factor in enumerate(plan.factors):
        if factor.levels is None:
            real = factor.to_real(points[:, column])
            if factor.invertible and design.levels[column] is None:
                points[:, column] = factor.to_unit(real)
            else:
                _, first, value = np.unique(real, return_index=True, return_inverse=True)
                points[:, column] = points[first[value], column]
    legend = Legend(tuple(each.name for each in plan.factors), design.levels, tuple(plan.factors))
    return Runs(points, design.levels, legend, design.groups)


def _in_units(source: Any, factors: Iterable[FactorLike]) -> Runs:
    if isinstance(source, Design) or is_plan(source) or is_table(source):
        raise InvalidArgument(
            "factors= goes with an array in real units. A design takes its factors from assign, "
            "and a table from read(path, factors=...)."
        )
    given = tuple(factors) if is_list(factors) else ()
    if not given or not all(hasattr(factor, "to_unit") for factor in given):
        raise InvalidArgument(f"factors must be a list of factors, not {factors!r:.60}.")
    if {factor.name for factor in given} <= set(getattr(source, "columns", ())):
        source = source[[factor.name for factor in given]]
    if np.ma.is_masked(source):
        raise InvalidArgument("the array has masked entries, which have no value.")
    cells = np.asarray(source, dtype=object)
    if cells.ndim != 2 or not cells.size or cells.shape[1] != len(given):
        raise InvalidArgument(
            f"the array must have a row for each run and a column for each of the {len(given)} "
            f"factors, not shape {cells.shape}."
        )
    points = np.array([each.to_unit(cells[:, at]) for at, each in enumerate(given)]).T
    levels = tuple(factor.levels for factor in given)
    return Runs(points, levels, Legend(tuple(each.name for each in given), levels, given))
