"""Nearly orthogonal Latin hypercubes, searched for on demand."""

import warnings
from collections.abc import Iterable, Iterator
from typing import Literal

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.algebra.consequences import carried, named, renumbered
from graticule.checking.coding import Levels
from graticule.checking.metrics.model_terms import Order, as_order
from graticule.core.arguments import as_flag, whole
from graticule.core.cells import cells_of, lifted_onto_edges, place
from graticule.core.claims import Balanced, Latin
from graticule.core.design import Design, assemble
from graticule.core.draws import Draws, Seed
from graticule.core.errors import InvalidArgument
from graticule.core.provenance import Provenance, StepDraws
from graticule.core.rules import Guarantee, Rule, call
from graticule.core.values import Floats
from graticule.search.budgets import Meter, Progress, as_budget, as_progress, fraction
from graticule.search.nolh.column_swaps import rearrange
from graticule.search.nolh.evolution import evolve
from graticule.search.nolh.genetic import Genetic
from graticule.search.nolh.gradient_descent import ATTEMPT, descend, evaluation_cost
from graticule.search.nolh.problem import STOPS_PER_CELL, Problem
from graticule.search.nolh.request import Request, columns_for
from graticule.search.nolh.result import NearlyOrthogonalLHD, ThresholdMissed

SEARCHED_IN_CELLS = Rule(
    "searched-in-cells",
    "A searched column starts with one value in each cell, or with its levels balanced. The "
    "search only rearranges its values, or moves them inside their cells.",
)
ADDED_COLUMNS = Rule("added-columns", "Adding columns changes no count in the columns kept.")

_GRADIENT_WORK = 8e10
_ANNEALING_WORK = 3e10
_GENETIC_WORK = 9e10


def nolh(
    runs: int | None,
    factors: int,
    *,
    order: Order = 2,
    lattice: bool = False,
    levels: Levels = None,
    categorical: Iterable[int] = (),
    keep: Design | ArrayLike | None = None,
    threshold: float = 0.05,
    method: Literal["gradient", "genetic"] | Genetic = "gradient",
    budget: int | None = None,
    progress: Progress | None = None,
    rng: Seed = None,
) -> NearlyOrthogonalLHD:
    """A space-filling Latin hypercube in which the terms of a model are nearly uncorrelated.

    Parameters
    ----------
    runs
        At least the number of terms in the model; or None, to find a small number that meets the
        threshold.
    factors
        The number of columns, with any that are kept.
    order
        1 for main effects, "quadratic" to add their squares, 2 to add two-way interactions too.
    lattice
        Whether values must be the centres of their cells. That takes more runs than letting them
        lie anywhere inside.
    levels
        For each new column, None if it is continuous, or a number of levels, whose counts will
        differ by at most one.
    categorical
        The discrete columns whose levels have no order. They enter the model as main effects.
    keep
        A design or array to add columns to. Its own come first, unchanged, with their claims.
    threshold
        The correlation to stay under.
    method
        "gradient", or the algorithm of MacCalman, Vieira and Lucas: "genetic" or a `Genetic`.
    budget
        About the most evaluations to spend on one size: of the gradient, or for the genetic
        algorithm of a column. The default is some seconds of work.
    progress
        Called from time to time with the work done and the work planned, for each size tried.
    rng
        The same seed and budget give the same design.

    Returns
    -------
    NearlyOrthogonalLHD
        The best design found. Its ``correlation`` and ``meets_threshold`` say what was reached. Its
        runs are not uniform.

    Raises
    ------
    Impossible
        If there are fewer runs than terms.
    TooLarge
        If the search is past the size limits. They are lower for ``runs=None`` without a budget,
        which searches one size after another: 36 factors in a second-order model.

    Warns
    -----
    ThresholdMissed
        If the best design found, which is returned, misses the threshold.

    See Also
    --------
    orthogonal_lhd : Exactly zero first-order correlation, at some sizes.
    correlations : Measures any design.
    optimize : Lowers the correlation of a design that you have, keeping its claims.

    Notes
    -----
    With ``runs=None``, sizes are tried from 20% more than the number of terms. Without ``lattice``,
    a column's lowest and highest values are at the centres of their cells, and the rest are within
    0.49 of a cell of them.

    An ordered discrete factor enters the model like a continuous one, without a square if it has
    two levels. Discrete columns can be uncorrelated only where the runs divide evenly enough among
    their levels, and ``runs=None`` prefers such sizes. The correlations among kept columns count
    toward the threshold, and with less to move the search needs more runs.

    For n runs and p terms, np may be up to 2^23, and np^2 up to 2^33. The search ignores
    space-filling past 100 factors, or when n^2 times the factors is past 20 million.

    The same seed and budget give the same design, whatever the clock or the number of threads.
    Another processor may round differently, and then finds another design. Each step limits the
    linear algebra library (BLAS) to one thread. That setting is shared by the whole process, so
    searches in several threads take turns, unless the limit is one already.

    References
    ----------
    MacCalman, A. D., Vieira, H. and Lucas, T. (2017). Second-order nearly orthogonal Latin
    hypercubes for exploring stochastic simulations. Journal of Simulation 11, 137-150.

    Cioppa, T. M. and Lucas, T. W. (2007). Efficient nearly orthogonal and space-filling Latin
    hypercubes. Technometrics 49, 45-55.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.nolh(40, 4, rng=1)
    <NearlyOrthogonalLHD: 40 runs x 4 factors; second-order correlation 0.00..., under the
    threshold of 0.05; Latin>
    """
    columns = columns_for(factors, levels, categorical, keep)
    request = Request(*columns, as_order(order), fraction("threshold", threshold))
    lattice = as_flag("lattice", lattice)
    genetic, steps = _as_genetic(method, lattice), as_budget(budget)
    asked = None if runs is None else whole("runs", runs)
    sizes = request.sizes(asked, lattice=lattice, has_budget=steps is not None)
    report = as_progress(progress)
    draws = StepDraws(rng, None if request.keep is None else request.keep.provenance)
    step = call(
        "nolh",
        runs=runs,
        factors=factors,
        order=order,
        lattice=lattice or None,
        levels=request.levels[request.kept :] if any(request.levels[request.kept :]) else None,
        categorical=request.categorical or None,
        threshold=threshold,
        method=method,
        budget=steps,
        rng=rng,
    )
    missed = []
    for size in sizes:
        points = _searched(request.problem(size, draws), lattice, genetic, steps, report, draws)
        design = _assembled(request, points, step, draws.provenance)
        if design.meets_threshold:
            return design
        missed.append(design)
    best = min(missed, key=lambda design: design.correlation)
    remedy = "More runs, or a larger budget," if keep is None else "A larger budget"
    message = f"with {best.runs} runs the search reached a {best.summary}. {remedy} may meet it."
    warnings.warn(message, ThresholdMissed, stacklevel=2)
    return best


