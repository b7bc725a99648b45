"""One map from the cube for a set of linear constraints, made of mixtures and orderings."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from graticule.core.cells import BELOW_ONE
from graticule.core.values import Floats
from graticule.factors.constraints.formulas import Linear
from graticule.factors.constraints.mixtures import BoundedSum, NoVolume, is_linear_in_its_coordinate
from graticule.factors.constraints.orderings import Ordering, coordinates_where, is_ordered
from graticule.factors.kinds import Factor

_CANCELLED = 1e-12
_INSIDE = 2.0**-30


class LinearMap:
    """A map that spreads points evenly over a region that holds all the feasible ones.

    Each equality is solved for one continuous factor, whose range then bounds the others. That
    leaves inequalities. A sum gets a map if it shares no factor with another that has one, and so
    do inequalities of two factors that form a tree.

    Attributes
    ----------
    exact
        Whether every inequality has a map, so that the region is exactly the feasible one.
    """

    def __init__(
        self, columns: Sequence[int], linears: Iterable[Linear], factors: Sequence[Factor]
    ) -> None:
        self._factors, self._places = factors, {column: at for at, column in enumerate(columns)}
        self._solved, rest = solve_equalities(list(linears), factors)
        self._parts: list[BoundedSum | Ordering] = []
        box = np.tile([0.0, 1.0], (len(factors), 1))
        rest = _merged(rest)
        usable = [each for each in rest if all(is_ordered(factors[c]) for c in each.weights)]
        for weights, low, high in (each for each in usable if len(each.weights) == 1):
            ((column, weight),) = weights.items()
            bounds = coordinates_where(factors[column], weight, np.array([low]), np.array([high]))
            box[column] = np.concatenate(bounds)
            if box[column, 1] - box[column, 0] < _CANCELLED:
                raise NoVolume
        free = [c for c in columns if c not in self._solved and is_ordered(factors[c])]
        left_out = self._choose([each for each in usable if len(each.weights) > 1], free, box)
        self.exact = len(usable) == len(rest) and not left_out and all(p.exact for p in self._parts)

    def _choose(self, linears: list[Linear], free: list[int], box: Floats) -> int:
        """Make maps for the longest sums first, and then for pairs. Count what is left out."""
        uses = Counter(column for linear in linears for column in linear.weights)
        trees: dict[int, tuple[list[int], list[Linear]]] = {c: ([c], []) for c in free}
        left_out = 0
        for linear in sorted(linears, key=lambda each: -len(each.weights)):
            columns = list(linear.weights)
            factors = [self._factors[column] for column in columns]
            is_sum = len(columns) > 2 or all(
                uses[column] == 1 and factor.steps is None
                for column, factor in zip(columns, factors, strict=True)
            )
            if not trees.keys() >= set(columns):
                left_out += 1
            elif is_sum and all(map(is_linear_in_its_coordinate, factors)):
                self._parts.append(BoundedSum(linear, self._factors, box))
                trees = {column: tree for column, tree in trees.items() if column not in columns}
            elif len(columns) == 2 and trees[columns[0]] is not trees[columns[1]]:
                first, second = (trees[column] for column in columns)
                joined = first[0] + second[0], [*first[1], *second[1], linear]
                trees |= dict.fromkeys(joined[0], joined)
            else:
                left_out += 1
        for column, (members, pairs) in trees.items():
            if column == min(members):
                self._parts.append(Ordering(column, pairs, self._factors, box))
        return left_out

    def __call__(self, cube: Floats) -> Floats:
        """The coordinates of its columns, for points of the cube with as many.

        A solved factor that would be out of its range is put at the end of it, and the point then
        fails its equality.
        """
        points = cube.clip(_INSIDE, 1 - _INSIDE)
        for part in self._parts:
            places = [self._places[column] for column in part.columns]
            points[:, places] = part(points[:, places]).clip(2.0**-53, BELOW_ONE)
        for column, (weights, constant) in self._solved.items():
            value = np.full(len(points), constant)
            for other, weight in weights.items():
                value += weight * self._factors[other].to_real(points[:, self._places[other]])
            points[:, self._places[column]] = self._factors[column].coordinates_of(value)
        return points


_Solution = tuple[dict[int, float], float]
"""A factor's value: the weights of other factors, and a constant."""


def solve_equalities(
    linears: list[Linear], factors: Sequence[Factor]
) -> tuple[dict[int, _Solution], list[Linear]]:
    """The factors that equalities fix, and the constraints that are left on the others."""
    solved: dict[int, _Solution] = {}
    linears = _merged(linears)
    while found := next(
        (
            (linear, columns)
            for linear in linears
            if linear.low == linear.high
            and (columns := [c for c in linear.weights if _is_continuous(factors[c])])
        ),
        None,
    ):
        (weights, total, _), columns = found
        # The last of the widest plain ranges, which is the share that a mixture sets last.
        column = max(
            columns,
            key=lambda c: (
                is_linear_in_its_coordinate(factors[c]),
                abs(weights[c]) * float(np.ptp(factors[c].bounds)),
                c,
            ),
        )
        others = {c: -weight / weights[column] for c, weight in weights.items() if c != column}
        solution = others, total / weights[column]
        for earlier, (terms, constant) in solved.items():
            terms, added = _substituted(terms, column, solution)
            solved[earlier] = terms, constant + added
        solved[column] = solution
        remaining = [each for each in linears if each is not found[0]]
        linears = []
        for terms, low, high in [*remaining, Linear({column: 1.0}, *factors[column].bounds)]:
            terms, added = _substituted(terms, column, solution)
            linears.append(Linear(terms, low - added, high - added))
    return solved, linears


def _is_continuous(factor: Factor) -> bool:
    return factor.levels is None and factor.invertible


def _substituted(weights: dict[int, float], column: int, solution: _Solution) -> _Solution:
    """A weighted sum with one factor replaced by its solution."""
    own, result = weights.get(column, 0.0), {}
    for other in sorted((weights.keys() | solution[0].keys()) - {column}):
        first, second = weights.get(other, 0.0), own * solution[0].get(other, 0.0)
        if abs(first + second) > _CANCELLED * abs(first):
            result[other] = first + second
    return result, own * solution[1]


def _merged(linears: Iterable[Linear]) -> list[Linear]:
    """The same constraints, with those on multiples of one sum made into one."""
    merged: dict[tuple[tuple[int, str], ...], Linear] = {}
    for weights, *bounds in linears:
        if not weights or bounds == [-math.inf, math.inf]:
            continue
        first = weights[min(weights)]
        scaled = {column: weights[column] / first for column in sorted(weights)}
        low, high = sorted(bound / first for bound in bounds)
        key = tuple((column, f"{weight:.12g}") for column, weight in scaled.items())
        if old := merged.get(key):
            low, high = max(low, old.low), min(high, old.high)
        if low - high > _CANCELLED * max(abs(low), abs(high)):
            raise NoVolume
        merged[key] = Linear(scaled, min(low, high), high)
    return list(merged.values())
