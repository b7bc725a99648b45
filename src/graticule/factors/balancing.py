"""Make some columns of a design discrete, with their levels balanced."""

import math
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import cast

import numpy as np

from graticule.algebra.coarsen import coarsen
from graticule.algebra.consequences import named, without_redundant
from graticule.algebra.permute_rows import permute_rows
from graticule.algebra.scramble import scramble
from graticule.core.cells import cells_of, place
from graticule.core.claims import Balanced, FullFactorial, GridClaim, Strength
from graticule.core.design import Design
from graticule.core.draws import Draws, as_draws
from graticule.core.families import derive
from graticule.core.groups import Groups
from graticule.core.inference import claims_of_each, known_strength
from graticule.core.rules import Guarantee, Rule, call
from graticule.core.scopes import said_of
from graticule.core.shapes import Projections
from graticule.core.values import Integers
from graticule.factors.level_allocation import (
    Tree,
    allocate,
    allocate_by_batch,
    allocate_distinct,
    tree_of,
    tree_of_batches,
)
from graticule.factors.real_claims import apart_from

ALLOCATION = Rule(
    "dealt-levels",
    "Take two families of sets of runs, in each of which any two sets are nested or disjoint. "
    "Levels can be allocated to the runs so that their counts differ by at most one in every set "
    "of both families, by rounding a flow in a network.",
)
ALLOCATION_BY_BATCH = Rule(
    "dealt-by-batch",
    "Within each batch, as many runs as possible take every level equally often. The runs left "
    "over take distinct levels, among those used least so far.",
)


def balanced(design: Design, levels: Mapping[int, int]) -> Design:
    """The design with each column in ``levels`` made discrete. See `assign` for what holds."""
    kept = {
        column: count for column, count in levels.items() if _keeps_cells(design, column, count)
    }
    if coarser := {column: n for column, n in kept.items() if design.levels[column] != n}:
        design = coarsen(design, list(coarser.values()), columns=list(coarser))
    allocated = dict(sorted(levels.items() - kept.items(), key=lambda pair: pair[::-1]))
    if not allocated:
        return design

    if len(design.groups) == 1 and (batches := _batches(design.groups, design.runs)):
        cells = {
            c: allocate_by_batch(design.points[:, c], n, batches) for c, n in allocated.items()
        }
        claim = _even(1, allocated, design.factors)
        gained = ALLOCATION_BY_BATCH.gives(claim, said_of(claim, batches))
    else:
        # The design's own randomness breaks ties, so the same design always gets the same levels.
        draws = as_draws(zlib.crc32(design.points[:, list(allocated)].tobytes()))
        cells, gained = _allocated(design, kept, allocated, draws)
    points = np.array(design.points, order="F")
    for column, count in allocated.items():
        points[:, column] = place(cells[column], count)
    new_levels = [allocated.get(column, old) for column, old in enumerate(design.levels)]
    return derive(
        Design,
        design,
        call("assign", levels=list(allocated.values()), columns=list(allocated)),
        points=points,
        levels=new_levels,
        guarantees=without_redundant([*apart_from(design, allocated), *gained], *points.shape),
        uniform=False,
    )


def _batches(groupings: Sequence[Groups], runs: int) -> Groups | None:
    return next((g for g in groupings if g.name == "batch" and g.partitions(runs)), None)


def _keeps_cells(design: Design, column: int, levels: int) -> bool:
    """Whether each run gets the level whose cell it is in, and not one that is allocated."""
    if (own := design.levels[column]) is None:
        return _is_cut_evenly(design, column, levels) and _is_tied(design, column, levels)
    cells = cells_of(design.points[:, column], levels)
    wholes = [Groups.consecutive("design", [design.runs]), *design.groups]
    return (
        own == levels
        or _is_tied(design, column, levels)
        or all(is_within_one(cells[rows], levels) for groups in wholes for rows in groups)
    )


def is_within_one(cells: Integers, levels: int) -> bool:
    """Whether the counts of all the levels differ by at most one."""
    counts = np.unique(cells, return_counts=True)[1]
    return bool(counts.max() - (counts.min() if counts.size == levels else 0) <= 1)


def _is_cut_evenly(design: Design, column: int, levels: int) -> bool:
    """Whether the claims say that cutting a column balances it, in the whole and in each group."""
    runs, factors = design.points.shape
    sets: list[tuple[int, Groups | None]] = [(runs, None)]
    sets += [piece for groups in design.groups for piece in groups.by_size()]
    for size, groups in sets:
        fewer = min(size, levels)
        if max(size, levels) % fewer or (groups and groups.name == "batch" and size < levels):
            return False
        if not known_strength(
            claims_of_each(groups, design.claims, runs), size, factors, {column: fewer}
        ):
            return False
    return True


