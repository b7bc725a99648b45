"""Simulated annealing over the moves that a design's claims allow."""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from graticule.core.draws import Draws, draw_key
from graticule.core.values import Floats
from graticule.search.optimize.annealing_kernel import walk
from graticule.search.optimize.energies import PairEnergy, TermEnergy
from graticule.search.optimize.moves import Moves

Round: TypeAlias = tuple[int, Floats | None]
"""The steps that part of a search spent, and its design if that is worth scoring."""

ROUNDS = 32
COOLING = 14

_HOTTEST = 0.2
_STEPS_TO_RECOVER = 2000


def warmth(steps: int, coordinates: int) -> float:
    """1, or less when the steps are too few to recover from a hot start."""
    return math.sqrt(min(steps / coordinates / _STEPS_TO_RECOVER, 1))


def schedule(steps: int, coordinates: int, cooling: float = COOLING) -> Iterator[tuple[int, float]]:
    """Each round's steps, and the falling share of its uphill moves that are to be taken."""
    hottest, rounds = _HOTTEST * warmth(steps, coordinates), min(ROUNDS, steps)
    for number in range(rounds):
        yield (steps + number) // rounds, hottest / cooling ** ((number + 1) / rounds)


def anneal(
    moves: Moves, pairs: PairEnergy | None, terms: TermEnergy | None, steps: int, draws: Draws
) -> Iterator[tuple[int, Floats]]:
    """Lower the sum of two energies, and yield each round's steps and its lowest design."""
    stream = np.array([draw_key(draws)], dtype=np.uint64)
    temperature = _HOTTEST * warmth(steps, moves.values.size) / moves.values.shape[1]
    for number, (share, acceptance) in enumerate(schedule(steps, moves.values.size)):
        record = np.empty_like(moves.values)
        temperature = walk(
            moves, pairs, terms, stream, share, acceptance, temperature, record, number == 0
        )
        yield share, record.T
