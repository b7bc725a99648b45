"""Make slices that are each Latin into one Latin hypercube."""

import math
from collections.abc import Iterable, Sequence
from typing import overload

import attrs
import numpy as np

from graticule.algebra.consequences import merged, named, on_coarser_grid, without_redundant
from graticule.algebra.steps.any_sizes import MATCHED_OVERLAPS, matched_pools
from graticule.algebra.steps.crossing import BIDIRECTIONAL, CROSSED, crossed_cells, part_tables
from graticule.algebra.steps.permutations import (
    INTERLEAVING,
    DrawPools,
    column_blocks,
    interleaved_cells,
    jittered,
    picked,
)
from graticule.algebra.steps.two_sizes import TWO_SIZES, paired_pools
from graticule.core.arguments import distinct_indices, is_list
from graticule.core.cells import cells_of
from graticule.core.claims import Latin
from graticule.core.design import Design, as_design, partition
from graticule.core.draws import Seed
from graticule.core.errors import InvalidArgument, NoKnownConstruction
from graticule.core.families import LatinHypercube, SlicedDesign, SlicedLHD, derive
from graticule.core.groups import Groups
from graticule.core.inference import holds_of_each
from graticule.core.provenance import StepDraws
from graticule.core.rules import Rule, call
from graticule.core.scopes import Each
from graticule.core.values import Floats, Integers
from graticule.core.wording import listed

_Names = str | Iterable[str]

_BY_GENERALITY = [INTERLEAVING, TWO_SIZES, MATCHED_OVERLAPS, BIDIRECTIONAL, CROSSED]


