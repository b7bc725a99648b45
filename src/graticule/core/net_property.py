"""The claim that a design is a (t, m, s)-net."""

import itertools
from collections.abc import Iterable, Iterator

import attrs

from graticule.core.arguments import is_list, whole
from graticule.core.claims import Grid, GridClaim, as_columns, brief, columns_in, in_columns
from graticule.core.draws import Draws
from graticule.core.errors import Impossible, InvalidArgument
from graticule.core.wording import ColumnNames


def exponent(number: int, base: int) -> int | None:
    """The m with ``base**m == number``, if there is one."""
    power, m = 1, 0
    while power < number:
        power, m = power * base, m + 1
    return m if power == number else None


def _as_t(t: int) -> int:
    return whole("t", t, minimum=0)


def _as_base(base: int) -> int:
    return whole("base", base, minimum=2)


def _as_depths(depths: Iterable[int | None] | None) -> tuple[int | None, ...] | None:
    if depths is None:
        return None
    if not is_list(depths):
        raise InvalidArgument(f"depths must have an entry for each column, not be {depths!r:.60}.")
    limits = tuple(None if depth is None else whole("a depth", depth, 0) for depth in depths)
    return None if set(limits) == {None} else limits


@attrs.frozen
class NetProperty(GridClaim):
    """The runs are a (t, m, s)-net in base b, where s is the number of columns.

    There are b^m runs, and every elementary interval of volume b^(t - m) holds b^t of them. The
    value of m follows from the number of runs, so one claim serves layers of any size. If t is m or
    more, the claim says nothing.

    Parameters
    ----------
    t
        The quality parameter. Smaller is better, and 0 is the best.
    base
        The base b, at least 2.
    columns
        The columns that the claim is about, counted from 0. By default, all.
    depths
        For each of the claim's columns, the most digits that an interval may fix there, or None for
        no limit. A categorical factor with ``base**q`` levels has depth q.
    """

    t: int = attrs.field(converter=_as_t)
    base: int = attrs.field(converter=_as_base)
    columns: tuple[int, ...] | None = attrs.field(default=None, converter=as_columns, kw_only=True)
    depths: tuple[int | None, ...] | None = attrs.field(
        default=None, converter=_as_depths, kw_only=True
    )

    def digits(self, runs: int, factors: int) -> tuple[int, dict[int, int]]:
        """How many digits an interval fixes in all, and the most it may fix in each column."""
        m = exponent(runs, self.base)
        if m is None:
            raise Impossible(
                f"{runs} runs cannot be a net in base {self.base}: that takes a power of the base."
            )
        columns = columns_in(self.columns, factors)
        depths = (None,) * len(columns) if self.depths is None else self.depths
        if len(depths) != len(columns):
            raise InvalidArgument(f"depths must have {len(columns)} entries, not {len(depths)}.")
        total = max(m - self.t, 0)
        limits = {
            column: total if depth is None else min(depth, total)
            for column, depth in zip(columns, depths, strict=True)
        }
        return min(total, sum(limits.values())), limits

    def grids(self, runs: int, factors: int) -> Iterator[Grid]:
        """Every way to share the digits among the columns."""
        total, by_column = self.digits(runs, factors)
        columns, limits = list(by_column), list(by_column.values())
        digits_left = list(itertools.accumulate(reversed(limits)))[::-1]

        def share(digits: int, first: int, chosen: Grid) -> Iterator[Grid]:
            if not digits:
                yield chosen
                return
            for index in range(first, len(columns)):
                if digits_left[index] < digits:
                    return
                for depth in range(1, min(limits[index], digits) + 1):
                    axis = (columns[index], self.base**depth)
                    yield from share(digits - depth, index + 1, (*chosen, axis))

        return share(total, 0, ())

    def grid_count(self, runs: int, factors: int) -> int:
        """The number of compositions of the digits, with each part within its limit."""
        total, limits = self.digits(runs, factors)
        ways = [1] + [0] * total
        for limit in limits.values():
            ways = [sum(ways[max(used - limit, 0) : used + 1]) for used in range(total + 1)]
        return ways[total]

    def random_grid(self, runs: int, factors: int, draws: Draws) -> Grid:
        """A grid whose digits are allocated to the columns at random."""
        total, limits = self.digits(runs, factors)
        places = [column for column, limit in limits.items() for _ in range(limit)]
        allocated = sorted(places[index] for index in draws.permutations(1, len(places))[0, :total])
        return tuple(
            (column, self.base ** allocated.count(column)) for column in dict.fromkeys(allocated)
        )

    def cuts(self, runs: int, factors: int) -> Iterator[tuple[int, int]]:
        """Each column, on each power of the base that it may be cut into."""
        for column, limit in self.digits(runs, factors)[1].items():
            for depth in range(1, limit + 1):
                yield column, self.base**depth

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        limited = ""
        if self.depths is not None:
            depths = ["any" if depth is None else depth for depth in self.depths]
            limited = f", to depths {brief(depths)}"
        where = in_columns(self.columns, names)
        return f"net with t = {self.t} in base {self.base}{where}{limited}"

    __str__ = describe
