"""Coarsening: from coordinates to the levels of categorical factors."""

from collections.abc import Iterable
from typing import overload

import numpy as np

from graticule.algebra.consequences import (
    COARSENING,
    carried,
    coarsened,
    without_redundant,
)
from graticule.core.arguments import distinct_indices, one_per_column
from graticule.core.cells import cells_of, place
from graticule.core.design import Design, as_design
from graticule.core.errors import InvalidArgument
from graticule.core.families import (
    NestedArray,
    NestedDesign,
    OrthogonalArray,
    SlicedArray,
    SlicedDesign,
    derive,
)
from graticule.core.rules import call

_Levels = int | Iterable[int]


@overload
def coarsen(design: NestedDesign, levels: _Levels, *, columns: None = None) -> NestedArray: ...
@overload
def coarsen(design: SlicedDesign, levels: _Levels, *, columns: None = None) -> SlicedArray: ...
@overload
def coarsen(design: Design, levels: _Levels, *, columns: None = None) -> OrthogonalArray: ...
@overload
def coarsen(design: NestedDesign, levels: _Levels, *, columns: Iterable[int]) -> NestedDesign: ...
@overload
def coarsen(design: SlicedDesign, levels: _Levels, *, columns: Iterable[int]) -> SlicedDesign: ...
@overload
def coarsen(design: Design, levels: _Levels, *, columns: Iterable[int]) -> Design: ...
def coarsen(design: Design, levels: _Levels, *, columns: Iterable[int] | None = None) -> Design:
    """Replace each coordinate by the cell that it is in, making its column discrete.

    This is also called collapsing levels.

    Parameters
    ----------
    design
        Any design.
    levels
        The number of cells: one number, or one for each column that is coarsened.
    columns
        The columns to coarsen. By default, all.

    Returns
    -------
    Design
        An `OrthogonalArray` if every column is now discrete, and otherwise a mixed design. Slices
        and layers are kept. Claims carry over where ``levels`` divides the levels of their grids.
        If it divides none, the result may have no claims.

    Raises
    ------
    InvalidArgument
        If a column is discrete already, and its levels are not a multiple of ``levels``.

    See Also
    --------
    refine : Goes the other way, from an array to a Latin hypercube.
    slice_by : Turns a discrete column into slices.

    Notes
    -----
    The columns of a (t, m, s)-net in base b may get different numbers of levels, each a power b^q
    or a divisor of one. Some of them then show every combination of levels equally often if their q
    add up to at most m - t.

    References
    ----------
    Haaland, B. and Qian, P. Z. G. (2010). An approach to constructing nested space-filling designs
    for multi-fidelity computer experiments. Statistica Sinica 20, 1063-1075. Propositions 2 to 5,
    for nets.

    Examples
    --------
    >>> import graticule as gr
    >>> array = gr.full_factorial(2, 3)
    >>> gr.coarsen(gr.refine(array), 3) == array
    True
    """
    runs, factors = as_design(design).points.shape
    chosen = range(factors) if columns is None else distinct_indices("columns", columns, factors)
    wanted = dict(zip(chosen, one_per_column("levels", levels, len(chosen)), strict=True))
    points, new_levels = np.array(design.points, order="F"), list(design.levels)
    for column, count in wanted.items():
        if (old := design.levels[column]) is not None and old % count:
            raise InvalidArgument(
                f"column {column} has {old} levels, which cannot be merged evenly into {count}."
            )
        points[:, column] = place(cells_of(points[:, column], count), count)
        new_levels[column] = count

    discrete = {column: count for column, count in enumerate(new_levels) if count is not None}
    guarantees = carried(
        design,
        COARSENING,
        lambda claim, size: coarsened(claim, size, factors, discrete, factors),
    )
    return derive(
        Design,
        design,
        call("coarsen", levels=list(wanted.values()), columns=None if columns is None else chosen),
        points=points,
        levels=new_levels,
        guarantees=without_redundant(guarantees, runs, factors),
    )