def _as_genetic(method: object, lattice: bool) -> Genetic | None:
    if isinstance(method, str) and method in ("gradient", "genetic"):
        method = Genetic() if method == "genetic" else None
    elif not isinstance(method, Genetic):
        raise InvalidArgument(
            f"method must be 'gradient', 'genetic' or a Genetic, not {method!r:.60}."
        )
    return attrs.evolve(method, jiggle_passes=0) if method and lattice else method


def _searched(
    problem: Problem,
    lattice: bool,
    genetic: Genetic | None,
    budget: int | None,
    progress: Progress,
    draws: Draws,
) -> Floats:
    """Settle the discrete columns among themselves, then fit the continuous ones around them."""
    discrete = tuple(column for column in problem.free if problem.levels[column])
    continuous = tuple(column for column in problem.free if column not in discrete)
    work = _ANNEALING_WORK if lattice or not continuous else _GRADIENT_WORK
    evaluations = max(int(work / evaluation_cost(problem)), ATTEMPT)
    if genetic is not None:
        terms = problem.model.first.size
        cost = 300 + problem.runs * terms**2 / len(problem.levels)
        budget = budget or int(_GENETIC_WORK / cost)
        evaluations = min(evaluations, budget)
    else:
        budget = evaluations = budget or evaluations
    meter, points = Meter(budget, progress), problem.points.copy()

    others = [column for column in range(points.shape[1]) if column not in continuous]
    if discrete and len(others) > 1:
        share = -(-evaluations // 8) if continuous else evaluations
        points[:, others] = rearrange(problem.within(others, discrete), share, meter, draws)
        budget = max(budget - share, 1)
    rest = attrs.evolve(problem, points=points, free=continuous)
    if continuous and genetic is not None:
        points = evolve(rest, genetic, budget, meter, draws)
    elif continuous and not lattice:
        points = descend(rest, budget, meter, draws)
    elif continuous:
        share = min(-(-budget // 2), ATTEMPT)
        cells = cells_of(descend(rest, share, meter, draws)[:, continuous], problem.runs)
        points[:, continuous] = place(cells, problem.runs)
        points = rearrange(attrs.evolve(problem, points=points), budget - share, meter, draws)
    points[:, continuous] = lifted_onto_edges(points[:, continuous], STOPS_PER_CELL * problem.runs)
    meter.finish()
    return points


def _assembled(
    request: Request, points: Floats, step: str, provenance: Provenance
) -> NearlyOrthogonalLHD:
    keep = request.keep
    design: NearlyOrthogonalLHD = assemble(
        NearlyOrthogonalLHD,
        np.array(points, order="F"),
        levels=request.levels,
        guarantees=_guarantees(request),
        groups=() if keep is None else keep.groups,
        recipe=[step] if keep is None else [*keep.recipe, step],
        provenance=provenance,
        own={
            "order": request.order,
            "categorical": request.categorical,
            "threshold": request.threshold,
        },
    )
    return design


def _guarantees(request: Request) -> Iterator[Guarantee]:
    levels, factors, kept = request.levels, len(request.levels), request.kept
    if continuous := [column for column in range(factors) if levels[column] is None]:
        yield from SEARCHED_IN_CELLS.gives(Latin(columns=named(continuous, factors)))
    if new := {column: count for column, count in enumerate(levels) if count and column >= kept}:
        columns = named(list(new), factors)
        yield from SEARCHED_IN_CELLS.gives(Balanced(1, list(new.values()), columns=columns))
    if request.keep is not None:
        same = {column: column for column in range(kept)}
        old = carried(
            request.keep,
            ADDED_COLUMNS,
            lambda claim, size: renumbered(claim, size, kept, same, None),
        )
        yield from (guarantee for guarantee in old if not isinstance(guarantee.claim, Latin))
