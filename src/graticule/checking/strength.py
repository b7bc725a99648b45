"""Find the strength of any array, by counting."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from graticule.checking.counting import Tally
from graticule.checking.strength_kernel import is_uneven
from graticule.checking.verifier import grid_work
from graticule.core.cells import cells_of, cells_of_centres
from graticule.core.claims import Strength
from graticule.core.values import Floats
from graticule.fields.primes import divisors, factorise
from graticule.runtime.compiled import worth_compiling

_FIRST_GRIDS = 32
"""A false strength usually fails on its first grids, so these are tried whatever the budget."""


class Found(NamedTuple):
    """A strength that holds on ``levels``, and whether the next was shown not to."""

    levels: tuple[int, ...]
    strength: int
    decided: bool


class StrengthSearch:
    """Searches on one array, within one budget for them all."""

    def __init__(self, points: Floats, levels: tuple[int | None, ...], budget: int | None) -> None:
        self._points, self._levels = points, levels
        self._runs, self._factors = points.shape
        self._left = math.inf if budget is None else budget

    def finest(self, wanted: tuple[int | None, ...]) -> Found:
        """The strength, with a number of levels chosen for each continuous column (None).

        That is the most levels on which strength 2 holds or, failing that, strength 1.
        """

        def filled_with(count: int) -> tuple[int, ...]:
            return tuple(count if levels is None else levels for levels in wanted)

        if None in wanted:
            root = math.prod(prime ** (power // 2) for prime, power in factorise(self._runs))
            for strength, most in ((2, root if self._factors > 1 else 1), (1, self._runs)):
                for levels in map(filled_with, reversed(divisors(most)[1:])):
                    if not self._fails(levels, strength, 1):
                        found = self._on(levels)
                        if found.strength >= strength or not found.decided:
                            return found
        return self._on(filled_with(self._runs))

    def _on(self, levels: tuple[int, ...]) -> Found:
        """The highest strength on ``levels``."""
        ceiling = self._ceiling(levels)
        # An array that is as strong as its size allows needs no count of the lower strengths.
        if ceiling and self._holds(levels, ceiling):
            return Found(levels, ceiling, decided=True)
        for strength in range(1, ceiling + 1):
            if not (holds := self._holds(levels, strength)):
                return Found(levels, strength - 1, decided=holds is not None)
        return Found(levels, ceiling, decided=True)

    def _ceiling(self, levels: tuple[int, ...]) -> int:
        """The highest strength at which the finest grid's cells divide the runs."""
        cells = itertools.accumulate(sorted(levels, reverse=True), int.__mul__)
        return len(list(itertools.takewhile(lambda count: self._runs % count == 0, cells)))

    def _holds(self, levels: tuple[int, ...], strength: int) -> bool | None:
        """Whether a strength holds, or None if the budget cannot tell."""
        grids = math.comb(self._factors, strength)
        work = grids * grid_work(self._runs)
        if work > self._left:
            return False if self._fails(levels, strength, _FIRST_GRIDS) else None
        if self._fails(levels, strength, grids):
            return False
        self._left -= work
        return True

    def _fails(self, levels: tuple[int, ...], strength: int, most: int) -> bool:
        """Whether one of the first ``most`` grids is filled unevenly."""
        points = self._points
        if not worth_compiling("strength", most * self._runs) or strength > self._ceiling(levels):
            grids = Strength(strength, levels).grids(*points.shape)
            return (
                Tally(points).first_offence(itertools.islice(grids, min(most, 2**62))) is not None
            )

        if levels == self._levels:
            symbols = cells_of_centres(points, np.array(levels)).T
        else:
            symbols = np.array([cells_of(*each) for each in zip(points.T, levels, strict=True)])
        rows = np.ascontiguousarray(symbols, dtype=np.uint32)
        return is_uneven(rows, np.array(levels), strength, min(most, 2**62))
