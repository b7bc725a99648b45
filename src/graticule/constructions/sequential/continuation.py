"""The plan of a batch-sequential design: all that decides its runs, however many."""

import math
from functools import partial

import attrs
import numpy as np

from graticule.algebra.steps.free_levels import Grids, settle
from graticule.checking.verifier import check
from graticule.constructions.sequential.cosets import coset_cells
from graticule.constructions.sequential.fractions import array_cells, fraction_cells
from graticule.constructions.sequential.hierarchy import refine_hierarchically
from graticule.constructions.sequential.keyed_draws import DrawsAt, KeyedDraws, Purpose
from graticule.constructions.sequential.stages import Stage
from graticule.core.arguments import instance, whole
from graticule.core.cells import MAX_LEVELS, cells_of, coarse_cell, place, placed_over
from graticule.core.claims import Latin, Strength
from graticule.core.design import Design, Source
from graticule.core.errors import Impossible, InvalidArgument, TooLarge
from graticule.core.groups import Groups
from graticule.core.scopes import Each
from graticule.core.values import Floats, HandsOutViews, Integers, content, locked_integers
from graticule.fields.primes import divisors, factorise
from graticule.runtime.chunks import chunks
from graticule.runtime.threads import in_parallel


def checked_growth(growth: int | None, batch_size: int) -> int:
    """A growth factor that has ``batch_size`` among its powers; by default the smallest."""
    powers = factorise(batch_size)
    roots = [
        math.prod(prime ** (exponent // degree) for prime, exponent in powers)
        for degree in reversed(divisors(math.gcd(*(exponent for _, exponent in powers))))
    ]
    if growth is not None and whole("growth", growth) not in roots:
        raise Impossible(
            f"the batch size must be a power of growth, or the grids would not nest; {batch_size} "
            f"is not a power of {growth}.",
            [{"growth": root} for root in roots],
        )
    growth = roots[0] if growth is None else int(growth)
    if batch_size * growth > MAX_LEVELS:
        raise TooLarge(
            f"batches of {batch_size:,} with growth {growth:,} need a grid past the limit of 2^46 "
            "levels. A batch size up to 2^23, or a power of a small number, stays within it."
        )
    return growth


@attrs.frozen(repr=False)
class SequentialPlan(Source, HandsOutViews):
    """What continues a `SequentialLHD`.

    Attributes
    ----------
    symbols
        An OA(L^2, D, L, 2) whose every L consecutive rows are Latin: the paper's first array.
        With ``cosets`` it has L rows, and each column relabels one factor's levels.
    growth
        The paper's a.
    key
        The seed of every later random choice.
    cosets
        Whether the arrays are worked out over finite fields, which any sizes allow.
    hierarchical
        Whether each run goes to the emptiest part of its cell.
    """

    symbols: Integers = attrs.field(converter=locked_integers, eq=content)
    growth: int
    key: int
    cosets: bool = False
    hierarchical: bool = False

    def __attrs_post_init__(self) -> None:
        array = self.symbols
        instance("hierarchical", self.hierarchical, bool)
        if instance("cosets", self.cosets, bool):
            if array.ndim != 2 or len(array) < 2 or not array.size:
                raise InvalidArgument("a plan's labels must have L rows, from 2, and some columns.")
        elif not (
            array.ndim == 2
            and 2 <= array.shape[1] <= self.batch_size
            and len(array) == self.batch_size**2
            and 0 <= array.min() <= array.max() < self.batch_size
        ):
            raise InvalidArgument("a plan's array must have L^2 rows of 2 to L numbers under L.")
        checked_growth(whole("growth", self.growth), self.batch_size)
        if whole("key", self.key, minimum=0) >= 2**64:
            raise InvalidArgument(f"key must be under 2^64, not {self.key}.")

    @property
    def batch_size(self) -> int:
        """The paper's L."""
        return len(self.symbols) if self.cosets else math.isqrt(len(self.symbols))

    def stage(self, runs: int) -> Stage:
        """Where the design stands after ``runs`` runs."""
        return Stage(self.batch_size, self.symbols.shape[1], self.growth, runs)

    def points(self, runs: int, known: Floats | None = None) -> Floats:
        """The design's first ``runs`` runs, going on from those ``known`` already.

        Each coordinate is the centre of a cell of the finest grid that the design could ever
        reach, so it lies clear of the edges of every grid to come.
        """
        finest = self.batch_size
        while finest * self.growth <= MAX_LEVELS:
            finest *= self.growth
        cells = np.empty((self.symbols.shape[1], runs), dtype=np.int64)
        done = 0 if known is None else len(known)
        if known is not None:
            cells[:, :done] = cells_of(known.T, finest)
        self.fill(cells, done, finest, partial(KeyedDraws, self.key))
        return placed_over(cells, finest, lambda shape: 0.5).T

    def fill(self, cells: Integers, done: int, finest: int, draws_at: DrawsAt) -> None:
        """Steps 2 to 5: write the runs after the first ``done``, as cells of ``finest`` levels."""
        while done < cells.shape[1]:
            stage = self.stage(done)
            runs = range(done, min(stage.next_golden, cells.shape[1]))
            levels = stage.following().intermediate_levels
            new = cells[:, runs.start : runs.stop]
            if levels == self.batch_size and self.cosets:
                new[:] = coset_cells(self.symbols, runs, draws_at)
            elif levels == self.batch_size:
                new[:] = array_cells(self.symbols, levels, runs, draws_at)
            else:
                size = (levels // self.growth) ** stage.factors
                golden = coarse_cell(cells[:, :size], finest // levels)
                draws = draws_at(Purpose.FRACTION_ORDER, levels, 0)
                new[:] = fraction_cells(golden, self.growth, runs, draws)
            while done < runs.stop:
                stop = min(self.stage(done).next_latin, runs.stop)
                has_choice = self.stage(stop).small_levels > levels
                refine = refine_hierarchically if self.hierarchical and has_choice else refine_runs
                refine(cells[:, :stop], self.stage(done), finest, draws_at, cells.size)
                done = stop

    def check_array(self) -> None:
        """Raise an error unless the array has strength 2 and Latin slices, by counting."""
        size = self.batch_size
        if self.cosets:
            if (np.sort(self.symbols, axis=0) != np.arange(size)[:, None]).any():
                raise InvalidArgument("each column of the plan's labels must be a permutation.")
            return
        slices = Groups.consecutive("slice", [size] * size)
        claims = [Strength(2, size), Each(Latin(), slices)]
        for failure in check(place(self.symbols, size), claims, budget=None).failures:
            raise InvalidArgument(f"the plan's array is not sliced and orthogonal: {failure}.")

    def check(self, design: Design) -> None:
        """Raise `InvalidArgument` unless the plan is sound and ``design`` is its beginning."""
        self.check_array()
        size = self.batch_size
        batches = Groups.consecutive("batch", [size] * max(design.runs // size, 1))
        if not (
            design.groups == (batches,)
            and design.runs % size == 0
            and design.factors == self.symbols.shape[1]
            and np.array_equal(design.points, self.points(design.runs))
        ):
            raise InvalidArgument("the design's runs and batches are not those its plan makes.")

    def __repr__(self) -> str:
        return f"<SequentialPlan: batches of {self.batch_size}, growth {self.growth}>"


def refine_runs(
    cells: Integers, stage: Stage, finest: int, draws_at: DrawsAt, entries: int = 0
) -> None:
    """Turn the intermediate cells of the runs after ``stage`` into cells of ``finest`` levels.

    The runs must all belong to one small grid. Those up to ``stage`` are on the finest already.
    ``entries`` counts the numbers in the whole design.
    """
    done, following = stage.runs, stage.following()
    grids = Grids(following.intermediate_levels, following.small_levels, finest, entries)

    def settle_block(factors: slice) -> None:
        settle(cells[factors], done, grids, draws_at(Purpose.LEVELS, factors.start, done))

    in_parallel(settle_block, chunks(*cells.shape), cells.size)
