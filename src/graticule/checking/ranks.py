"""The t of a digital net or sequence, from the ranks of its generating matrices.

A net of ``base**m`` points fills a grid evenly exactly when the leading rows that decide a cell,
cut to m columns, are independent over each of the base's fields.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graticule.core.errors import TooLarge
from graticule.core.values import Integers
from graticule.digital.digits import digits_in
from graticule.fields.finite_fields import Field
from graticule.runtime.compiled import compiled_if_worth

PROBE = 50
"""A search that is past the budget still gets the budget divided by this: it may fail early."""

_UNDECIDED = -1


def widths_needed(directions: Integers, base: int, budget: int | None) -> Iterator[int]:
    """For k = 1, 2, ...: the fewest columns on which every choice of k leading rows is independent.

    The last is one more than there are columns, unless the budget ran out first.
    """
    digits, (factors, columns) = digits_in(base), directions.shape
    matrices = digits.unpack(directions).swapaxes(1, 2)[:, :columns]
    stacks = [np.ascontiguousarray(matrices % field.order, np.int16) for field in digits.fields]
    packed = np.ascontiguousarray(stacks[0] % 2 @ 2 ** np.arange(columns)[::-1])
    problems = list(zip(stacks, map(_tables, digits.fields), strict=True))
    left = 2**62 if budget is None else budget
    for rows in range(1, columns + 1):
        cost = sum(4 + rows * (1 if field.order == 2 else columns) // 8 for field in digits.fields)
        steps = math.comb(factors + rows, rows)
        if steps * cost > left:
            steps = left // PROBE // cost
        left -= steps * cost
        search = compiled_if_worth(widest_choice, "ranks", steps * cost)
        widths = [search(stack, packed, tables, rows, steps) for stack, tables in problems]
        if max(widths) > columns:
            break
        if _UNDECIDED in widths:
            return
        yield max(widths)
    yield columns + 1


def sequence_t(directions: Integers, base: int, budget: int | None) -> int:
    """The least t that holds for every block of the sequence.

    If some choice of k rows needs more than m columns to be independent, then m - t is under k.
    """
    widths = list(widths_needed(directions, base, budget))
    if not widths or widths[-1] <= directions.shape[1]:
        known = max(widths, default=1) - 1
        raise TooLarge(
            "finding the t of these matrices is past the budget. "
            + (f"It can be found for their first {known} columns." if known else "Use fewer.")
        )
    return max(width - rows for rows, width in enumerate(widths, 1))


def _tables(field: Field) -> tuple[NDArray[np.int16], ...]:
    """Differences, products and inverses."""
    elements = field.elements
    return (
        field.subtract(elements[:, None], elements).astype(np.int16),
        field.multiply(elements[:, None], elements).astype(np.int16),
        field.inverse(elements).astype(np.int16),
    )


def widest_choice(matrices: Any, packed: Any, tables: Any, rows: int, steps: int) -> int:
    """One entry of `widths_needed` over one field, or -1 if ``steps`` rows do not decide it.

    The search is depth first. It adds one row at a time to an echelon form, whose last pivot
    says how many columns the rows need. Over GF(2) a row is the bits of one integer of ``packed``,
    the first column highest. The function is written so that it can also be compiled.
    """
    factors, _, columns = matrices.shape
    differences, products, inverses = tables
    binary = len(inverses) == 2
    echelon, reduced_bits = (
        np.zeros((rows, columns), dtype=np.int16),
        np.zeros(rows, dtype=np.int64),
    )
    factor, row = np.zeros(rows, dtype=np.int64), np.zeros(rows, dtype=np.int64)
    pivots = np.zeros(rows, dtype=np.int64)
    level = widest = 0
    for _ in range(steps):
        pivot = 0
        if binary:
            bits = packed[factor[level], row[level]]
            for earlier in range(level):
                bits = min(bits, bits ^ reduced_bits[earlier])
            reduced_bits[level] = bits
            pivot = columns - math.frexp(float(bits))[1]
        else:
            vector = echelon[level]
            for column in range(columns):
                vector[column] = matrices[factor[level], row[level], column]
            for earlier in range(level):
                first = pivots[earlier]
                scale = products[vector[first], inverses[echelon[earlier, first]]]
                for column in range(first, columns if scale else 0):
                    multiple = products[scale, echelon[earlier, column]]
                    vector[column] = differences[vector[column], multiple]
            while pivot < columns and vector[pivot] == 0:
                pivot += 1
        if pivot == columns:
            return int(columns + 1)
        pivots[level], widest = pivot, max(widest, pivot + 1)
        if level + 1 < rows:
            level += 1
            factor[level], row[level] = factor[level - 1], row[level - 1] + 1
            continue
        while factor[level] + 1 == factors:
            if level == 0:
                return widest
            level -= 1
        factor[level], row[level] = factor[level] + 1, 0
    return _UNDECIDED
