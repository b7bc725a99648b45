"""What is drawn: a design, plan, table or array, brought to one form."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.checking.coding import as_matrix
from graticule.checking.inspection import inspect, on_likely_ranges
from graticule.checking.legend import Legend
from graticule.checking.runs import Runs, of_values
from graticule.core.arguments import distinct_indices, is_list
from graticule.core.cells import cells_of, place
from graticule.core.claims import Claim, Latin, Strength, brief
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.values import Floats
from graticule.core.wording import columns_in_words
from graticule.factors.kinds import Continuous, Factor
from graticule.factors.plan import Plan
from graticule.files.reading.tables import Table

Drawable: TypeAlias = Design | Plan | Table | ArrayLike
"""Whatever can be drawn."""

Columns: TypeAlias = Iterable[int | str] | None
"""The columns to draw, by index or name; None for the first few."""

Names: TypeAlias = Iterable[str] | None
"""A name for each column; None for its own."""


_MAIN_GROUPS = ("slice", "layer", "batch")
_QUICK = 10**7
_NEAR_AN_EDGE = 0.25
_MOST_CENTRED = 1024
"""With more runs than this, half a cell is too small to see."""


@attrs.frozen(eq=False)
class Subject:
    """Points in the unit cube, with what is known of them."""

    points: Floats
    levels: tuple[int | None, ...]
    names: tuple[str, ...]
    claims: tuple[Claim, ...] = ()
    groups: tuple[Groups, ...] = ()
    factors: tuple[Factor | None, ...] | None = None
    note: str = ""

    @property
    def runs(self) -> int:
        """The number of runs."""
        return len(self.points)

    def columns(self, chosen: Columns, *, default: int, most: int) -> tuple[int, ...]:
        """The indices of up to ``most`` columns, given by index or name; or the first few."""
        if chosen is None:
            return tuple(range(min(default, len(self.names))))
        indices = [self._index(column) for column in chosen] if is_list(chosen) else chosen
        columns = distinct_indices("columns", indices, len(self.names))
        if len(columns) > most:
            raise InvalidArgument(f"this picture takes at most {most} columns, not {len(columns)}.")
        return columns

    def off_the_edges(self, columns: Sequence[int]) -> Floats:
        """Some columns' values, `centred` in any column whose runs lie on the edges of cells.

        An unscrambled net's runs lie on or next to the edges. No run leaves a claimed cell.
        """
        points = self.points[:, list(columns)]
        if self.runs > _MOST_CENTRED:
            return points
        offsets = points * self.runs - cells_of(points, self.runs)
        for at, column in enumerate(columns):
            nearest = offsets[:, at].min()
            together = np.count_nonzero(offsets[:, at] < nearest + 1e-6) >= max(self.runs // 4, 2)
            if together and nearest < _NEAR_AN_EDGE and self._grids_divide_the_runs(column):
                points[:, at] = centred(points[:, at], self.runs)
        return points

    def _grids_divide_the_runs(self, column: int) -> bool:
        """Whether a continuous column has claimed grids, all of whose levels divide the runs."""
        scopes = (scope for claim in self.claims for scope in claim.scopes(self.runs))
        cuts = (cut for inner, size, _ in scopes for cut in inner.cuts(size, len(self.names)))
        counts = {levels for at, levels in cuts if at == column}
        return self.levels[column] is None and {self.runs % count for count in counts} == {0}

    def _index(self, column: int | str) -> int:
        if not isinstance(column, str):
            return column
        if column not in self.names:
            raise InvalidArgument(
                f"no factor is named {column!r:.60}. The names are {brief(self.names)}."
            )
        return self.names.index(column)

    def grouping(self, by: str | None, usual: Iterable[str] = _MAIN_GROUPS) -> Groups | None:
        """The groups named ``by``; by default the first of the ``usual`` that it has, or any."""
        named = {groups.name: groups for groups in self.groups}
        if by is None:
            return next((named[name] for name in (*usual, *named) if name in named), None)
        if not isinstance(by, str) or by not in (*named, "none"):
            hint = " If that column of a table holds labels, say so with labels= or --labels."
            raise InvalidArgument(
                f"by must be one of {[*named, 'none']}, not {by!r:.60}."
                + hint * (isinstance(by, str) and by in self.names)
            )
        return named.get(by)

    def groupings(self, by: Iterable[str]) -> list[Groups]:
        """The groups of each of some names."""
        names = list(by) if is_list(by) else [by]
        found = [groups for name in names if name and (groups := self.grouping(name))]  # type: ignore[arg-type]
        if not found or len(set(found)) < len(names):
            raise InvalidArgument(f"by must list different groupings, not {names!r:.60}.")
        return found


def centred(points: Floats, levels: int) -> Floats:
    """Each coordinate at the centre of its cell, of ``levels`` along an axis."""
    return place(cells_of(points, levels), levels)


def subject_of(design: Drawable, names: Names, cuts: Mapping[int, int] | None = None) -> Subject:
    """Any drawable thing as a `Subject`.

    ``cuts`` gives the levels of some columns, which a damaged column of symbols may not show.
    """
    subject = _subject(design, cuts or {})
    if names is None:
        return subject
    listed = tuple(names) if is_list(names) else ()
    if len(listed) != len(subject.names) or not all(isinstance(name, str) for name in listed):
        raise InvalidArgument(
            f"names must be a text for each of {len(subject.names)} columns, not {names!r:.60}."
        )
    return attrs.evolve(subject, names=listed)


def _subject(design: Drawable, cuts: Mapping[int, int]) -> Subject:
    if isinstance(design, Plan):
        names = tuple(factor.name for factor in design.factors)
        return attrs.evolve(_subject(design.design, cuts), names=names, factors=design.factors)
    if isinstance(design, Design):
        names = _numbered(design.factors)
        return Subject(design.points, design.levels, names, design.claims, design.groups)
    matrix = as_matrix(design)
    lacking = _lacking_levels(matrix, cuts)
    if not isinstance(design, Table):
        return _of_runs(of_values(matrix, Legend(), (), lacking))
    runs = design._as_runs(lacking).on_narrower_ranges()
    if runs.assumed:  # It is in real units, and came without its factors.
        return _of_runs(runs)
    findings = design.verify().findings if design.usual_claims() else ()
    verified = [each.claim for each in findings if each.status == "verified"]
    claims = (*verified, *_counted(runs.points))
    return Subject(runs.points, runs.levels, design.names, claims, design.groups, design.factors)


def _of_runs(runs: Runs) -> Subject:
    """Runs without claims, on the ranges that `inspect` assumes."""
    runs = on_likely_ranges(runs)
    factors: list[Factor | None] = [None] * len(runs.levels)
    for column, (low, high, log) in runs.assumed.items():
        factors[column] = Continuous("x", low, high, log=log)
    names = runs.legend.names or _numbered(len(runs.levels))
    guessed = columns_in_words(list(runs.assumed), names)
    note = f"The range is guessed for {guessed}." if guessed else ""
    claims = tuple(_counted(runs.points))
    return Subject(runs.points, runs.levels, names, claims, runs.groups, tuple(factors), note)


def _counted(points: Floats) -> Iterator[Claim]:
    """What a quick count finds of points that come without claims."""
    found = inspect(points, budget=_QUICK)
    if found.ranges:  # Whatever it found is not about these points.
        return
    if found.latin:
        yield Latin()
    if found.strength > 1:
        yield Strength(2, found.levels)


def _numbered(factors: int) -> tuple[str, ...]:
    return tuple(f"x{column}" for column in range(factors))


def _lacking_levels(matrix: Floats, cuts: Mapping[int, int]) -> list[int | None]:
    """The levels of each column of symbols that leaves some of them out; None for the others."""
    return [
        cuts[column]
        if column in cuts
        and np.array_equal(values, np.rint(values))
        and 0 <= values.min() <= values.max() <= cuts[column]
        and np.unique(values).size < cuts[column]
        else None
        for column, values in enumerate(matrix.T)
    ]
