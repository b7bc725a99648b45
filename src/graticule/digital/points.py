"""From digits to coordinates, a tile at a time, so that little memory is used beside the result."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, cast

import numpy as np

from graticule.core.cells import cells_of, coarse_cell, place, place_on_edge
from graticule.core.values import Floats, Integers
from graticule.digital.digits import Digits, digits_within
from graticule.digital.hashing import Unsigned, fractions
from graticule.digital.owen import SMALL_BASE
from graticule.digital.randomisations import DigitalShift, OwenScramble, Randomisation, Use
from graticule.digital.scramble_kernel import place_cells, place_tiles, top_of_tree, workspace
from graticule.runtime.chunks import chunk_length, chunks
from graticule.runtime.compiled import worth_compiling
from graticule.runtime.threads import in_parallel

_Tiles: TypeAlias = Callable[[Integers], Iterator[Integers]]
"""For some columns, the finest cells of all the runs, in consecutive pieces."""

_TABLE = 2**12
_COMPILED_SIDE = 49
_LEAST_COMPILED_RUNS = 2**8


def generated(
    digits: Digits, directions: Integers, rows: range, origin: int, steps: Sequence[Randomisation]
) -> Floats:
    """The points whose indices are ``rows``, each added digit by digit to ``origin``.

    A tile is a table of the points of the low digits, shifted by the point of its high digits.
    """
    runs, factors = len(rows), len(directions)
    affine = _leading_affine(steps)
    compiled = bool(steps) and _worth_compiling(digits, runs, factors)
    by_tiles = compiled and len(steps) == len(affine) + 1
    longest = min(runs, _TABLE, max(runs // 16, chunk_length(factors)))  # The tables stay small.
    low = _top_depth(digits) if by_tiles else digits_within(longest, digits.base)
    size = digits.base**low
    starts = np.arange(rows.start // size, (rows.stop - 1) // size + 1) * size
    shifts = digits.combine(directions, digits.add(starts, np.array(origin))[None])
    basis = directions[:, :low]
    # An affine map of the points is the same map of the shifts, and its linear part of the basis.
    for step in affine:
        shifts = step._cell_map(digits, np.arange(factors), 1)(shifts)
        basis = step._linear_part(digits, np.arange(factors), 1)(basis)
    if by_tiles and basis.shape[1] == low and not np.any(basis % (digits.levels // size)):
        return _scrambled_by_tiles(digits, basis, shifts, rows, steps[-1])
    tables = digits.span(basis)

    def tiles(columns: Integers) -> Iterator[Integers]:
        shifted, together = digits.adder(tables[columns, None]), chunk_length(size)
        for at in range(0, len(starts), together):
            cells = shifted(shifts[columns, at : at + together, None]).reshape(len(columns), -1)
            first = int(starts[at])
            yield cells[:, max(rows.start - first, 0) : rows.stop - first]

    return _coordinates(digits, tiles, (factors, runs), steps, len(affine), compiled)


def randomised(digits: Digits, points: Floats, step: Randomisation) -> Floats:
    """Any points, randomised by the digits that their coordinates show."""
    runs, factors = points.shape

    def tiles(columns: Integers) -> Iterator[Integers]:
        for chunk in chunks(runs):
            yield cells_of(points.T[columns, chunk], digits.levels)

    compiled = _worth_compiling(digits, runs, factors)
    return _coordinates(digits, tiles, (factors, runs), [step], 0, compiled)


def place_randomly(digits: Digits, cells: Integers, keys: Unsigned) -> Floats:
    """Put each point at an offset in its cell that is uniform, and is decided by the cell."""
    ratio = digits.base ** (digits.count - digits.guarded)
    guarded = coarse_cell(cells, ratio)
    offsets = fractions(keys, cells)
    offsets += cells - guarded * ratio
    offsets /= ratio
    return place(guarded, digits.levels // ratio, offsets)


def _leading_affine(steps: Sequence[Randomisation]) -> list[DigitalShift]:
    leading = itertools.takewhile(lambda step: isinstance(step, DigitalShift), steps)
    return cast(list[DigitalShift], list(leading))


def _batches(factors: int, length: int) -> Iterator[Integers]:
    """As many columns of ``length`` at a time as make up a tile."""
    return (np.arange(chunk.start, chunk.stop) for chunk in chunks(factors, length))


def _coordinates(
    digits: Digits,
    tiles: _Tiles,
    shape: tuple[int, int],
    steps: Sequence[Randomisation],
    done: int,
    compiled: bool,
) -> Floats:
    """The points of ``tiles``, which have been through the first ``done`` of ``steps``."""
    points, (factors, runs) = np.empty(shape), shape
    owen = compiled and isinstance(steps[-1], OwenScramble)  # The kernel applies that one.
    top = digits.base ** _top_depth(digits) if owen else 0

    def fill(columns: Integers) -> None:
        maps = [step._cell_map(digits, columns, runs) for step in steps[done : len(steps) - owen]]
        keys = _keys(steps[-1], columns) if steps else None
        filled = 0
        for cells in tiles(columns):
            for cell_map in maps:
                cells = cell_map(cells)
            target = points[columns[0] : columns[-1] + 1, filled : filled + cells.shape[1]]
            filled += cells.shape[1]
            if keys is None:
                place_on_edge(cells, digits.levels, out=target)
            elif compiled:
                for column, key, out in zip(_unsigned(cells), keys, target, strict=True):
                    work = _started(digits, top, key)
                    place_cells(column, *_grids(digits), top, key, work, out)
            else:
                target[:] = place_randomly(digits, cells, keys[:, :1])

    in_parallel(fill, list(_batches(factors, max(runs, digits.base))), points.size)
    return points.T


def _scrambled_by_tiles(
    digits: Digits, basis: Integers, shifts: Integers, rows: range, step: Randomisation
) -> Floats:
    """Owen's scramble where the runs of a tile share their lower digits: triangular matrices."""
    points, size = np.empty((len(basis), len(rows))), digits.base ** basis.shape[1]
    width, halves = digits.levels // size, np.arange(math.isqrt(size))
    sums = _unsigned(digits.add(halves[:, None], halves))
    orders, skip = np.argsort(shifts % width), rows.start % size

    def columns() -> Iterator[tuple[int, Unsigned, Unsigned]]:
        for batch in _batches(len(basis), size):
            tables = _unsigned(digits.span(basis[batch]) // width)
            yield from zip(batch.tolist(), tables, _keys(step, batch), strict=True)

    def fill(item: tuple[int, Unsigned, Unsigned]) -> None:
        at, table, keys = item
        own = np.ascontiguousarray(shifts[at]), np.ascontiguousarray(orders[at])
        work, placed = _started(digits, size, keys), np.empty(size)
        place_tiles(table, *own, skip, sums, *_grids(digits), keys, work, placed, points[at])

    in_parallel(fill, columns(), points.size)
    return points.T


def _worth_compiling(digits: Digits, runs: int, factors: int) -> bool:
    suits = digits.base <= SMALL_BASE and runs >= _LEAST_COMPILED_RUNS
    return suits and worth_compiling("randomised net", runs * factors)


def _top_depth(digits: Digits) -> int:
    """The digits that the kernels tabulate: an even number, whose table fits the fastest cache."""
    return 2 * digits_within(_COMPILED_SIDE, digits.base)


def _started(digits: Digits, top: int, keys: Unsigned) -> Unsigned:
    """A kernel's workspace, with the images of ``top`` cells if there are any."""
    work = workspace(top, digits.count)
    if top:
        top_of_tree(top, digits.base, digits.levels, keys, work)
    return work


def _grids(digits: Digits) -> tuple[int, int, int]:
    return digits.base, digits.levels, digits.base**digits.guarded


def _keys(step: Randomisation, columns: Integers) -> Unsigned:
    return np.hstack([step._keys(columns, use) for use in (Use.OFFSETS, Use.TAILS, Use.STEPS)])


def _unsigned(cells: Integers) -> Unsigned:
    return np.ascontiguousarray(cells).view(np.uint64)
