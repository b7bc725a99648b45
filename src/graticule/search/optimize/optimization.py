"""Optimisation that keeps every claim."""

from typing import Any, TypeVar, cast

import attrs

from graticule.checking.metrics.model_terms import Order, as_order
from graticule.checking.metrics.spacing import MAX_PRODUCT_FACTORS, is_number, pair_work
from graticule.core.design import Design, derivable
from graticule.core.draws import Seed
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.families import derive
from graticule.core.provenance import StepDraws
from graticule.core.real_units import PlanLike, design_of, is_plan
from graticule.core.rules import call
from graticule.search.budgets import Meter, Progress, as_budget, as_progress
from graticule.search.optimize.criteria import Criterion, Objective, as_criterion
from graticule.search.optimize.moves import Moves, moves_for
from graticule.search.optimize.named_criterion import searched
from graticule.search.optimize.own_criterion import Loss, lowered

MAX_PAIR_WORK = 2**32
"""The most pairs of runs, times factors, in a design to optimise: about 29,000 runs of 10."""

Optimised = TypeVar("Optimised", bound=Design | PlanLike)


def optimize(
    design: Optimised,
    criterion: Criterion | Loss = "maximin",
    *,
    order: Order = 1,
    slice_weight: float = 0.5,
    budget: int | None = None,
    progress: Progress | None = None,
    rng: Seed = None,
) -> Optimised:
    """A better design of the same type, with the same claims, slices and layers.

    Each column's values are rearranged among the runs, by simulated annealing over moves that
    the claims allow, so a centred design stays centred. The whole is never worse than ``design``
    on the criterion. Runs are no longer uniform, and the result cannot be continued.

    Where the claims allow any rearrangement, "maximin" also starts from periodic and symmetric
    designs. For the distances in published tables, `center` the design first.

    Parameters
    ----------
    design
        Any design, or a `Plan`, which is judged by its points in the unit cube. The runs that a
        plan has ``recorded`` were already made, and do not change.
    criterion
        "maximin" raises `min_distance`. "maxpro" lowers `maxpro`, "discrepancy" the centred
        `discrepancy`, and "correlation" `max_correlation`. Or a function to lower, which takes the
        points of the whole design as an array with a row for each run, and returns a number.
    order
        The model for "correlation".
    slice_weight
        From 0 up to but not including 1: the share of a named criterion that goes to the design's
        slices, layers or batches. The rest goes to the whole.
    budget
        How many moves to try, each of which calls a function of your own once. The search for
        periodic designs is paid for out of it. The default grows with the design, up to some
        seconds of work or 20,000 calls.
    progress
        Called from time to time with the work done and the work planned.
    rng
        The same seed and budget give the same design.

    Returns
    -------
    Design or Plan
        Of the type of ``design``. A plan keeps its factors, and each factor its values.

    Raises
    ------
    InvalidArgument
        If an option is not one of those above, a function returns anything but a number, or a plan
        has constraints.
    TooLarge
        If the design is past the size limits of a named criterion.

    See Also
    --------
    nolh : A new design, searched for small correlations.

    Notes
    -----
    The parts' share is divided equally among the groupings, and then among the parts of each.
    Correlations are averaged as they are. Other criteria are averaged as logarithms, since their
    scale depends on a part's size. This mean never gets worse, though one part may.

    With a named criterion, a design of one run or one factor is returned unchanged. Of a claim of
    your own class, the result keeps as much as the library's claims can express. Under `Balanced`,
    the search keeps the counts in the cells or relabels the cells, and tries no other counts.

    References
    ----------
    Morris, M. D. and Mitchell, T. J. (1995). Exploratory designs for computational experiments.
    Journal of Statistical Planning and Inference 43, 381-402. Annealing for maximin designs.

    Husslage, B. G. M., Rennen, G., van Dam, E. R. and den Hertog, D. (2011). Space-filling Latin
    hypercube designs for computer experiments. Optimization and Engineering 12, 611-630. Periodic
    designs, and the best known distances.

    Joseph, V. R., Gul, E. and Ba, S. (2015). Maximum projection designs for computer experiments.
    Biometrika 102, 371-380. The criterion "maxpro".

    The manual, "How the searches work: Optimising" (docs/searches.md).

    Examples
    --------
    >>> import graticule as gr
    >>> start = gr.refine(gr.bose(5, factors=3), rng=1)
    >>> better = gr.optimize(start, rng=1)
    >>> better
    <LatinHypercube: 25 runs x 3 factors; Latin; strength 2 on 5 levels>
    >>> gr.min_distance(better) > 2 * gr.min_distance(start)
    True
    >>> def crowding(points):
    ...     return gr.phi_p(points[:, :2])
    >>> crowding(gr.optimize(start, crowding, budget=500, rng=1).points) < crowding(start.points)
    True
    """
    start = design_of(design)
    if getattr(design, "constraints", ()):
        raise InvalidArgument(
            "optimizing would break this plan's constraints. Optimize the design before assign."
        )
    criterion = criterion if callable(criterion) else as_criterion(criterion)
    name = getattr(criterion, "__name__", "function") if callable(criterion) else criterion
    order, steps = as_order(order), as_budget(budget)
    if order != 1 and criterion != "correlation":
        raise InvalidArgument(f"order is for the criterion 'correlation', not {name!r}.")
    if not (is_number(slice_weight) and 0 <= slice_weight < 1):
        raise InvalidArgument(
            f"slice_weight must be from 0 up to but not including 1, not {slice_weight!r:.60}."
        )
    report, draws, points = as_progress(progress), StepDraws(rng, start.provenance), start.points
    recorded = getattr(design, "recorded", None)
    made = 0 if recorded is None else len(recorded)
    if callable(criterion):
        points = lowered(_moves(start, made), criterion, steps, report, draws)
    elif start.runs > 1 and start.factors > 1:
        _check_size(start, criterion)
        objective = Objective(start, criterion, order, float(slice_weight))
        points = searched(start, _moves(start, made), objective, steps, report, draws)
    else:
        Meter(1, report).finish()
    step = call(
        "optimize",
        criterion=name,
        order=None if order == 1 else order,
        slice_weight=slice_weight if start.groups and not callable(criterion) else None,
        budget=steps,
        rng=rng,
    )
    better = derive(
        type(start), start, step, points=points, uniform=False, provenance=draws.provenance
    )
    return cast(Optimised, _replanned(design, better) if is_plan(design) else better)


def _replanned(plan: Any, design: Design) -> object:
    return attrs.evolve(plan, design=design)


def _moves(design: Design, fixed_runs: int) -> Moves:
    return moves_for(design.points, [each.claim for each in derivable(design)], fixed_runs)


def _check_size(design: Design, criterion: Criterion) -> None:
    if design.factors > MAX_PRODUCT_FACTORS:
        raise TooLarge(
            f"optimising {design.factors:,} factors is past the limit of {MAX_PRODUCT_FACTORS:,}."
        )
    if criterion != "correlation" and pair_work(design.points) > MAX_PAIR_WORK:
        raise TooLarge(
            f"{criterion!r} compares all pairs of runs, and {design.runs:,} runs of "
            f"{design.factors:,} factors is past the limit of {MAX_PAIR_WORK:,} pairs times "
            "factors."
        )
