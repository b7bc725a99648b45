"""Tang's refinement: from an orthogonal array to a Latin hypercube."""

from collections.abc import Iterable
from typing import overload

import numpy as np

from graticule.algebra.consequences import merged, named, surviving, without_redundant
from graticule.algebra.interleave import interleave
from graticule.algebra.steps.spreading import spread
from graticule.core.arguments import distinct_indices, instance
from graticule.core.cells import cells_of_centres, fine_cell, place
from graticule.core.claims import Latin
from graticule.core.design import Design, amended, as_design, partition
from graticule.core.draws import Seed
from graticule.core.errors import InvalidArgument
from graticule.core.families import (
    LatinHypercube,
    OrthogonalArray,
    SlicedArray,
    SlicedDesign,
    SlicedLHD,
    derive,
)
from graticule.core.groups import Groups
from graticule.core.provenance import StepDraws
from graticule.core.rules import Rule, call
from graticule.core.scopes import Each

TANG = Rule(
    "refinement",
    "The runs at each level get distinct parts of its cell (Tang 1993), so the result is Latin "
    "and no run leaves its cell.",
)
SLICED_TANG = Rule(
    "sliced-refinement",
    "Each slice is first refined on its own run count, and the second refinement moves no run "
    "out of those cells.",
)


@overload
def refine(
    design: SlicedArray, *, columns: None = None, by: None = None, rng: Seed = None
) -> SlicedLHD: ...
@overload
def refine(
    design: OrthogonalArray, *, columns: None = None, by: str | None = None, rng: Seed = None
) -> LatinHypercube: ...
@overload
def refine(
    design: SlicedDesign, *, columns: Iterable[int], by: str | None = None, rng: Seed = None
) -> SlicedDesign: ...
@overload
def refine(
    design: Design, *, columns: Iterable[int], by: str | None = None, rng: Seed = None
) -> Design: ...
def refine(
    design: Design, *, columns: Iterable[int] | None = None, by: str | None = None, rng: Seed = None
) -> Design:
    """Spread the runs at each level of an array over that level's cell, making them Latin.

    Parameters
    ----------
    design
        An array that has each level of a column equally often, and so has each of its slices.
    columns
        The discrete columns to refine, of any design. By default, all the columns of an array.
    by
        The grouping whose sets are each to be Latin on their own run count too. By default it is
        the slices. Without slices it is the finest other grouping, if that has balanced levels.
    rng
        Orders the runs in each cell, and jitters them. `center` puts them in the middle instead.

    Returns
    -------
    Design
        A `LatinHypercube` or, of a sliced array, a `SlicedLHD`. No run leaves its level's cell, so
        strength is kept, in the whole and in every slice and layer. It is uniform if the array is:
        `scramble` the array first.

    Raises
    ------
    InvalidArgument
        If a column is not discrete, or its levels are not balanced.

    See Also
    --------
    coarsen : Undoes it.
    interleave : Makes Latin slices Latin together.

    References
    ----------
    Tang, B. (1993). Orthogonal array-based Latin hypercubes. Journal of the American Statistical
    Association 88, 1392-1397.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.refine(gr.slice_by(gr.full_factorial(3, 2), column=0), rng=1)
    <SlicedLHD: 8 runs x 2 factors; Latin; each of 2 slices (4 runs): Latin; ...>
    >>> gr.refine(gr.bose(3), columns=[2, 3], rng=1)
    <Design: 9 runs x 4 factors; Latin in columns 2 and 3; strength 2 on 3 levels>
    """
    chosen = _levels_to_refine(design, columns)
    runs, factors = design.points.shape
    slices = _slices(design, by, chosen)
    draws = StepDraws(rng, design.provenance)
    latin = Latin(columns=named(list(chosen), factors))
    equal = slices is None or np.ptp(slices.sizes) == 0
    gained = TANG.gives(latin) if equal else ()
    gained += () if slices is None else SLICED_TANG.gives(Each(latin, slices))

    refined = draws.offsets((len(chosen), runs))
    for offsets, (column, levels) in zip(refined, chosen.items(), strict=True):
        cells = cells_of_centres(design.points[:, column], levels)
        for size, sets in () if slices is None else slices.by_size():
            # Every slice of one size is spread at once, by laying their axes end to end.
            rows = np.sort(sets.members)
            end_to_end = fine_cell(sets.labels(runs)[rows], levels, cells[rows])
            cells[rows] = spread(end_to_end, len(sets) * levels, draws) % size
        if slices is None or equal:
            coarse = levels if slices is None else runs // len(slices)
            place(spread(cells, coarse, draws), runs, offsets)
        else:
            place(cells, slices.sizes[slices.labels(runs)], offsets)
    points = refined
    if len(chosen) < factors:
        points = np.array(design.points.T)
        points[list(chosen)] = refined

    kept = surviving(design, lambda column, count: chosen.get(column, count) % count == 0)
    step = call("refine", columns=None if columns is None else list(chosen), by=by, rng=rng)
    result = derive(
        Design,
        design,
        step,
        points=points.T,
        levels=[None if column in chosen else old for column, old in enumerate(design.levels)],
        guarantees=without_redundant(merged([*gained, *kept], TANG, runs, factors), runs, factors),
        provenance=draws.provenance,
    )
    if slices is None or equal:
        return result
    whole = interleave(result, columns=chosen, by=slices.name, rng=draws)
    return amended(type(whole), whole, recipe=result.recipe, provenance=draws.provenance)


def _levels_to_refine(design: Design, columns: Iterable[int] | None) -> dict[int, int]:
    design = as_design(design)
    if columns is None:
        hint = "coarsen(design, levels) makes an array, and columns= refines some columns."
        return dict(enumerate(instance("design", design, OrthogonalArray, hint).levels))
    chosen = {}
    for column in sorted(distinct_indices("columns", columns, design.factors)):
        if (levels := design.levels[column]) is None:
            raise InvalidArgument(
                f"column {column} is continuous already, so it cannot be refined."
            )
        chosen[column] = levels
    return chosen


def _slices(design: Design, by: str | None, chosen: dict[int, int]) -> Groups | None:
    """The sets to make Latin beside the whole, once the levels are seen to be balanced in them."""
    asked = by is not None or isinstance(design, SlicedDesign)
    divided = any(each.name != "layer" and each.partitions(design.runs) for each in design.groups)
    slices = partition(design, by) if asked or divided else None
    if slices is not None and not asked and _unbalanced(design, slices, chosen) is not None:
        slices = None
    if (column := _unbalanced(design, slices, chosen)) is not None:
        where = "" if slices is None else f" in every {slices.name}"
        hint = " (slicing an array of strength 2 gives that)" * bool(where)
        raise InvalidArgument(
            f"refine needs each level equally often{where}{hint}, and column {column} does not "
            "have it."
            + " To ignore the slices, make them one: group_by(design, 'slice', [0] * design.runs)."
            * (by is None and slices is not None and _unbalanced(design, None, chosen) is None)
        )
    return slices


def _unbalanced(design: Design, slices: Groups | None, chosen: dict[int, int]) -> int | None:
    """The first column whose levels are not equally frequent in each of ``slices``, or in all."""
    sizes = np.array([design.runs]) if slices is None else slices.sizes
    labels = 0 if slices is None else slices.labels(design.runs)
    for column, levels in chosen.items():
        if (sizes % levels).any():
            return column
        keys = cells_of_centres(design.points[:, column], levels) + labels * levels
        counts = np.bincount(keys, minlength=sizes.size * levels).reshape(-1, levels)
        if np.ptp(counts, axis=1).any():
            return column
    return None
