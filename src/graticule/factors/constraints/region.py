"""The feasible region of some constraints, and points spread evenly over it."""

from collections.abc import Iterable, Sequence

import numpy as np

from graticule.algebra.scramble import scramble
from graticule.constructions.nets.sobol import sobol
from graticule.core.cells import cells_of, place
from graticule.core.draws import Seed, as_draws
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.values import Floats
from graticule.core.wording import listed
from graticule.factors.constraints.conditions import (
    Condition,
    Constraint,
    Predicate,
    conditions_of,
    values_at,
)
from graticule.factors.constraints.formulas import Truths
from graticule.factors.constraints.linear_maps import LinearMap
from graticule.factors.constraints.mixtures import NoVolume
from graticule.factors.kinds import Factor

RAREST = 10_000
"""A region is too small if finding a point in it takes more than this many tries, on average."""

MAX_TRIED = 2**25
"""The most points that are tried. A function, which sees one run at a time, is given an eighth."""

_TRIED_BEFORE_JUDGING = 2**17
_FIRST_CHUNK, _LARGEST_CHUNK = 2**10, 2**14
_PILOT_RUNS = 512


class Block:
    """Constraints that are linked by the factors they name, and independent of all others.

    Its points have a coordinate for each of its `columns`, on the factor's own scale.
    """

    def __init__(self, factors: Sequence[Factor], conditions: Sequence[Condition]) -> None:
        self._factors, self._conditions = factors, conditions
        self.columns = sorted({column for each in conditions for column in each.columns})
        linears = (linear for each in conditions for linear in each.linear)
        try:
            self._map = LinearMap(self.columns, linears, factors)
        except NoVolume:
            raise InvalidArgument(
                f"within the factors' ranges, no run or next to none meets {_named(conditions)}."
            ) from None

    @property
    def has_map(self) -> bool:
        """Whether `mapped` takes the cube onto the feasible region, and not onto a larger one."""
        return self._map.exact and all(each.is_linear for each in self._conditions)

    def mapped(self, cube: Floats) -> tuple[Floats, Truths]:
        """Where some points of the cube go, and whether each meets each constraint."""
        points = self._map(cube)
        for at, column in enumerate(self.columns):
            if (levels := self._factors[column].levels) is not None:
                points[:, at] = place(cells_of(points[:, at], levels), levels)
        values = values_at(self._factors, points, self.columns)
        return points, np.array([each.holds(values, len(cube)) for each in self._conditions])

    def draw(self, count: int, rng: Seed) -> Floats:
        """The first ``count`` feasible points of a scrambled Sobol sequence, once it is mapped."""
        sequence = scramble(sobol(len(self.columns)), rng=rng)
        is_slow = any(isinstance(each, Predicate) for each in self._conditions)
        kept, found, tried, passes = [], 0, 0, np.zeros(len(self._conditions))
        while found < count:
            size = min(max(tried, _FIRST_CHUNK), _LARGEST_CHUNK)
            points, meets = self.mapped(sequence.points(size, start=tried))
            kept.append(points[meets.all(axis=0)])
            found, tried, passes = found + len(kept[-1]), tried + size, passes + meets.sum(axis=1)
            if found < count and tried >= _TRIED_BEFORE_JUDGING:
                worst_first = [self._conditions[at] for at in np.argsort(passes, kind="stable")]
                said = f"of {tried:,} runs tried, {found:,} met {_named(worst_first)}"
                if found * RAREST < tried:
                    raise InvalidArgument(
                        f"{said}, so the region is empty or too small. Narrow the factors' ranges "
                        "to fit it, or ease the constraint."
                    )
                if count * tried > found * (MAX_TRIED // 8 if is_slow else MAX_TRIED):
                    raise TooLarge(
                        f"{said}, so {count:,} would take too long to find. Narrow the factors' "
                        "ranges, or ask for fewer runs."
                    )
        return np.concatenate(kept)[:count]


def _named(conditions: Sequence[Condition]) -> str:
    first, *others = conditions
    return f"the constraint {first}{f' together with {listed(others)}' * bool(others)}"


class Region:
    """The runs that some constraints allow. Its points have a coordinate for each factor."""

    def __init__(self, factors: Sequence[Factor], constraints: Iterable[Constraint]) -> None:
        self._factors, self._conditions = factors, conditions_of(factors, constraints)
        # A function shows which factors it names only by being called.
        self.holds(as_draws(0).offsets((_PILOT_RUNS, len(factors))))

    @property
    def columns(self) -> set[int]:
        """The factors that are named. A function may add to them whenever it is called."""
        return {column for each in self._conditions for column in each.columns}

    def holds(self, points: Floats) -> Truths:
        """Whether each of some runs is feasible."""
        values = values_at(self._factors, points, range(len(self._factors)))
        feasible = np.ones(len(points), bool)
        for condition in self._conditions:
            feasible &= condition.holds(values, len(points))
        return feasible

    def blocks(self) -> list[Block]:
        """The constraints, in sets that share no factor."""
        linked: list[list[Condition]] = []
        for condition in self._conditions:
            if not condition.columns:
                if not condition.holds(values_at(self._factors, np.empty((1, 0)), []), 1).all():
                    raise InvalidArgument(f"no run meets the constraint {condition}.")
                continue
            near = [block for block in linked if any(condition.columns & c.columns for c in block)]
            linked = [block for block in linked if block not in near]
            linked.append([*(each for block in near for each in block), condition])
        return [Block(self._factors, conditions) for conditions in linked]

    def draw(self, count: int, rng: Seed = None) -> Floats:
        """Feasible runs, spread evenly. Factors that no constraint names are uniform at random."""
        draws = as_draws(rng)
        while True:
            named, points = self.columns, draws.offsets((count, len(self._factors)))
            for block in self.blocks():
                points[:, block.columns] = block.draw(count, draws)[draws.permutations(1, count)[0]]
            if self.columns == named:
                return points
