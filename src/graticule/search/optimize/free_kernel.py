"""The Metropolis loop for a design in which any swap is allowed, compiled.

Most searches are of this kind, so this code is written to compile quickly: it is a few short
functions of plain arrays, with no call of ``min``, ``max`` or ``int``, each of which numba compiles
as one more function. Numba leaves out the code for each criterion that is None.

Each ``try_`` function returns how much a swap would raise the energy. Each ``keep_`` function
updates the stored values for it, before the design itself changes.
"""

import numpy as np
from numpy.typing import NDArray

from graticule.core.values import Floats, Integers
from graticule.search.optimize.moves_kernel import entry, hot

Reals = NDArray[np.floating]
"""Numbers in single or double precision."""

TABLE = 1024
"""The length of the tables that ten random bits index."""

_ROUNDING = 1e-9
_ZERO, _ONE = np.float32(0), np.float32(1)


@hot
def try_distances(squared: Reals, ys: Reals, a: int, b: int, target: float) -> float:
    """The energy is the sum of the squared amounts by which squared distances miss ``target``."""
    gap, middle, change = ys[b] - ys[a], ys[a] + ys[b], _ZERO
    for run in range(len(ys)):
        shift = gap * (middle - ys[run] - ys[run])
        was_a, was_b = target - squared[a, run], target - squared[b, run]
        to_a, to_b = was_a - shift, was_b + shift
        was_a, was_b = was_a if was_a > _ZERO else _ZERO, was_b if was_b > _ZERO else _ZERO
        to_a, to_b = to_a if to_a > _ZERO else _ZERO, to_b if to_b > _ZERO else _ZERO
        change += (to_a - was_a) * (to_a + was_a) + (to_b - was_b) * (to_b + was_b)
    return change  # type: ignore[return-value]


@hot
def keep_distances(squared: Reals, ys: Reals, a: int, b: int, record: float) -> float:
    """Return how many more pairs are now closer than ``record``."""
    gap, middle, more = ys[b] - ys[a], ys[a] + ys[b], _ZERO
    for run in range(len(ys)):
        shift = gap * (middle - ys[run] - ys[run])
        was_a, was_b = squared[a, run], squared[b, run]
        squared[a, run], squared[b, run] = to_a, to_b = was_a + shift, was_b - shift
        more += (_ONE if to_a < record else _ZERO) + (_ONE if to_b < record else _ZERO)
        more -= (_ONE if was_a < record else _ZERO) + (_ONE if was_b < record else _ZERO)
    for run in range(len(squared)):
        squared[run, a], squared[run, b] = squared[a, run], squared[b, run]
    return more  # type: ignore[return-value]


@hot
def ratio(was: float, to: float, y: float, gaps: Floats | None, column: int) -> tuple[float, float]:
    """The numerator and denominator that rescale a pair's term when one of its values moves.

    The term is MaxPro's, or without ``gaps`` the discrepancy's.
    """
    if gaps is None:
        return 2 + abs(to) + abs(y) - abs(to - y), 2 + abs(was) + abs(y) - abs(was - y)
    before, after = abs(was - y) + gaps[column], abs(to - y) + gaps[column]
    return before * before, after * after


@hot
def try_products(
    products: Floats, ys: Floats, a: int, b: int, gaps: Floats | None, column: int
) -> float:
    """The energy is the sum of the pairs' terms."""
    change = 0.0
    for run in range(len(ys)):
        up, down = ratio(ys[a], ys[b], ys[run], gaps, column)
        change += (up - down) * (products[a, run] * up - products[b, run] * down) / (up * down)
    return change


@hot
def keep_products(
    products: Floats, ys: Floats, a: int, b: int, gaps: Floats | None, column: int
) -> None:
    """Rescale the terms of both runs."""
    was, to = ys[a], ys[b]
    for run in range(len(ys)):
        up, down = ratio(was, to, ys[run], gaps, column)
        products[a, run] *= up / down
        products[b, run] *= down / up
    for run in range(len(ys)):
        products[run, a], products[run, b] = products[a, run], products[b, run]


@hot
def try_correlations(correlations: Floats, values: Reals, a: int, b: int, column: int) -> float:
    """The energy is the sum of the correlations' eighth powers."""
    gap, change = values[column, b] - values[column, a], 0.0
    for other in range(len(values)):
        was = correlations[column, other]
        to = was + gap * (values[other, a] - values[other, b]) * (other != column)
        was, to = was * was * was * was, to * to * to * to
        change += (to - was) * (to + was)
    return change


