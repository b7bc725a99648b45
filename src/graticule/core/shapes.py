"""The claim that any few columns fill a grid of one shape, and which shapes lie within which."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import attrs

from graticule.core.arguments import wholes
from graticule.core.claims import Grid, GridClaim, as_columns, columns_in, in_columns
from graticule.core.draws import Draws
from graticule.core.errors import InvalidArgument
from graticule.core.wording import ColumnNames

Shape: TypeAlias = tuple[int, ...]
"""The levels along each axis of a grid, the most first."""


def _as_shape(shape: Iterable[int]) -> Shape:
    return tuple(sorted(wholes("shape", shape), reverse=True))


@attrs.frozen
class Projections(GridClaim):
    """Any ``len(shape)`` columns, in any order, fill a grid of this shape evenly.

    Parameters
    ----------
    shape
        The number of cells along each axis. Their order does not matter.
    columns
        The columns to choose from, at least as many as the axes. By default, all.

    See Also
    --------
    Strength : Gives each column one number of levels, whatever it is paired with.
    strong_array : Builds arrays with such claims.

    Examples
    --------
    >>> import graticule as gr
    >>> print(gr.Projections((2, 4)))
    any 2 columns even on 4 x 2 cells
    >>> gr.verify(gr.net(gr.sobol(2), 3), gr.Projections((4, 2))).ok
    True
    """

    shape: Shape = attrs.field(converter=_as_shape)
    columns: tuple[int, ...] | None = attrs.field(default=None, converter=as_columns, kw_only=True)

    def among(self, factors: int) -> Sequence[int]:
        """The columns that it chooses from, in a design of ``factors`` factors."""
        columns = columns_in(self.columns, factors)
        if len(columns) < len(self.shape):
            raise InvalidArgument(
                f"'{self}' needs at least {len(self.shape)} columns, not {len(columns)}."
            )
        return columns

    def grids(self, runs: int, factors: int) -> Iterator[Grid]:
        """Every choice of columns, with the axes given to them in every distinct way."""
        choices = itertools.combinations(self.among(factors), len(self.shape))
        return (
            tuple(zip(chosen, order, strict=True))
            for chosen in choices
            for order in _orders(self.shape)
        )

    def grid_count(self, runs: int, factors: int) -> int:
        """A multinomial coefficient."""
        repeats = math.prod(map(math.factorial, Counter(self.shape).values()))
        return math.perm(len(self.among(factors)), len(self.shape)) // repeats

    def random_grid(self, runs: int, factors: int, draws: Draws) -> Grid:
        """A uniform choice of a column for each axis."""
        columns = self.among(factors)
        chosen = (columns[index] for index in draws.permutations(1, len(columns))[0])
        return tuple(sorted(zip(chosen, self.shape, strict=False)))

    def cuts(self, runs: int, factors: int) -> Iterator[tuple[int, int]]:
        """Each column, on the levels of each axis."""
        return itertools.product(self.among(factors), dict.fromkeys(self.shape))

    def describe(self, names: ColumnNames = None) -> str:
        """The claim in words."""
        noun, count = "column" if names is None else "factor", len(self.shape)
        subject = f"each {noun}" if count == 1 else f"any {count} {noun}s"
        cells = " x ".join(map(str, self.shape))
        return f"{subject} even on {cells} cells{in_columns(self.columns, names)}"

    __str__ = describe


def _orders(shape: Shape) -> Iterator[Shape]:
    """The distinct orders of a shape's axes, each made from the one before."""
    order = list(shape)
    while True:
        yield tuple(order)
        falls = [at for at in range(len(order) - 1) if order[at] > order[at + 1]]
        if not falls:
            return
        at = falls[-1]
        lower = max(later for later in range(at + 1, len(order)) if order[later] < order[at])
        order[at], order[lower] = order[lower], order[at]
        order[at + 1 :] = order[:at:-1]


def fitting(levels: Iterable[int], shape: Shape) -> int:
    """The largest w such that any w of ``levels`` can each divide a different axis of ``shape``.

    By Hall's theorem, that fails exactly when some k of them divide fewer than k axes in all.

    >>> fitting([4, 2, 2], (4, 2)), fitting([4, 4, 2], (4, 2))
    (2, 1)
    """
    counts = Counter(levels)
    reach: Counter[frozenset[int]] = Counter()
    for count, columns in counts.items():
        if count > 1:
            reach[frozenset(at for at, axis in enumerate(shape) if axis % count == 0)] += columns
    unions: set[frozenset[int]] = {frozenset()}
    for axes in reach:
        unions |= {axes | union for union in unions}
    crowded = (
        len(union)
        for union in unions
        if sum(columns for axes, columns in reach.items() if axes <= union) > len(union)
    )
    return min(crowded, default=counts.total())


def fits(coarse: Sequence[int], fine: Shape) -> bool:
    """Whether a grid's cells are unions of those of a finer one, with its axes in some order."""
    return fitting(coarse, fine) == len(coarse)


def splits(shape: Shape, width: int) -> Iterator[tuple[Shape, Shape]]:
    """Each distinct choice of ``width`` axes, with the axes that are left."""
    counts = Counter(shape)
    for taken in itertools.product(*(range(count, -1, -1) for count in counts.values())):
        if sum(taken) == width:
            chosen = Counter(dict(zip(counts, taken, strict=True)))
            yield tuple(chosen.elements()), tuple((counts - chosen).elements())


def finest(shapes: Iterable[Shape]) -> list[Shape]:
    """Those of ``shapes`` that no other one refines."""
    distinct = list(dict.fromkeys(shapes))
    return [
        shape
        for shape in distinct
        if not any(other != shape and fits(shape, other) for other in distinct)
    ]
