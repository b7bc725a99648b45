"""A design as a table from outside, and the claims that can be checked of it."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import DTypeLike, NDArray

from graticule.algebra.consequences import named
from graticule.algebra.steps.independence import REPLICATE, with_independent_copies
from graticule.checking.certification import COUNTED
from graticule.checking.coding import Coded, Levels, code_column, is_on_levels, per_column
from graticule.checking.legend import Legend, Symbols
from graticule.checking.ranges import half_units
from graticule.checking.report import Failure, Report
from graticule.checking.runs import Runs, of_values
from graticule.checking.verifier import BUDGET, as_claims, check, check_runs
from graticule.core.arguments import whole
from graticule.core.cells import cells_of
from graticule.core.claims import Balanced, Claim, GridClaim, Latin, Strength
from graticule.core.design import Design, assemble
from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.families import typed
from graticule.core.groups import Groups
from graticule.core.scopes import FAMILY_GROUPINGS, ROUND, Each, said_of
from graticule.core.values import Floats, locked
from graticule.core.wording import shape_in_words
from graticule.factors.balancing import two_families
from graticule.factors.constraints.conditions import constrained_columns
from graticule.factors.kinds import Constant, Continuous, Factor
from graticule.factors.plan import Plan
from graticule.files.reading.labels import is_family_grouping
from graticule.files.reading.layout import is_failure
from graticule.files.reading.sheets import Sheet


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Table:
    """The runs in a file. `inspect`, `certify` and ``numpy.asarray`` take it as an array.

    Attributes
    ----------
    values
        One row for each run and one column for each factor. Read with ``factors``, they are
        coordinates in [0, 1). Otherwise they are as written, with texts numbered in sorted order.
    names, groups
        The factors' names, and what the label columns held.
    notes
        What was ignored or guessed.
    texts
        Each column of texts, with its texts in the order in which they are numbered.
    positions, label_positions
        The column of the file that each factor is in, and each grouping, from 0.
    recipe
        The calls that made the runs, if a workbook records them.
    other_cells
        The file's cells outside the factors' columns, from which `responses` reads.
    """

    values: NDArray[Any]
    _written: NDArray[Any] | None
    names: tuple[str, ...]
    _ids: Sequence[str] | None
    groups: tuple[Groups, ...]
    factors: tuple[Factor, ...] | None
    _lines: Sequence[int]
    notes: tuple[str, ...]
    texts: tuple[tuple[int, tuple[str, ...]], ...] = ()
    positions: tuple[int, ...] = ()
    label_positions: tuple[int, ...] = ()
    recipe: tuple[str, ...] = ()
    other_cells: Sheet | None = None

    # Of a large table these three would take more memory than its values, so they wait for a use.
    @cached_property
    def written(self) -> Floats | None:
        """The numbers as written, also where there are ``factors``. A saved design has none."""
        return None if self._written is None else locked(np.asarray(self._written, np.float64))

    @cached_property
    def ids(self) -> tuple[str, ...] | None:
        """What the column of run ids held, if there is one."""
        return None if self._ids is None else tuple(self._ids)

    @cached_property
    def lines(self) -> tuple[int, ...]:
        """The line of the file that each run is on."""
        return tuple(self._lines)

    def __getstate__(self) -> dict[str, Any]:
        names = (field.name.lstrip("_") for field in attrs.fields(Table))
        return {name: getattr(self, name) for name in names}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for field in attrs.fields(Table):  # One that is newer than the pickle has a default.
            object.__setattr__(self, field.name, state.get(field.name.lstrip("_"), field.default))

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of runs and of factors."""
        return self.values.shape

    def __len__(self) -> int:
        return len(self.values)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        parts = [shape_in_words(len(self), len(self.names)), *map(str, self.groups)]
        return f"<Table: {'; '.join([*parts, *self.notes])}>"

    def coded(self, levels: Levels = None) -> Coded:
        """Its points in the unit cube, with each column's levels. No range is ever guessed.

        ``levels`` are those that a claim will cut the columns into.
        """
        runs = self._as_runs(levels)
        for column in runs.assumed:
            low, high = runs.values[:, column].min(), runs.values[:, column].max()
            if low < 0 or high > 1:
                raise InvalidArgument(
                    f"{self.names[column]!r} runs from {low:g} to {high:g}, so it is in real units "
                    "and its cells depend on its range. Give the factor table (factors=, or "
                    "--factors)."
                )
        return Coded(runs.points, runs.levels)

    def to_plan(self) -> Plan | Design:
        """Its runs as made: a plan if it was read with factors, and otherwise a design.

        The claims are those of `usual_claims`, and being Latin, that a count bears out. A
        column headed "replicate" is taken to label independent copies, as it does in an export.
        """
        if self.factors is None:
            points, levels, _ = self.coded()
        else:
            points, levels = np.array(self.values), tuple(each.levels for each in self.factors)
        claims = list(self.usual_claims())
        if latin := [column for column in self._continuous() if levels[column] is None]:
            claims.append(Latin(columns=named(latin, len(levels))))
        findings = check(points, claims).findings
        design = assemble(
            Design,
            np.asfortranarray(points),
            levels=levels,
            groups=self.groups,
            guarantees=COUNTED.gives(*(f.claim for f in findings if f.status == "verified")),
            recipe=self.recipe or [f"a table of {len(self)} runs"],
        )
        design = typed(Design, with_independent_copies(design) if self._has_copies() else design)
        return design if self.factors is None else Plan(design, self.factors, recorded=self.written)

    def _has_copies(self) -> bool:
        """Whether it has replicates, and none of them is made of runs that were added later."""
        by_name = {groups.name: groups for groups in self.groups}
        if REPLICATE not in by_name or ROUND not in by_name:
            return REPLICATE in by_name
        return bool(by_name[REPLICATE].homes(by_name[ROUND].labels(len(self))).max() <= 0)

    def responses(self, *names: str) -> dict[str, Floats]:
        r"""The numbers in some of the file's columns, such as results that were typed in.

        Parameters
        ----------
        *names
            Their headings.

        Returns
        -------
        dict
            For each name, a value for each run. An empty cell is NaN, as is one such as "NaN",
            "failed" or "#DIV/0!".

        Raises
        ------
        BadFile
            If there is no such column, or a cell holds other words.

        See Also
        --------
        analyze : Takes a table and these names.

        Examples
        --------
        >>> import graticule as gr, pathlib
        >>> _ = pathlib.Path("done.csv").write_text("run,x,yield\n0,0.25,61.5\n1,0.75,failed\n")
        >>> gr.read("done.csv", ignore="yield").responses("yield")
        {'yield': array([61.5,  nan])}
        """
        if (sheet := self.other_cells) is None:
            raise BadFile("a saved design has no responses. Give the filled-in sheet.")
        found = {}
        for name in names:
            (column,) = sheet.positions([name])
            if column not in self.positions:
                cells = (
                    np.nan if is_failure(sheet.text(row, column)) else sheet.number(row, column)
                    for row in range(len(self))
                )
                found[name] = np.fromiter(cells, np.float64)
            elif self.factors is None and self.positions.index(column) not in dict(self.texts):
                at = self.positions.index(column)
                found[self.names[at]] = self.values[:, at].astype(np.float64)
            else:
                raise BadFile(f"{sheet.path}: {name!r:.60} is a factor, and not a response.")
        return found

    def _as_runs(self, levels: Levels = None) -> Runs:
        """The table as it is checked, on assumed ranges where it needs them."""
        wanted = per_column(levels, len(self.names))
        values = self.values.astype(np.float64)
        legend = Legend(
            self.names, ids=self.ids, lines=None if self._written is None else self.lines
        )
        if self.factors is None:
            runs = of_values(values, legend, self.groups, wanted if any(wanted) else None)
            own, scales = list(runs.levels), list(runs.legend.scales)
            for column, texts in self.texts:
                if own[column] == len(texts):
                    scales[column] = Symbols(np.array(texts, dtype=object))
            for column in range(len(own)) if len(self) > 1 else ():
                if own[column] == 1:  # A constant column lacks a level: it is not balanced.
                    own[column], runs.points[:, column] = 2, 0.25
                    scales[column] = Symbols(
                        np.array([self.values[0, column].item(), "another value"], object)
                    )
        else:
            runs = Runs(values, (), legend, self.groups)
            own, scales = [each.levels for each in self.factors], list(self.factors)
            continuous = self._continuous()
            if all(is_on_levels(values[:, at]) for at in continuous):  # It was an array.
                for at in continuous:
                    points, symbols = code_column(values[:, at], wanted[at], repr(self.names[at]))
                    if symbols is not None:
                        values[:, at], own[at] = points, len(symbols)
                        scales[at] = Symbols(self.factors[at].to_real(symbols))
        legend = attrs.evolve(runs.legend, levels=tuple(own), scales=tuple(scales))
        return attrs.evolve(runs, levels=tuple(own), legend=legend)

    def usual_claims(self) -> tuple[Claim, ...]:
        """What holds of an export with these label columns, whatever family it is from.

        Continuous columns are Latin and discrete ones balanced, in each labelled set and (batches
        and replicates aside) in the whole. An array without labels has strength 2 if its size
        allows. Beside slices or batches, a grouping with a name of the user's own implies nothing.
        Where runs were added, all this is said of the first round.
        """
        for groups in self.groups:
            if groups.name == ROUND:
                return tuple(self._claims_of_first_round(groups))
        if self._ids is None and not self.groups:
            return ()
        levels, factors = self.coded().levels, len(self.names)
        unclaimed = self._unclaimed()
        discrete = {at: n for at, n in enumerate(levels) if n is not None and at not in unclaimed}
        sizes = itertools.combinations(discrete.values(), 2)
        is_array = len(discrete) == factors - len(unclaimed) > 1 and not self.groups
        is_array &= not any(levels[at] != 1 for at in unclaimed)
        if is_array and all(len(self) % (first * second) == 0 for first, second in sizes):
            return (Strength(2, discrete.values(), columns=named(list(discrete), factors)),)
        parts = self._parts()
        # Replicates that are no longer independent are under a longer heading.
        is_stacked = any(groups.name.startswith(REPLICATE) for groups in self.groups)
        all_runs: tuple[None, ...] = () if is_stacked else (None,)
        parts = tuple(groups for groups in parts if not (is_stacked and groups.name == "layer"))
        scopes = (*all_runs, *parts)
        claims: list[Claim] = []
        if continuous := [column for column in self._continuous() if column not in discrete]:
            latin = Latin(columns=named(continuous, factors))
            in_batches = any(groups.name == "batch" for groups in self.groups)
            claims += [said_of(latin, groups) for groups in (parts if in_batches else scopes)]
        if discrete:
            balanced = Balanced(1, discrete.values(), columns=named(list(discrete), factors))
            claims += [said_of(balanced, groups) for groups in (*all_runs, *self._balanced(parts))]
        return tuple(claims)

    def _claims_of_first_round(self, rounds: Groups) -> Iterator[Claim]:
        rows, labels = rounds[0], rounds.labels(len(self))
        inside = ((g, np.flatnonzero(g.homes(labels) == 0)) for g in self.groups if g is not rounds)
        groups = tuple(
            g.select(sets).moved(np.cumsum(labels == 0) - 1) for g, sets in inside if sets.size
        )
        for claim in attrs.evolve(self, values=self.values[rows], groups=groups).usual_claims():
            if isinstance(claim, Each):
                yield Each(claim.claim, claim.groups.moved(rows))
            elif isinstance(claim, GridClaim):
                yield Each(claim, rounds.select([0]))

    def _parts(self) -> tuple[Groups, ...]:
        """The groupings that an export was built from, as opposed to those added to it later."""
        if {"slice", "batch"}.isdisjoint(groups.name for groups in self.groups):
            return self.groups
        return tuple(groups for groups in self.groups if is_family_grouping(groups.name))

    def _balanced(self, parts: Sequence[Groups]) -> Sequence[Groups]:
        """Those of ``parts`` in which `assign` balances levels: not a third that crosses two."""
        if all(groups.name in (*FAMILY_GROUPINGS, "block") for groups in self.groups):
            return parts
        first, second, _ = two_families(self.groups, len(self))
        return [groups for groups in parts if groups in first + second]

    def latin_columns(self) -> list[int]:
        """The columns that "Latin" speaks of: the continuous ones, or all if none is."""
        return self._continuous() or list(range(len(self.names)))

    def _continuous(self) -> list[int]:
        if self.factors is None:
            chosen = (self.values != np.rint(self.values)).any(axis=0).tolist()
            for column in self._as_runs().assumed if any(chosen) else ():
                chosen[column] = True
        else:
            chosen = [factor.levels is None and factor.invertible for factor in self.factors]
        unclaimed = self._unclaimed()
        return [at for at, is_chosen in enumerate(chosen) if is_chosen and at not in unclaimed]

    def _unclaimed(self) -> set[int]:
        """The constants, and the factors that a constraint names."""
        factors = self.factors or ()
        constants = {at for at, factor in enumerate(factors) if isinstance(factor, Constant)}
        return constants | constrained_columns(factors)

    def verify(
        self,
        claims: Claim | Iterable[Claim] | None = None,
        *,
        levels: Levels = None,
        budget: int | None = BUDGET,
        sample: int = 0,
    ) -> Report:
        """Like `verify`. A table carries no claims, so the default is `usual_claims`."""
        chosen = self.usual_claims() if claims is None else as_claims(claims)
        if not chosen:
            raise InvalidArgument(
                "there is nothing to verify: the table has no run id, slice, layer or batch column "
                "to show what it should be. State its claims, as with --latin or --strength 2."
            )
        sample = whole("sample", sample, 0)
        return check_runs(self._as_runs(levels), chosen, budget, sample, doubt_unit=True)

    def rounding(self, failure: Failure) -> str | None:
        """How the rounding of the written values may explain a failure, if it may."""
        rows = np.array(failure.inside if failure.found > failure.expected else failure.rows)
        runs = self._as_runs()
        for column, levels, cell in zip(failure.columns, failure.levels, failure.cell, strict=True):
            factor = self.factors[column] if self.factors else Continuous("x", 0, 1)
            if self.written is None or runs.levels[column] is not None or column in runs.assumed:
                continue
            values, doubt = self.written[rows, column], half_units(self.written[:, column])[rows]
            low, high = (
                cells_of(factor.to_unit(np.clip(values + sign * doubt, *factor.bounds)), levels)
                for sign in (-1, 1)
            )
            for at in np.flatnonzero((low < high) & (low <= cell) & (cell <= high))[:1]:
                return (
                    f"rounding may have moved a point over a cell edge: on line "
                    f"{self.lines[rows[at]]}, {self.names[column]!r} is {values[at]:.15g} to "
                    f"within {doubt[at]:.1g}, and an edge is that close. Export more digits."
                )
        return None