@hot
def keep_correlations(correlations: Floats, values: Reals, a: int, b: int, column: int) -> None:
    """Shift the correlations of one column."""
    gap = values[column, b] - values[column, a]
    for other in range(len(values)):
        shift = gap * (values[other, a] - values[other, b]) * (other != column)
        correlations[column, other] = correlations[other, column] = (
            correlations[column, other] + shift
        )


@entry
def walk(
    values: Reals,
    squared: Reals | None,
    bars: Reals,
    products: Floats | None,
    gaps: Floats | None,
    singles: Floats | None,
    correlations: Floats | None,
    runs_by_rank: Integers,
    record: Integers,
    reaches: Integers,
    slacks: Floats,
    bits: Integers,
    acceptance: float,
    agility: float,
    temperature: float,
    height: float,
    is_mirrored: bool,
    cycle: int,
) -> tuple[float, float]:
    """Try the swap that each of ``bits`` encodes. Return the new temperature and height.

    ``height`` is how far the design is above the lowest one met. That one is copied to ``record``
    only on leaving it, so at a height of 0 it is the design itself. With ``squared``, designs are
    compared by how many pairs are closer than ``bars[1]``, and otherwise by their energy.

    A swap that is taken is followed by its echoes, its images under the symmetry, at two steps.
    """
    factors, runs = len(values), len(record) // len(values)
    step = column = rank = other = echoes = 0
    while step < len(bits) or echoes:
        is_echo = echoes > 0
        step += 1 + is_echo
        if is_echo:
            echoes, column = echoes - 1, column - column % cycle + (column + 1) % cycle
            if is_mirrored:
                rank, other = runs - 1 - rank, runs - 1 - other
        else:
            draw = bits[step - 1]
            column, rank = (draw & 0xFFFF) * factors >> 16, (draw >> 16 & 0xFFFFFF) * runs >> 24
            other = rank + reaches[column, draw >> 40 & TABLE - 1]
            other -= runs * (other >= runs)
            slack = temperature * slacks[draw >> 50 & TABLE - 1]
            if is_mirrored & ((2 * rank == runs - 1) | (2 * other == runs - 1)):
                continue
        at_a, at_b = column * runs + rank, column * runs + other
        a, b, ys = runs_by_rank[at_a], runs_by_rank[at_b], values[column]
        # The swap leaves its own pair as it is, so that pair is blanked as the diagonal is.
        if squared is not None:
            own = squared[a, b]
            squared[a, b] = squared[b, a] = squared[a, a]
            change = try_distances(squared, ys, a, b, bars[0])
        if products is not None:
            own = products[a, b]
            products[a, b] = products[b, a] = 0.0
            change = try_products(products, ys, a, b, gaps, column)
        if singles is not None:
            z_a, z_b = abs(ys[a]), abs(ys[b])
            first, second = (1 + z_b) / (1 + z_a), (2 + z_b - z_b * z_b) / (2 + z_a - z_a * z_a)
            change += (first - 1) * (singles[0, a] - singles[0, b] / first)
            change += (second - 1) * (singles[1, a] - singles[1, b] / second)
        if correlations is not None:
            change = try_correlations(correlations, values, a, b, column)

        is_taken = is_echo | (change <= slack)
        if (change > _ROUNDING * temperature) > is_echo:
            temperature *= 1 + agility * (acceptance - is_taken)
        echoes += (is_taken > is_echo) * (cycle - 1 + (is_mirrored & (rank + other != runs - 1)))
        if is_taken:
            rise = change
            if squared is not None:
                rise = keep_distances(squared, ys, a, b, bars[1])
            if products is not None:
                keep_products(products, ys, a, b, gaps, column)
            if singles is not None:
                singles[0, a], singles[0, b] = singles[0, a] * first, singles[0, b] / first
                singles[1, a], singles[1, b] = singles[1, a] * second, singles[1, b] / second
            if correlations is not None:
                keep_correlations(correlations, values, a, b, column)
            if height == 0 < rise:
                for at in range(len(record)):
                    record[at] = runs_by_rank[at]
            height = height + rise if height + rise > 0 else 0.0
            ys[a], ys[b] = ys[b], ys[a]
            runs_by_rank[at_a], runs_by_rank[at_b] = b, a
        if squared is not None:
            squared[a, b] = squared[b, a] = own
        if products is not None:
            products[a, b] = products[b, a] = own
    return temperature, height
