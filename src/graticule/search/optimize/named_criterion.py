"""Search for a named criterion: choose the method and the budget, and keep the best design."""

from collections.abc import Iterator

import numpy as np

from graticule.core.design import Design
from graticule.core.draws import Draws, draw_key
from graticule.core.values import Floats
from graticule.search.budgets import Meter, Progress
from graticule.search.optimize import energies, free_annealing, maximin
from graticule.search.optimize.annealing import ROUNDS, Round, anneal
from graticule.search.optimize.criteria import Objective
from graticule.search.optimize.moves import Moves, moves_for

_STEPS_PER_COORDINATE = 10_000
_DEFAULT_WORK = 2 * 10**9
_STEP_OVERHEAD = 300
_FREE_SPEEDS = {"maximin": 2, "maxpro": 1.25, "discrepancy": 1.5, "correlation": 2.5}
"""How many swaps of the free search a default budget buys for each of the general one."""

_QUICK_TO_SCORE = 20_000
_ROUNDING = 1e-9


def searched(
    design: Design,
    moves: Moves,
    objective: Objective,
    steps: int | None,
    progress: Progress,
    draws: Draws,
) -> Floats:
    """The best of the design's own points and those that the search puts forward."""
    is_unbound = not (moves.rule_cuts.size or moves.fixed_runs or len(objective.sets) > 1)
    can_store = objective.criterion == "correlation" or design.runs <= energies.STORED_RUNS
    is_free = is_unbound and can_store and objective.order == 1
    if steps is None:
        affordable = _DEFAULT_WORK // (objective.step_cost() + _STEP_OVERHEAD)
        steps = min(_STEPS_PER_COORDINATE * design.points.size, affordable)
        steps = int(steps * _FREE_SPEEDS[objective.criterion]) if is_free else steps
    if is_free:
        rounds = _free_rounds(design, objective, steps, draws)
    elif is_unbound and objective.criterion == "maximin":
        rounds = _rounds_from_periodic(design.points, objective, steps, draws)
    else:
        rounds = _last_rounds(anneal(moves, *objective.energies(), steps, draws), objective, steps)

    meter = Meter(steps, progress)
    points, start = design.points, objective.score(design.points)
    lowest = start.overall
    for work, found in rounds:
        if found is not None:
            score = objective.score(found)
            if score.whole <= start.whole and score.overall < lowest - _ROUNDING:
                points, lowest = found, score.overall
        meter.advance(work)
    meter.finish()
    return points


def _free_rounds(design: Design, objective: Objective, steps: int, draws: Draws) -> Iterator[Round]:
    points, generator = design.points, np.random.default_rng(draw_key(draws))
    if objective.criterion == "maximin":
        return maximin.spread(points, steps, generator)
    if objective.criterion == "maxpro":
        stored = free_annealing.stored_projections(points, design.levels)
    elif objective.criterion == "discrepancy":
        stored = free_annealing.stored_discrepancy(points)
    else:
        stored = free_annealing.stored_correlations(points)
    rounds = free_annealing.anneal_freely(points, stored, steps, generator)
    return _last_rounds(rounds, objective, steps)


def _rounds_from_periodic(
    points: Floats, objective: Objective, steps: int, draws: Draws
) -> Iterator[Round]:
    """Maximin for a design whose distances are too many to store."""
    if share := maximin.periodic_share(points, steps):
        generator = np.random.default_rng(draw_key(draws))
        points, steps = next(maximin.periodic_designs(points, share, generator)), steps - share
        yield share, points
    rounds = anneal(moves_for(points), *objective.energies(), steps, draws)
    yield from _last_rounds(rounds, objective, steps)


def _last_rounds(
    rounds: Iterator[tuple[int, Floats]], objective: Objective, steps: int
) -> Iterator[Round]:
    """Put forward the designs of the later half of the rounds, or if that is slow of the last."""
    count = min(ROUNDS, steps)
    for number, (work, found) in enumerate(rounds):
        is_small = found.size * len(objective.sets) <= _QUICK_TO_SCORE
        yield work, found if number >= count - (ROUNDS // 2 if is_small else 1) else None
