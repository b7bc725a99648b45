"""Claims about parts of a design: about each set of runs, or the runs in each cell."""

import math
from collections.abc import Iterable, Iterator, Mapping

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.core.arguments import distinct_indices, instance
from graticule.core.claims import (
    Claim,
    Grid,
    GridClaim,
    Scope,
    as_levels,
    axes_of,
    brief,
    columns_in,
)
from graticule.core.draws import Draws
from graticule.core.errors import Impossible, InvalidArgument
from graticule.core.groups import Groups
from graticule.core.wording import ColumnNames, columns_in_words, levels_in_words

FAMILY_GROUPINGS = ("slice", "layer", "batch", "row", "column")
"""The names that the library's families give their groupings."""

ROUND = "round"
"""The grouping that `add_runs` makes: the first runs are round 0, and each call adds a round."""


def _as_grid_claim(claim: GridClaim) -> GridClaim:
    if isinstance(claim, Each):
        raise InvalidArgument("Each must be outermost: give it the innermost sets of runs.")
    return instance("claim", claim, GridClaim)  # type: ignore[type-abstract]


def _as_groups(groups: Groups | Iterable[ArrayLike]) -> Groups:
    return groups if isinstance(groups, Groups) else Groups.of("set", groups)


def _as_given(columns: Iterable[int]) -> tuple[int, ...]:
    return distinct_indices("columns", columns)


@attrs.frozen
class Each(Claim):
    """``claim`` holds of each of some sets of runs, taken as a design of its own.

    Parameters
    ----------
    claim
        Any claim but another `Each`.
    groups
        The sets: a `Groups`, or a list of lists of run indices.

    Examples
    --------
    >>> import graticule as gr
    >>> print(gr.Each(gr.Latin(), [[0, 1], [2, 3, 4]]))
    each of 2 sets (2, 3 runs): Latin
    """

    claim: GridClaim = attrs.field(converter=_as_grid_claim)
    groups: Groups = attrs.field(converter=_as_groups)

    def scopes(self, runs: int) -> Iterator[Scope]:
        """The sets, a size at a time."""
        last = int(self.groups.members.max())
        if last >= runs:
            raise InvalidArgument(f"a claim names run {last}, but the last is {runs - 1}.")
        for size, groups in self.groups.by_size():
            yield Scope(self.claim, size, groups)

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        return f"{'each of ' * (len(self.groups) > 1)}{self.groups}: {self.claim.describe(names)}"

    __str__ = describe


@attrs.frozen
class Within(GridClaim):
    """The runs fall evenly into the cells of a grid, and ``claim`` holds of those in each cell.

    Parameters
    ----------
    claim
        What holds of the runs in each cell. It must name its columns, none of them among
        ``columns``, and cannot be a `Balanced` or another `Within`.
    levels
        How many cells each of ``columns`` is cut into: one number, or one for each.
    columns
        The columns of the grid, counted from 0.

    Examples
    --------
    >>> import graticule as gr
    >>> print(gr.Within(gr.Latin(columns=[1, 2]), levels=3, columns=[0]))
    in each cell of column 0 on 3 levels: Latin in columns 1 and 2
    """

    claim: GridClaim = attrs.field(converter=_as_grid_claim)
    levels: int | tuple[int, ...] = attrs.field(converter=as_levels)
    columns: tuple[int, ...] = attrs.field(converter=_as_given, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if not self.claim.exact or isinstance(self.claim, Within):
            raise InvalidArgument(f"Within cannot hold a {type(self.claim).__name__} claim.")
        inner = getattr(self.claim, "columns", None)
        if inner is None or set(inner) & set(self.columns):
            raise InvalidArgument(
                f"the claim inside Within must name its columns, none among {brief(self.columns)}."
            )

    def given(self, runs: int, factors: int) -> tuple[Grid, int]:
        """The grid, and the number of runs in each of its cells."""
        grid = axes_of(self.levels, columns_in(self.columns, factors))
        cells = math.prod(levels for _, levels in grid)
        if runs % cells:
            raise Impossible(f"{runs} runs cannot fall evenly into {cells} cells.")
        return grid, runs // cells

    def grids(self, runs: int, factors: int) -> Iterator[Grid]:
        """Each grid of the inner claim, crossed with the given one."""
        given, size = self.given(runs, factors)
        return (given + grid for grid in self.claim.grids(size, factors))

    def grid_count(self, runs: int, factors: int) -> int:
        """As many as the inner claim has."""
        return self.claim.grid_count(self.given(runs, factors)[1], factors)

    def random_grid(self, runs: int, factors: int, draws: Draws) -> Grid:
        """One of the inner claim's, crossed with the given one."""
        given, size = self.given(runs, factors)
        return given + self.claim.random_grid(size, factors, draws)

    def cuts(self, runs: int, factors: int) -> Iterator[tuple[int, int]]:
        """Those of the given grid and of the inner claim."""
        given, size = self.given(runs, factors)
        yield from given
        yield from self.claim.cuts(size, factors)

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        grid = f"{columns_in_words(self.columns, names)} on {levels_in_words(self.levels)}"
        return f"in each cell of {grid}: {self.claim.describe(names)}"

    __str__ = describe


def is_built_in(claim: Claim) -> bool:
    """Whether a claim is wholly of the library's own types, whose meaning the algebra knows."""
    return type(claim).__module__.startswith("graticule.") and (
        not isinstance(claim, Each | Within) or is_built_in(claim.claim)
    )


def in_built_in_terms(claim: Claim, runs: int) -> Iterator[Claim]:
    """The claim itself or, for a user's subclass, as much of it as built-in claims can express."""
    if is_built_in(claim):
        yield claim
        return
    for inner, size, groups in claim.scopes(runs):
        sizes = [runs] if groups is None else groups.sizes.tolist()
        if isinstance(inner, GridClaim) and is_built_in(inner) and set(sizes) == {size}:
            yield said_of(inner, groups)


def truly_named(claim: Claim, groupings: Mapping[str, Groups]) -> Claim:
    """The claim, with its sets called slices (or layers, ...) only if ``groupings`` has them.

    They then have the numbers that they have there. Any others are renamed.
    """
    if type(claim) is not Each or (present := groupings.get(claim.groups.name)) is claim.groups:
        return claim
    if present is None and claim.groups.name not in FAMILY_GROUPINGS:
        return claim
    if present is not None and (positions := claim.groups.positions_in(present)).min() >= 0:
        whole = np.array_equal(np.sort(positions), np.arange(len(present)))
        return Each(claim.claim, present if whole else present.select(positions))
    return Each(claim.claim, Groups("subset", claim.groups.members, claim.groups.sizes))


def said_of(claim: GridClaim, groups: Groups | None) -> Claim:
    """``claim`` applied to each of ``groups``, or to all the runs if that is None."""
    return claim if groups is None else Each(claim, groups)