@overload
def interleave(
    design: SlicedDesign,
    *,
    over: _Names = (),
    by: None = None,
    columns: None = None,
    rng: Seed = None,
) -> SlicedLHD: ...
@overload
def interleave(
    design: Design,
    *,
    over: _Names = (),
    by: str | None = None,
    columns: None = None,
    rng: Seed = None,
) -> LatinHypercube: ...
@overload
def interleave(
    design: Design,
    *,
    over: _Names = (),
    by: str | None = None,
    columns: Iterable[int],
    rng: Seed = None,
) -> Design: ...
def interleave(
    design: Design,
    *,
    over: _Names = (),
    by: str | None = None,
    columns: Iterable[int] | None = None,
    rng: Seed = None,
) -> Design:
    r"""Move runs inside their cells, so that slices that are each Latin are Latin together too.

    No run leaves its cell on its slice's own grid, and it is uniform in that cell. So a slice keeps
    every claim about that grid or a coarser one, such as its strength or its being a net.

    Parameters
    ----------
    design
        A design whose slices are each Latin in its continuous columns. They may have any sizes.
        Discrete columns are left as they are.
    over
        The names of groupings whose sets are to be Latin too. Each set must be a union of slices.
        The groupings may lie inside one another, as layers do: the size of each set must then be a
        multiple of those of the slices and sets in it. Or they may cross as the directions of a
        table do, with equally many runs wherever they meet.
    by
        The grouping whose sets are the slices: by default "slice", or else the finest.
    columns
        The columns to interleave, if not all the continuous ones.
    rng
        Chooses where in its cell each run goes.

    Returns
    -------
    LatinHypercube
        A `SlicedLHD`, if its slices are named "slice". Without ``over``, the slices of each size
        are also Latin together. It is uniform if ``design`` is.

    Raises
    ------
    InvalidArgument
        If a slice is not Latin, or a set cuts through a slice.
    NoKnownConstruction
        If the groupings in ``over`` neither nest nor cross fully, or their sizes are not as above.

    See Also
    --------
    stack : Makes slices of several designs.
    sliced_lhd, bisliced_lhd, crossed_lhd : This operation, on random Latin hypercubes.

    References
    ----------
    Qian, P. Z. G. (2012). Sliced Latin hypercube designs. Journal of the American Statistical
    Association 107, 393-399. Slices of equal size.

    Xu, J., He, X., Duan, X. and Wang, Z. (2018). Sliced Latin hypercube designs for computer
    experiments with unequal batch sizes. IEEE Access 6. Slices of two sizes.

    Zhou, Q., Jin, T., Qian, P. Z. G. and Zhou, S. (2016). Bi-directional sliced Latin hypercube
    designs. Statistica Sinica 26, 653-674. Two groupings that cross.

    Examples
    --------
    >>> import graticule as gr
    >>> parts = [gr.latin_hypercube(n, 4, strength=2, rng=n) for n in (25, 49)]
    >>> print(*gr.interleave(gr.stack(parts), rng=1).claims, sep="\n")
    Latin
    each of 2 slices (25, 49 runs): Latin
    slice 0 (25 runs): strength 2 on 5 levels
    slice 1 (49 runs): strength 2 on 7 levels
    """
    slices = partition(as_design(design), by)
    names = list(dict.fromkeys(over)) if is_list(over) else [str(over)]
    groupings = [design.grouping(name) for name in names]
    continuous = [column for column, levels in enumerate(design.levels) if levels is None]
    asked = None if columns is None else distinct_indices("columns", columns, design.factors)
    columns = sorted(asked or continuous)
    if not columns or not set(columns) <= set(continuous):
        raise InvalidArgument(
            "interleave moves only continuous columns. refine(array) makes a sliced array into a "
            "sliced Latin hypercube."
        )
    labels = [each for groups in groupings for each in _partitions(slices, groups, design.runs)]
    draws = StepDraws(rng, design.provenance)
    steps, largest = _planned(slices, labels, names)
    merges, pools = _pooled(largest)
    steps += merges
    last = _Match.of(pools, len(columns)) if len(pools) > 1 else None

    points = np.array(design.points.T)
    for block in column_blocks(design.runs, len(columns)):
        cells = _own_cells(points[columns[block]], slices, columns[block])
        for step in steps:
            step.apply(cells, draws)
        if last is None:
            points[columns[block]] = jittered(cells, design.runs, draws)
        else:
            points[np.array(columns[block])[:, None], pools.members] = last.points(cells, draws)

    latin = Latin(columns=named(columns, design.factors))
    rule_of_sets = max((step.rule for step in steps), key=_BY_GENERALITY.index)
    rule = last.rule if last else rule_of_sets
    gained = [
        *rule.gives(latin, Each(latin, slices)),
        *rule_of_sets.gives(*(Each(latin, sets) for sets in groupings)),
        *rule.gives(*[Each(latin, pools)] * (1 < len(pools) < len(largest))),
    ]
    own_grid = slices.sizes[slices.labels(design.runs)]
    guarantees = [*gained, *on_coarser_grid(design, columns, own_grid)]
    # The grid that a run is uniform on must not depend on where the run is.
    fixed = slices.name not in design.provenance.by_value or np.ptp(slices.sizes) == 0
    claimed = holds_of_each(latin, slices, design.claims, design.runs, design.factors)
    return derive(
        SlicedLHD,
        design,
        call("interleave", over=names or None, by=by, columns=asked, rng=rng),
        points=points.T,
        guarantees=without_redundant(
            merged(guarantees, rule, *design.points.shape), *design.points.shape
        ),
        uniform=bool(design.uniform and fixed and claimed),
        provenance=draws.provenance,
    )