def _is_tied(design: Design, column: int, levels: int) -> bool:
    """Whether a column, cut into levels, keeps an exact claim that involves other columns too."""
    runs, factors = design.points.shape

    def keeps(claim: GridClaim, cut: int) -> bool:
        # A strong array's own levels are finer than any of the grids that tie its columns.
        finer = isinstance(claim, Projections) and design.levels[column] is None
        return cut % levels == 0 or (finer and levels % cut == 0)

    return any(
        inner.exact
        and len(next(inner.grids(size, factors), ())) > 1
        and any(at == column and keeps(inner, cut) for at, cut in inner.cuts(size, factors))
        for claim in design.claims
        for inner, size, _ in claim.scopes(runs)
    )


def _allocated(
    design: Design, kept: Mapping[int, int], allocated: Mapping[int, int], draws: Draws
) -> tuple[dict[int, Integers], tuple[Guarantee, ...]]:
    """The level of each run in each allocated column, and what holds of them."""
    runs, factors = design.points.shape
    cells = {
        c: allocate_distinct(design.points[:, c], n) for c, n in allocated.items() if n >= runs
    }
    few = {column: count for column, count in allocated.items() if count < runs}
    first, second, first_tree = two_families(design.groups, runs)
    alone = _even(1, allocated, factors)
    gained = ALLOCATION.gives(*(said_of(alone, groups) for groups in [None, *first, *second]))
    if not (first or kept) and (array := _orthogonal(runs, few, draws)):
        cells.update(zip(few, array.cells(few.values()).T, strict=True))
        return cells, (*gained, *array.guarantees[0].rule.gives(_even(2, few, factors, runs)))

    settled = {column: cells_of(design.points[:, column], n) for column, n in kept.items()}
    for column, count in few.items():
        earlier = list(settled.values())
        trees = (
            first_tree or _tree(runs, _combinations(earlier[:0:-1])),
            _tree(runs, second or _combinations(earlier)),
        )
        cells[column] = settled[column] = allocate(design.points[:, column], count, *trees, draws)
    joint = {**kept, **few}
    if known_strength(design.claims, runs, factors, kept) < len(kept) or second or not few:
        return cells, gained
    return cells, gained + ALLOCATION.gives(
        *[_even(len(joint), joint, factors, runs)] * (len(joint) > 1)
    )


def two_families(
    groupings: Sequence[Groups], runs: int
) -> tuple[list[Groups], list[Groups], Tree | None]:
    """A design's groups as two families of sets that nest, and the tree of the first, if any.

    Groups that fit neither family are left out.
    """
    if batches := _batches(groupings, runs):
        others = [groups for groups in groupings if groups is not batches]
        if tree_of(runs, others):
            return [batches], others, tree_of_batches(batches, runs)
    families: tuple[list[Groups], list[Groups]] = ([], [])
    for groups in groupings:
        for family in families:
            if tree_of(runs, [*family, groups]):
                family.append(groups)
                break
    return *families, tree_of(runs, families[0]) if families[0] else None


def _tree(runs: int, nested: Iterable[Groups]) -> Tree:
    return cast(Tree, tree_of(runs, nested))


def _combinations(columns: Sequence[Integers]) -> Iterator[Groups]:
    """The runs at each level of the first column, at each pair of the first two, and so on."""
    key: Integers | int = 0
    for column in columns:
        key = np.unique(key * (column.max() + 1) + column, return_inverse=True)[1]
        yield Groups.from_labels("combination", key)
        if key.max() + 1 == key.size:
            return


def _orthogonal(runs: int, levels: Mapping[int, int], draws: Draws) -> Design | None:
    """An array of strength 2, where one is known and allocation would not give every pair."""
    if len(levels) < 3 or runs % math.prod(levels.values()) == 0:
        return None
    from graticule.constructions.arrays.selection import first_choice_array

    array = first_choice_array(list(levels.values()), 2, runs)
    return None if array is None else permute_rows(scramble(array, rng=draws), rng=draws)


def _even(
    strength: int, levels: Mapping[int, int], factors: int, runs: int | None = None
) -> GridClaim:
    """The claim that counts differ by at most one, or are equal if the cells divide ``runs``."""
    counts = [levels[column] for column in sorted(levels)]
    columns = named(sorted(levels), factors)
    if strength == len(counts) and runs == math.prod(counts):
        return FullFactorial(counts, columns=columns)
    exact = runs is not None and (strength < len(counts) or runs % math.prod(counts) == 0)
    return (Strength if exact else Balanced)(strength, counts, columns=columns)
