"""Sliced full factorial-based Latin hypercube designs: start one, and add a batch."""

import re
from collections.abc import Iterable

import numpy as np

from graticule.constructions.sequential.continuation import SequentialPlan, checked_growth
from graticule.constructions.sequential.fractions import first_array
from graticule.constructions.sequential.sequential_lhd import SequentialLHD, plan_of
from graticule.constructions.sequential.stages import guarantees_at
from graticule.core.arguments import MAX_ENTRIES, as_flag, check_size, instance, whole
from graticule.core.cells import cells_of_centres
from graticule.core.design import assemble
from graticule.core.draws import Seed, draw_key
from graticule.core.errors import Impossible
from graticule.core.groups import Groups
from graticule.core.provenance import Provenance, StepDraws
from graticule.core.rules import call
from graticule.core.values import Floats, Integers

_RUNS_PER_RUN_AHEAD = 32


def sfflhd(
    batch_size: int,
    factors: int,
    *,
    batches: int = 1,
    growth: int | None = None,
    hierarchical: bool = False,
    rng: Seed = None,
) -> SequentialLHD:
    """A design that can stop after any batch, or go on for ever (Duan et al.'s sFFLHD).

    Parameters
    ----------
    batch_size
        The runs in a batch, L, from 2.
    factors
        The number of factors, D.
    batches
        How many batches to begin with. The same seed gives the same first batches.
    growth
        How many times finer a grid becomes once it is full, a. The batch size must be a power of
        it. The default is the smallest such number, which makes the design Latin most often.
    hierarchical
        Put each run in the emptiest part of its cell, the emptiest part of that, and so on, where
        the paper takes any free level. Between Latin counts, a mean is then more accurate.
    rng
        Decides this and every later batch.

    Returns
    -------
    SequentialLHD
        Every batch is a Latin hypercube, and every run is uniform on the cube. The whole is Latin
        at L a^k runs, and a full factorial too at the golden stages, (L a^k)^D runs. It has
        strength 2 at each multiple of ``stage.array_runs``. That is L^2 if L is a prime power that
        is at least D; other sizes may need more runs.

    Raises
    ------
    Impossible
        If the batch size is 1, or is no power of ``growth``.
    TooLarge
        If the design would pass the size limits.

    See Also
    --------
    next_batch : One more batch.
    graticule.study.run : Runs a model on the batches, and decides when to stop.

    Notes
    -----
    After every batch, no two runs share a level of the small grid or a cell of the intermediate
    grid. If ``stage.array_runs`` is L^2, any two factors are also balanced on L levels. At each
    multiple of a golden stage, the cells of its full factorial hold equally many runs.

    The batch size times ``growth`` may be at most 2^46. The full factorial is never listed, so a
    design with many factors starts at once.

    References
    ----------
    Duan, W., Ankenman, B. E., Sanchez, S. M. and Sanchez, P. J. (2017). Sliced full factorial-based
    Latin hypercube designs as a framework for a batch sequential design algorithm. Technometrics.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.sfflhd(3, 3, batches=9, rng=1)
    <SequentialLHD: 27 runs x 3 factors; Latin; each of 9 batches (3 runs): Latin;
        strength 2 on 3 levels; full factorial on 3 levels>
    >>> design = gr.sfflhd(4, 10, rng=1)
    >>> design.next_latin, design.next_orthogonal
    (8, 64)
    """
    batch_size, factors = whole("batch_size", batch_size), whole("factors", factors)
    runs = batch_size * whole("batches", batches)
    check_size(runs, factors)
    if batch_size == 1:
        raise Impossible(
            "a batch needs at least 2 runs, since its size must be a power of the growth.",
            [{"batch_size": 2}],
        )
    chosen_growth = checked_growth(growth, batch_size)
    hierarchical = as_flag("hierarchical", hierarchical)
    array, draws = _papers_array(batch_size, factors), StepDraws(rng)
    if array is None:
        symbols = draws.permutations(factors, batch_size).T
    else:
        symbols = first_array(array, batch_size, draws)
    plan = SequentialPlan(symbols, chosen_growth, draw_key(draws), array is None, hierarchical)
    recipe = call(
        "sfflhd",
        batch_size=batch_size,
        factors=factors,
        batches=batches,
        growth=growth,
        hierarchical=hierarchical or None,
        rng=rng,
    )
    return planned_design(plan, plan.points(runs), [recipe], draws.provenance)


