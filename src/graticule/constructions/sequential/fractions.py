"""Each run's cell of the intermediate grid: Steps 1 and 4 and Appendix A of Duan et al.

Cells are held with one row for each factor.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from graticule.algebra.shift import shifted_cell
from graticule.constructions.sequential.keyed_draws import DrawsAt, Purpose
from graticule.core.draws import Draws
from graticule.core.values import Integers
from graticule.runtime.chunks import chunks


def first_array(symbols: NDArray[Any], levels: int, draws: Draws) -> NDArray[Any]:
    """Step 1: slice an OA(L^2, D + 1, L, 2) by a random column, and relabel the others.

    The result has one row for each run, slice after slice, in the smallest type that holds L.
    """
    slicing, *others = (symbols[:, at] for at in draws.permutations(1, symbols.shape[1])[0])
    labels = draws.permutations(len(others), levels)
    small = np.min_scalar_type(levels)
    by_slice = np.argsort(slicing.astype(small), kind="stable")
    array = np.empty((len(others), len(symbols)), dtype=small)
    for row, own, column in zip(array, labels.astype(small), others, strict=True):
        row[:] = own.take(column).take(by_slice)
    return array.T


def array_shifts(count: int, levels: int, factors: int, draws: Draws, fixed: int = 2) -> Integers:
    """The first ``count`` of Appendix A's L^(D-2) shift vectors, in a random order.

    The first ``fixed`` entries are 0. The k-th after them, in vector r, is digit k of r,
    relabelled, plus a draw chosen by the digits below it. The digits can be read back one by one,
    so no vector comes twice, and none past ``count`` is made. Without the relabelling, successive
    arrays would be neighbours in one factor.
    """
    numbers = np.arange(count)
    digits = np.minimum(np.arange(factors - fixed), count.bit_length()).tolist()
    places = np.array([min(levels**digit, count) for digit in digits], dtype=np.int64)
    labels = draws.permutations(factors - fixed, levels)
    table = draws.integers(levels, (factors - fixed, count))
    shifts = np.zeros((factors, count), dtype=np.int64)
    shifts[fixed:] = np.take_along_axis(labels, numbers // places[:, None] % levels, axis=1)
    shifts[fixed:] += np.take_along_axis(table, numbers % places[:, None], axis=1)
    return shifts % levels


def array_cells(array: Integers, levels: int, runs: range, draws_at: DrawsAt) -> Integers:
    """The cells of ``runs``, whole batches before the first golden stage.

    Each shifted copy of ``array`` gives its slices in a random order, and each slice its runs.
    """
    batches = np.arange(runs.start // levels, runs.stop // levels)
    copies, turns = np.divmod(batches, levels)
    first, count = int(copies[0]), int(copies[-1]) + 1
    shifts = array_shifts(count, levels, array.shape[1], draws_at(Purpose.ARRAY_SHIFTS, 0, 0))
    slices = draws_at(Purpose.SLICE_ORDER, first, 0).permutations(count - first, levels)
    rows = draws_at(Purpose.RUN_ORDER, int(batches[0]), 0).permutations(batches.size, levels)
    rows += slices[copies - first, turns][:, None] * levels
    cells = np.empty((len(shifts), *rows.shape), dtype=np.int64)
    wrapped = np.arange(2 * levels) % levels
    for part in chunks(len(rows), levels * len(shifts)):
        cells[:, part] = wrapped.take(array.T[:, rows[part]] + shifts[:, copies[part], None])
    return cells.reshape(len(shifts), len(runs))


def fraction_cells(golden: Integers, growth: int, runs: range, draws: Draws) -> Integers:
    """Step 4: the cells of ``runs``, between one golden stage and the next.

    ``golden`` holds the cells, on the next stage's grid, of the runs up to the last one. They are
    repeated in their order, under each non-zero shift vector in turn.
    """
    factors, size = golden.shape
    vectors = draws.permutations(1, growth**factors - 1)[0] + 1
    fractions, rows = np.divmod(np.arange(runs.start, runs.stop), size)
    shifts = vectors[: fractions[-1]] // growth ** np.arange(factors)[:, None] % growth
    return shifted_cell(golden[:, rows], shifts[:, fractions - 1], growth)
