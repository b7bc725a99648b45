"""Claims: each says that some sets of runs fall evenly into the cells of some grids.

This module has the claims about all of a design's runs; `graticule.core.scopes` applies them to
slices, layers and cells.
"""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple, TypeAlias

import attrs

from graticule.core.arguments import distinct_indices, is_list, one_per_column, whole, wholes
from graticule.core.draws import Draws
from graticule.core.errors import Impossible, InvalidArgument
from graticule.core.groups import Groups
from graticule.core.values import Value
from graticule.core.wording import ColumnNames, columns_in_words, levels_in_words

Grid: TypeAlias = tuple[tuple[int, int], ...]
"""A (column, levels) pair for each column that is cut."""


class Scope(NamedTuple):
    """A claim, with the sets of runs that it applies to.

    Attributes
    ----------
    claim
        What holds of each set, taken as a design of its own.
    size
        The number of runs in each set.
    groups
        The sets, or None for the whole design.
    """

    claim: "GridClaim"
    size: int
    groups: Groups | None


class Claim(Value, ABC):
    """A statement about a design that counting can check. A design keeps only hashable claims."""

    __slots__ = ()

    @abstractmethod
    def scopes(self, runs: int) -> Iterator[Scope]:
        """The sets of runs that the claim applies to, each with what must hold of it."""

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words, with ``names`` (one for each of a design's columns) for numbers.

        >>> Latin(columns=[0, 2]).describe(["heat", "tool", "time"])
        'Latin in heat and time'
        """
        return str(self)


class GridClaim(Claim):
    """A claim about all the runs in its scope: they fill each of its grids evenly.

    Attributes
    ----------
    exact
        Whether the counts in a grid's cells must be equal. Otherwise they may differ by one.
    """

    __slots__ = ()

    exact: ClassVar[bool] = True
    """Whether counts must be equal. Otherwise they may differ by one."""

    def scopes(self, runs: int) -> Iterator[Scope]:
        """All the runs."""
        yield Scope(self, runs, None)

    @abstractmethod
    def grids(self, runs: int, factors: int) -> Iterator[Grid]:
        """Every grid that must be filled evenly."""

    @abstractmethod
    def grid_count(self, runs: int, factors: int) -> int:
        """How many grids there are, without listing them."""

    @abstractmethod
    def random_grid(self, runs: int, factors: int, draws: Draws) -> Grid:
        """One of the grids, at random."""

    @abstractmethod
    def cuts(self, runs: int, factors: int) -> Iterator[tuple[int, int]]:
        """The (column, levels) pairs that the grids are made of, without listing the grids."""


def as_columns(columns: Iterable[int] | None) -> tuple[int, ...] | None:
    """The converter for a claim's ``columns``."""
    return None if columns is None else distinct_indices("columns", columns)


def as_levels(levels: int | Iterable[int]) -> int | tuple[int, ...]:
    """The converter for a claim's ``levels``: one number where all columns have the same."""
    if not is_list(levels):
        return whole("levels", levels)
    numbers = wholes("levels", levels)
    return numbers[0] if len(set(numbers)) == 1 else numbers


def columns_in(columns: tuple[int, ...] | None, factors: int) -> Sequence[int]:
    """A claim's columns, in a design of ``factors`` factors."""
    if columns is None:
        return range(factors)
    if max(columns) >= factors:
        raise InvalidArgument(
            f"a claim names column {max(columns)}, but the last is {factors - 1}."
        )
    return columns


def _as_strength(strength: int) -> int:
    return whole("strength", strength, minimum=0)


def brief(numbers: int | Sequence[Any]) -> str:
    """Numbers for a description, shortened if there are many."""
    if isinstance(numbers, int):
        return str(numbers)
    shown = numbers if len(numbers) <= 12 else [*numbers[:10], "...", numbers[-1]]
    return f"({', '.join(map(str, shown))})"


def in_columns(columns: tuple[int, ...] | None, names: ColumnNames = None) -> str:
    """The ending of a claim's description that names its columns."""
    return "" if columns is None else f" in {columns_in_words(columns, names)}"


class CombinationClaim(GridClaim):
    """A claim whose grids are all the ways to choose `width` of its `axes`."""

    __slots__ = ()

    @abstractmethod
    def axes(self, runs: int, factors: int) -> Grid:
        """Its columns, each with its levels."""

    @abstractmethod
    def width(self, columns: int) -> int:
        """How many of its ``columns`` columns one grid cuts."""

    def grids(self, runs: int, factors: int) -> Iterator[Grid]:
        """Every choice of columns."""
        axes = self.axes(runs, factors)
        return itertools.combinations(axes, self.width(len(axes)))

    def grid_count(self, runs: int, factors: int) -> int:
        """A binomial coefficient."""
        columns = len(self.axes(runs, factors))
        return math.comb(columns, self.width(columns))

    def random_grid(self, runs: int, factors: int, draws: Draws) -> Grid:
        """A uniform choice of columns."""
        axes = self.axes(runs, factors)
        chosen = draws.permutations(1, len(axes))[0, : self.width(len(axes))]
        return tuple(axes[index] for index in sorted(chosen.tolist()))

    def cuts(self, runs: int, factors: int) -> Iterator[tuple[int, int]]:
        """Its axes."""
        axes = self.axes(runs, factors)
        return iter(axes if self.width(len(axes)) else ())


def axes_of(levels: int | tuple[int, ...], columns: Sequence[int]) -> Grid:
    """Pair columns with their levels."""
    if isinstance(levels, int):
        return tuple((column, levels) for column in columns)
    return tuple(zip(columns, one_per_column("levels", levels, len(columns)), strict=True))


@attrs.frozen
class Latin(CombinationClaim):
    """Each column has one run in each cell, when it is cut into as many cells as there are runs.

    Parameters
    ----------
    columns
        The columns that the claim is about, counted from 0. By default, all.
    """

    columns: tuple[int, ...] | None = attrs.field(default=None, converter=as_columns, kw_only=True)

    def axes(self, runs: int, factors: int) -> Grid:
        """Each column, on as many levels as runs."""
        return axes_of(runs, columns_in(self.columns, factors))

    def width(self, columns: int) -> int:
        """One column at a time."""
        return 1

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        return f"Latin{in_columns(self.columns, names)}"

    __str__ = describe


@attrs.frozen
class _ColumnsAtATime(CombinationClaim):
    strength: int = attrs.field(converter=_as_strength)
    levels: int | tuple[int, ...] = attrs.field(converter=as_levels)
    columns: tuple[int, ...] | None = attrs.field(default=None, converter=as_columns, kw_only=True)

    def axes(self, runs: int, factors: int) -> Grid:
        """Each column, on its levels."""
        return axes_of(self.levels, columns_in(self.columns, factors))

    def width(self, columns: int) -> int:
        """The strength."""
        return min(self.strength, columns)


@attrs.frozen
class Strength(_ColumnsAtATime):
    """Any ``strength`` columns, cut into ``levels`` cells, show each combination equally often.

    Parameters
    ----------
    strength
        How many columns are taken at a time. A strength above the number of columns means the same
        as taking them all.
    levels
        How many cells a column is cut into: one number, or one for each of the claim's columns.
    columns
        The columns that the claim is about, counted from 0. By default, all.
    """

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        levels = levels_in_words(self.levels)
        return f"strength {self.strength} on {levels}{in_columns(self.columns, names)}"

    __str__ = describe


@attrs.frozen
class Stratified(CombinationClaim):
    """One grid of your own: ``columns`` cut into ``levels``, with equal counts in all its cells.

    Parameters
    ----------
    levels
        How many cells a column is cut into: one number, or one for each of the claim's columns.
    columns
        The columns that the claim is about, counted from 0. By default, all.
    """

    levels: int | tuple[int, ...] = attrs.field(converter=as_levels)
    columns: tuple[int, ...] | None = attrs.field(default=None, converter=as_columns, kw_only=True)

    def axes(self, runs: int, factors: int) -> Grid:
        """Each column, on its levels."""
        return axes_of(self.levels, columns_in(self.columns, factors))

    def width(self, columns: int) -> int:
        """All the columns at once."""
        return columns

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        return f"stratified on {levels_in_words(self.levels)}{in_columns(self.columns, names)}"

    __str__ = describe


@attrs.frozen
class FullFactorial(Stratified):
    """Every combination of ``levels`` appears exactly once.

    Parameters
    ----------
    levels
        How many cells a column is cut into: one number, or one for each of the claim's columns.
    columns
        The columns that the claim is about, counted from 0. By default, all.
    """

    def axes(self, runs: int, factors: int) -> Grid:
        """Each column, on its levels."""
        axes = super().axes(runs, factors)
        if math.prod(levels for _, levels in axes) != runs:
            raise Impossible(
                f"{runs} runs cannot be a {self}: that takes one run for each combination."
            )
        return axes

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        return f"full factorial on {levels_in_words(self.levels)}{in_columns(self.columns, names)}"

    __str__ = describe


@attrs.frozen
class Balanced(_ColumnsAtATime):
    """Like `Strength`, where the runs do not divide evenly: counts differ by at most one.

    With more cells than runs, it says that no two runs share a cell.

    Parameters
    ----------
    strength
        How many columns are taken at a time.
    levels
        How many cells a column is cut into: one number, or one for each of the claim's columns.
    columns
        The columns that the claim is about, counted from 0. By default, all.
    """

    exact: ClassVar[bool] = False

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        noun = "columns" if names is None else "factors"
        together = "" if self.strength == 1 else f" {self.strength} {noun} at a time"
        levels = levels_in_words(self.levels)
        return f"balanced{together} on {levels}{in_columns(self.columns, names)}"

    __str__ = describe