def next_batch(design: SequentialLHD) -> SequentialLHD:
    """The design with one more batch. The same design always has the same successor.

    Parameters
    ----------
    design
        A design from `sfflhd` or `next_batch`, which may have been saved and loaded.

    Returns
    -------
    SequentialLHD
        The old runs, unchanged, and then the new batch.

    Raises
    ------
    InvalidArgument
        If an operation has changed the design, which then has no next batch.

    See Also
    --------
    sfflhd : Any number of batches at once.
    take_free_levels : The same step, in cells of your own choice.

    Notes
    -----
    It takes time in proportion to the runs so far, because it lists the batches and claims again.
    For thousands of batches, ask `sfflhd` for them all at once.

    References
    ----------
    Duan, W., Ankenman, B. E., Sanchez, S. M. and Sanchez, P. J. (2017). Sliced full factorial-based
    Latin hypercube designs as a framework for a batch sequential design algorithm. Technometrics.

    Examples
    --------
    >>> import graticule as gr
    >>> longer = gr.next_batch(gr.sfflhd(4, 3, batches=2, rng=1))
    >>> longer == gr.sfflhd(4, 3, batches=3, rng=1)
    True
    >>> longer.batches[-1]
    <LatinSlice: 4 runs x 3 factors; Latin>
    """
    plan = plan_of(instance("design", design, SequentialLHD, "sfflhd(...) starts one."))
    runs = design.runs + plan.batch_size
    check_size(runs, design.factors)
    # Runs are made some way ahead and handed on, so that most steps only take a longer view of
    # them. They are kept beside the design's fields, like a cached property.
    ahead: Floats = vars(design).get("_ahead", design.points)
    if len(ahead) < runs:
        spare = min(runs // _RUNS_PER_RUN_AHEAD, MAX_ENTRIES // design.factors - runs)
        ahead = plan.points(runs + spare - spare % plan.batch_size, design.points)
    count = f"batches={runs // plan.batch_size}"
    recipe = (re.sub(r"batches=\d+", count, step) for step in design.recipe)
    longer = planned_design(plan, ahead[:runs], recipe, design.provenance)
    vars(longer)["_ahead"] = ahead
    return longer


def planned_design(
    plan: SequentialPlan,
    points: Floats,
    recipe: Iterable[str],
    provenance: Provenance | None = None,
) -> SequentialLHD:
    """The design whose runs are ``points``, the first that ``plan`` makes."""
    recipe = tuple(recipe)
    batches = Groups.consecutive("batch", np.full(len(points) // plan.batch_size, plan.batch_size))
    return assemble(
        SequentialLHD,
        points,
        guarantees=guarantees_at(plan.stage(len(points)), batches),
        groups=[batches],
        recipe=recipe,
        uniform=True,
        source=plan,
        provenance=provenance or Provenance.of_recipe(recipe),
    )


def _papers_array(batch_size: int, factors: int) -> Integers | None:
    """An OA(L^2, D + 1, L, 2), if finite fields give one and it is within the size limit."""
    if not 2 <= factors <= batch_size or batch_size**2 * (factors + 1) > MAX_ENTRIES:
        return None
    from graticule.constructions.arrays.selection import first_choice_array

    array = first_choice_array([batch_size] * (factors + 1), 2, batch_size**2)
    if array is None:
        return None
    return cells_of_centres(array.points, batch_size, np.min_scalar_type(batch_size))
