"""Exact cells: the one way from integers to coordinates, and the one way back.

Cell ``i`` of ``g`` is the half-open interval ``[i/g, (i+1)/g)``.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from graticule.core.errors import TooLarge
from graticule.core.observer import observed
from graticule.core.values import Floats, Integers
from graticule.runtime.chunks import chunks

MAX_LEVELS = 2**46
"""The most cells along one axis: past it, a cell is too narrow for its margins in a float64."""

MARGIN = 2.0**-48
"""How far `place` keeps a point from the edges of its cell."""

BELOW_ONE = 1 - 2.0**-53
"""The largest coordinate."""

_ONTO_EDGE = 1 + 2.0**-50
_SHORT = 2.0**20

Index = TypeVar("Index", int, Integers)


def coarse_cell(cell: Index, ratio: Any) -> Index:
    """The cell that holds ``cell`` on a grid ``ratio`` times coarser."""
    coarse: Index = cell // ratio
    return coarse


def fine_cell(cell: Index, ratio: Any, rank: Any) -> Index:
    """Part number ``rank`` of ``cell`` on a grid ``ratio`` times finer."""
    fine: Index = cell * ratio + rank
    return fine


def place(cells: NDArray[Any], levels: int | Integers, offsets: Floats | float = 0.5) -> Floats:
    """The coordinates at ``offsets`` (0 to 1; the centre by default) inside ``cells``.

    Points stay `MARGIN` inside their cells, so none is 0 or 1, and on every grid whose edges are
    among these both exact arithmetic and a plain ``floor(x * g)`` find the right cell. An array of
    offsets is overwritten and returned. ``levels`` may be an array that broadcasts.

    >>> place(np.array([0, 3]), 4)
    array([0.125, 0.875])
    """
    _check_levels(levels if isinstance(levels, int) else int(np.max(levels)))
    margin = levels * MARGIN
    if isinstance(offsets, np.ndarray):
        points: Floats = offsets.clip(margin, 1 - margin, out=offsets)
        points += cells
    else:
        points = cells + np.clip(offsets, margin, 1 - margin)
    points /= levels
    return points


def placed_over(
    cells: Integers, levels: int, offsets: Callable[[tuple[int, ...]], Floats | float]
) -> Floats:
    """`place`, into the memory of ``cells``, with ``offsets(shape)`` for each chunk in turn."""
    flat = cells.astype(np.int64, copy=False).reshape(-1)
    points = flat.view(np.float64)
    for chunk in chunks(flat.size):
        points[chunk] = place(flat[chunk], levels, offsets(flat[chunk].shape))
    return points.reshape(cells.shape)


def place_on_edge(cells: NDArray[Any], levels: int, out: Floats | None = None) -> Floats:
    """The lower edges of ``cells``, moved up to the next float where an edge is not one."""
    _check_levels(levels)
    odd_part = levels // (levels & -levels)
    if odd_part == 1:
        exact: Floats = np.multiply(cells, 1 / levels, out=out, dtype=float)
        return exact
    points: Floats = np.divide(cells, levels, out=out, dtype=float)
    inexact = cells != (0 if odd_part == levels else cells // odd_part * odd_part)
    bits = points.view(np.int64)
    bits += inexact  # The next float above a positive one has the next integer as its bits.
    return points


def lifted_onto_edges(points: Floats, levels: int) -> Floats:
    """``points``, with each value that only counts as on an edge of a grid moved onto it.

    The nearest float to a cell's centre may be just under it, and a centre is an edge of the grid
    twice as fine. After this, exact arithmetic and `cells_of` agree about that grid.
    """
    return np.maximum(points, place_on_edge(cells_of(points, levels), levels))


def place_between(low: Floats, high: Floats, offsets: Floats | float) -> Floats:
    """Like `place`, for intervals cut by several grids. Each must be wider than two margins."""
    return np.minimum(np.maximum(low + offsets * (high - low), low + MARGIN), high - MARGIN)


def place_midway(low: Floats, high: Floats) -> Floats:
    """The middles of intervals whose ends were rounded, never below the true middles.

    A middle is an edge of the grid twice as fine, so a design that is doubled later needs it on
    the right side.
    """
    middles = (low + high) / 2
    exact = (low * _SHORT % 1 == 0) & (high * _SHORT % 1 == 0)
    return np.where(exact, middles, middles * (1 + 2.0**-51))


def cells_of(points: Floats, levels: int) -> Integers:
    """The cell of each coordinate in [0, 1), in exact arithmetic.

    A value within float rounding (a relative 2^-50) under an edge counts as on that edge, and so
    on every grid that has the edge.

    >>> cells_of(np.array([0.3, 1 / 49]), 490)
    array([147,  10])
    """
    _check_levels(levels)
    flat = points.reshape(-1)
    cells = np.empty(flat.size, dtype=np.int64)
    for chunk in chunks(flat.size):
        lifted = flat[chunk] * _ONTO_EDGE
        np.minimum(lifted, BELOW_ONE, out=lifted)
        scaled = lifted * levels
        floors = np.floor(scaled)
        cells[chunk] = floors
        # Only a product that came out whole can have been rounded up over an edge.
        whole = scaled == floors
        if whole.any():
            for index in np.flatnonzero(whole & (floors > 0)).tolist():
                numerator, denominator = float(lifted[index]).as_integer_ratio()
                cells[chunk.start + index] = numerator * levels // denominator
    observed(cells)
    return cells.reshape(points.shape)


def cells_of_centres(
    points: Floats, levels: int | Integers, dtype: DTypeLike = np.int64
) -> Integers:
    """`cells_of` for centres, which are so far from any edge that truncation is exact."""
    cells = np.empty_like(points, dtype=dtype)
    np.multiply(points, np.asarray(levels, dtype=float), out=cells, casting="unsafe")
    return cells


def _check_levels(levels: int) -> None:
    if levels > MAX_LEVELS:
        raise TooLarge(f"{levels:,} cells along one axis is past the limit of 2^46.")