@attrs.frozen(eq=False)
class _Merge:
    """A step that makes Latin sets of one size into larger ones.

    ``rows[i, j]`` lists the runs of the j-th small set in the i-th large one. Where the small sets
    form a table, in row-major order, ``shape`` is its shape.
    """

    rows: Integers
    shape: tuple[int, ...] = ()

    @classmethod
    def of(cls, sets: Groups, count: int | None, shape: tuple[int, ...] = ()) -> "_Merge":
        """From sets of one size, of which each ``count`` (by default all) make a large one."""
        return cls(sets.members.reshape(-1, count or len(sets), sets.sizes[0]), shape)

    @property
    def rule(self) -> Rule:
        return {0: INTERLEAVING, 2: BIDIRECTIONAL}.get(len(self.shape), CROSSED)

    def apply(self, cells: Integers, draws: StepDraws) -> None:
        """Put each run on the grid of its large set. ``cells`` has a row for each factor."""
        _, count, size = self.rows.shape
        own = cells.take(self.rows.ravel(), axis=1).reshape(-1, size)
        if self.shape:
            own = crossed_cells(own, part_tables(self.shape, own.size // count, draws))
        elif count > 1:
            own = interleaved_cells(own, count, draws)
        cells[:, self.rows.ravel()] = own.reshape(len(cells), -1)


@attrs.frozen(eq=False)
class _Match:
    """A step that makes Latin sets of different sizes, the ``pools``, Latin together."""

    pools: Groups
    rule: Rule
    draw: DrawPools

    @classmethod
    def of(cls, pools: Groups, factors: int = 1) -> "_Match":
        sizes = pools.sizes.tolist()
        if len(sizes) == 2:
            return cls(pools, TWO_SIZES, paired_pools(sizes))
        return cls(pools, MATCHED_OVERLAPS, matched_pools(sizes, factors))

    def points(self, cells: Integers, draws: StepDraws) -> Floats:
        """The coordinates of the pools' members, each inside its cell on its pool's grid."""
        drawn = zip(self.pools, self.draw(len(cells), draws.source), strict=True)
        return np.hstack([picked(values, cells[:, rows]) for rows, values in drawn])

    def apply(self, cells: Integers, draws: StepDraws) -> None:
        """Put each run on the grid of the union, which must refine that of its slice."""
        members = self.pools.members
        cells[:, members] = cells_of(self.points(cells, draws), members.size)


def _planned(
    sets: Groups, over: Sequence[Integers], names: Sequence[object]
) -> tuple[list[_Merge | _Match], Groups]:
    """The steps that make every set of ``over`` Latin, and the largest sets that then are.

    ``sets`` are Latin already, and each of ``over`` has a label for each of them.
    """
    distinct = {labels.tobytes(): labels for labels in map(_in_order_of_appearance, over)}
    over = [labels for labels in distinct.values() if 0 < labels.max() < len(sets) - 1]
    if not over:
        return [], sets

    # First unite the sets that no grouping tells apart.
    alike = Groups.from_labels("set", _in_order_of_appearance(np.column_stack(over)))
    if len(alike) < len(sets):
        steps, firsts = _merges(sets, alike, names), alike.members[alike.starts]
        later, largest = _planned(_united(sets, alike), [each[firsts] for each in over], names)
        return steps + later, largest

    # If one grouping holds all the others, each of its sets is a problem of its own.
    for labels in over:
        if all(Groups.from_labels("set", other).homes(labels).min() >= 0 for other in over):
            steps, outer = [], Groups.from_labels("set", labels)
            for inside in outer:
                inner, largest = _planned(sets.select(inside), [o[inside] for o in over], names)
                steps += inner + _merges(largest, Groups.consecutive("set", [len(largest)]), names)
            return steps, _united(sets, outer)

    shape = tuple(int(labels.max()) + 1 for labels in over)
    if math.prod(shape) != len(sets):
        raise _unknown(
            names,
            "the groupings must lie inside one another, or cross with every combination of their "
            "sets.",
        )
    if np.ptp(sets.sizes):
        raise _unknown(names, "groupings that cross need equally many runs wherever they meet.")
    table = sets.select(np.lexsort(over[::-1]))
    return [_Merge.of(table, None, shape)], Groups("set", sets.members, [sets.members.size])


def _merges(sets: Groups, unions: Groups, names: Sequence[object]) -> list[_Merge | _Match]:
    """The steps that make each of ``unions``, which list positions among ``sets``, Latin."""
    steps: list[_Merge | _Match] = []
    for count, equal in unions.by_size():
        positions = equal.members.reshape(-1, count)
        sizes = sets.sizes[positions]
        mixed = np.ptp(sizes, axis=1) > 0
        for size in np.unique(sizes[~mixed, 0]):
            chosen = positions[~mixed & (sizes[:, 0] == size)]
            steps.append(_Merge.of(sets.select(chosen.ravel()), count))
        for chosen, own in zip(positions[mixed], sizes[mixed], strict=True):
            if (odd := own[own.sum() % own > 0]).size:
                raise _unknown(
                    names,
                    f"a set of {own.sum()} runs holds one of {odd[0]}, which does not divide it. "
                    "Without over, slices may have any sizes.",
                )
            merges, pools = _pooled(sets.select(chosen))
            steps += [*merges, _Match.of(pools)]
    return steps


def _pooled(sets: Groups) -> tuple[list[_Merge], Groups]:
    """The steps that make the sets of each size Latin together, and those unions (the pools)."""
    by_size = Groups.from_labels("pool", _in_order_of_appearance(sets.sizes))
    return [_Merge.of(sets.select(pool), None) for pool in by_size], _united(sets, by_size)


def _unknown(names: Sequence[object], reason: str) -> NoKnownConstruction:
    over = listed([repr(name) for name in names])
    return NoKnownConstruction(f"no way is known to interleave over {over}: {reason}")


def _united(sets: Groups, unions: Groups) -> Groups:
    ordered = sets.select(unions.members)
    return Groups(unions.name, ordered.members, np.add.reduceat(ordered.sizes, unions.starts))


def _in_order_of_appearance(labels: Integers) -> Integers:
    _, firsts, numbers = np.unique(labels, axis=0, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[numbers.ravel()]


def _partitions(slices: Groups, groups: Groups, runs: int) -> list[Integers]:
    """Ways to label the slices, so that each of ``groups`` is the slices with one label."""
    nested = groups.overlaps(runs)
    homes = slices.homes(groups.labels(runs) + 1) - 1
    if homes.min() < -1:
        raise InvalidArgument(
            f"each {groups.name} must be a union of whole {slices.plural}, but {slices.name} "
            f"{homes.argmin()} is only partly in one."
        )
    alone = len(groups) + np.arange(len(slices))
    if not nested:
        return [np.where(homes < 0, alone, homes)]
    if not groups.nests(runs):
        raise InvalidArgument(
            f"the {groups.plural} must be disjoint, or each inside the next and the last the whole."
        )
    counts = np.cumsum(np.bincount(homes))
    if np.ptp(slices.sizes) or (len(slices) % counts).any():
        return [np.where(homes <= layer, 0, alone) for layer in range(len(groups))]
    # The slices outside a layer are put in sets of its size, so that other groupings can cross it.
    places = np.argsort(np.argsort(homes, kind="stable"))
    return [places // count for count in counts]


def _own_cells(points: Floats, slices: Groups, columns: Sequence[int]) -> Integers:
    """Each coordinate's cell on its slice's own grid, once every slice is seen to be Latin."""
    cells = np.empty(points.shape, dtype=np.int64)
    for size, sets in slices.by_size():
        cells[:, sets.members] = own = cells_of(points.take(sets.members, axis=1), size)
        filled = np.zeros((len(points), len(sets), size), dtype=bool)
        np.put_along_axis(filled, own.reshape(filled.shape), True, axis=2)
        if not filled.all():
            row, position, _ = np.argwhere(~filled)[0]
            raise InvalidArgument(
                f"interleave needs each {slices.name} to be Latin, and {slices.name} "
                f"{sets.numbers[position]} is not in column {columns[row]}."
            )
    return cells
