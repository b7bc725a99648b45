"""What `find` is asked for, and the counts in cells that this comes to."""

import itertools
import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from graticule.checking.coding import Levels, per_column
from graticule.checking.verifier import as_hashable_claims
from graticule.core.arguments import check_size, whole
from graticule.core.cells import cells_of, place
from graticule.core.claims import Claim, Grid, Latin, Scope, columns_in
from graticule.core.net_property import NetProperty
from graticule.core.scopes import is_built_in
from graticule.core.values import Floats

Rows: TypeAlias = tuple[int, ...]
Columns: TypeAlias = tuple[int, ...]

LISTED_GRIDS = 10_000


class Quota(NamedTuple):
    """Each cell of ``grid`` holds from ``fewest`` to ``most`` of the runs ``rows``."""

    rows: Rows
    grid: Grid
    fewest: int
    most: int


class Specification(NamedTuple):
    """A size, each column's levels (None if it is continuous), and the claims to be met."""

    runs: int
    levels: tuple[int | None, ...]
    claims: tuple[Claim, ...]
    levels_were_given: bool = False

    @property
    def factors(self) -> int:
        """The number of columns."""
        return len(self.levels)

    def only(self, claims: Iterable[Claim]) -> "Specification":
        """The same size and levels, with other claims."""
        return self._replace(claims=tuple(claims))

    def scopes(self) -> list[Scope]:
        """The sets of runs that the claims speak of, with what they say of them."""
        return [scope for claim in self.claims for scope in claim.scopes(self.runs)]

    def sets(self, scope: Scope) -> list[Rows]:
        """The runs of each set in a scope."""
        if scope.groups is None:
            return [tuple(range(self.runs))]
        return [tuple(rows.tolist()) for rows in scope.groups]

    def quotas(self, columns: Container[int]) -> Iterator[Quota]:
        """Every count that the verifier would check in some blocks of columns."""
        for scope in self.scopes():
            sets = self.sets(scope)
            for axes in scope.claim.grids(scope.size, self.factors):
                grid = tuple(sorted(axis for axis in axes if axis[1] > 1))
                if grid and grid[0][0] in columns:
                    for rows in sets:
                        fewest, spare = divmod(len(rows), cell_count(grid))
                        may_differ = bool(spare) and not scope.claim.exact
                        yield Quota(rows, grid, fewest, fewest + may_differ)


def some_grids(scope: Scope, factors: int) -> Iterator[Grid]:
    """The first grids of a claim, without their axes of one cell."""
    for grid in itertools.islice(scope.claim.grids(scope.size, factors), LISTED_GRIDS):
        yield tuple(axis for axis in grid if axis[1] > 1)


def axes_in(scope: Scope, factors: int) -> Iterator[tuple[int, int]]:
    """The axes of a claim's grids. A user's class may have grids that its `cuts` leave out."""
    yield from scope.claim.cuts(scope.size, factors)
    if not is_built_in(scope.claim):
        yield from itertools.chain.from_iterable(some_grids(scope, factors))


def exchangeable(sets: Iterable[Rows]) -> list[Rows]:
    """The classes of runs that are in just the same sets, with those of earlier sets first."""
    sets_of: dict[int, list[int]] = defaultdict(list)
    for number, rows in enumerate(sets):
        for run in rows:
            sets_of[run].append(number)
    runs = sorted(sets_of, key=lambda run: ([*sets_of[run], math.inf], run))
    return [tuple(alike) for _, alike in itertools.groupby(runs, sets_of.__getitem__)]


def cell_count(grid: Grid) -> int:
    """The number of cells in a grid."""
    return math.prod(levels for _, levels in grid)


def first_level(edge: Fraction | int, levels: int) -> int:
    """The first of a discrete column's levels whose centre is not below ``edge``."""
    return math.ceil(edge * levels - Fraction(1, 2))


def at_their_levels(points: Floats, levels: Sequence[int | None]) -> Floats:
    """A copy of ``points`` with each discrete column at the centres of its cells."""
    moved = np.array(points, order="F")
    for values, count in zip(moved.T, levels, strict=True):
        if count is not None:
            values[:] = place(cells_of(values, count), count)
    return moved


def specified(
    runs: int, factors: int, claims: Claim | Iterable[Claim], levels: Levels
) -> Specification:
    """The arguments of `find`, checked."""
    runs, factors = whole("runs", runs), whole("factors", factors)
    check_size(runs, factors)
    wanted = Specification(
        runs, (None,) * factors, tuple(dict.fromkeys(as_hashable_claims(claims)))
    )
    own = _natural_levels(wanted)
    if levels is None:
        return wanted._replace(levels=own)
    given = tuple(per_column(levels, factors))
    return wanted._replace(levels=given, levels_were_given=any(given))


def _natural_levels(wanted: Specification) -> tuple[int | None, ...]:
    """A column is discrete if one grid refines all that cut it, unless it is Latin or in a net.

    The claims then see only its cell on that grid, so this decides nothing about what exists.
    """
    cuts: list[set[int]] = [{1} for _ in range(wanted.factors)]
    continuous: set[int] = set()
    for scope in wanted.scopes():
        for column, count in axes_in(scope, wanted.factors):
            cuts[column].add(count)
        inner = getattr(scope.claim, "claim", scope.claim)
        if isinstance(inner, Latin | NetProperty):
            columns = columns_in(inner.columns, wanted.factors)
            depths = getattr(inner, "depths", None) or [None] * len(columns)
            continuous.update(c for c, depth in zip(columns, depths, strict=True) if depth is None)
    return tuple(
        max(counts) if 1 < max(counts) == math.lcm(*counts) and column not in continuous else None
        for column, counts in enumerate(cuts)
    )
