"""More runs for any design, plan or table."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from graticule.adding.gaps import in_empty_cells, in_region, on_least_used_levels
from graticule.adding.pairing import spread_apart
from graticule.adding.unstated_constraints import warn_of_unstated_constraints
from graticule.algebra.consequences import named
from graticule.checking.certification import COUNTED, certify
from graticule.checking.runs import is_table
from graticule.core.arguments import check_size, whole
from graticule.core.cells import cells_of
from graticule.core.claims import Balanced, GridClaim, Latin
from graticule.core.design import Design, derivable
from graticule.core.draws import Draws, Seed
from graticule.core.families import derive
from graticule.core.groups import Groups
from graticule.core.provenance import StepDraws
from graticule.core.real_units import design_of
from graticule.core.rules import Guarantee, call
from graticule.core.scopes import ROUND, Each, said_of
from graticule.core.values import Floats
from graticule.factors.balancing import is_within_one
from graticule.factors.plan import Plan


@overload
def add_runs(design_or_plan: Plan, count: int, *, rng: Seed = None) -> Plan: ...
@overload
def add_runs(design_or_plan: Design, count: int, *, rng: Seed = None) -> Design: ...
@overload
def add_runs(design_or_plan: ArrayLike, count: int, *, rng: Seed = None) -> Plan | Design: ...
def add_runs(
    design_or_plan: Plan | Design | ArrayLike, count: int, *, rng: Seed = None
) -> Plan | Design:
    """Add ``count`` runs in the gaps. The old runs come first, exactly as they were.

    Cut each continuous factor into as many cells as there will be runs. The new runs take cells
    that are still empty, spread over the whole range, so the result is Latin whenever `extend`
    could make it so. Discrete factors get their least used levels, and constraints are met. A
    short search then pairs these values so that the new runs are far from all others.

    Parameters
    ----------
    design_or_plan
        A design, a plan, a table from `read`, or an array of points in [0, 1).
    count
        How many runs to add.
    rng
        The same seed gives the same runs.

    Returns
    -------
    Plan or Design
        A plan if there are factors. Its grouping "round" labels the first runs 0, and those of each
        later call 1, 2, ... The new runs are also one more slice, batch or layer, if it has those.
        The old claims are now about the old runs. The whole, and the new runs alone, are claimed
        to be Latin or balanced in each column where counting shows that they are. Runs are no
        longer uniform.

    Raises
    ------
    InvalidArgument
        If ``count`` is not a whole number from 1, or a table is in real units without its factors.
    TooLarge
        If the result would be past the size limits.

    Warns
    -----
    UserWarning
        If a plan's runs keep two factors in order, or show a linear relation or a correlation, that
        no constraint states. The new runs do not keep it. This happens after reading a CSV file,
        which does not store constraints.

    See Also
    --------
    extend : Grows a Latin hypercube at random, so that its runs stay uniform.
    add_layer : Continues a net.

    Notes
    -----
    In any other grouping, the new runs are in no set. No claim is made about combinations of
    levels.

    The search does a fixed amount of work, and is skipped when the new runs, times all the runs,
    times the factors, are past 2^31. Under constraints, more than about 2,900 new runs are spread
    evenly over the region without regard to the old ones.

    References
    ----------
    The manual, "Growing a design: Adding runs" (docs/growing.md).

    Examples
    --------
    >>> import graticule as gr
    >>> factors = [gr.Continuous("heat", 20, 80), gr.Integer("racks", 1, 3)]
    >>> plan = gr.add_runs(gr.assign(gr.latin_hypercube(6, 2, rng=1), factors), 6, rng=1)
    >>> plan.columns()["round"]
    array([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1])
    >>> for claim in plan.claims[:2]:
    ...     print(claim.describe(["heat", "racks"]))
    Latin in heat
    balanced on 3 levels in racks
    """
    count = whole("count", count)
    given: Any = design_or_plan.to_plan() if is_table(design_or_plan) else design_or_plan
    plan = given if isinstance(given, Plan) else None
    old = design_of(given) if isinstance(given, Plan | Design) else certify(given, [])
    check_size(old.runs + count, old.factors)
    draws = StepDraws(rng, old.provenance)

    constrained = _constrained_columns(plan, count, draws) if plan and plan.constraints else {}
    free = [at for at, levels in enumerate(old.levels) if at not in constrained and levels != 1]
    points = np.full((old.runs + count, old.factors), 0.5, order="F")
    points[: old.runs] = old.points
    for column, values in constrained.items():
        points[old.runs :, column] = values
    for column in free:
        made, levels = old.points[:, column], old.levels[column]
        points[old.runs :, column] = (
            in_empty_cells(made, count, draws)
            if levels is None
            else on_least_used_levels(made, levels, count, draws)
        )[draws.permutations(1, count)[0]]
    spread_apart(points, old.runs, free, draws)

    levels_now = [
        plan.factors[at].levels if plan and at in constrained else own
        for at, own in enumerate(old.levels)
    ]
    claimed = {at: old.levels[at] for at in free if not plan or plan.factors[at].invertible}
    *others, rounds = _groupings(old, count)
    grown = derive(
        Design,
        old,
        call("add_runs", count=count, rng=rng),
        points=points,
        levels=levels_now,
        groups=[*others, rounds],
        guarantees=[
            *_counted(points, claimed, None),
            *_of_old_runs(old, rounds),
            *_counted(points, claimed, rounds.select([-1])),
        ],
        uniform=False,
        provenance=draws.provenance,
    )
    if plan is None:
        return grown
    warn_of_unstated_constraints(plan)
    return Plan(grown, plan.factors, constraints=plan.constraints, recorded=plan.as_made().recorded)


def _constrained_columns(plan: Plan, count: int, draws: Draws) -> dict[int, Floats]:
    """The new runs' coordinates in each factor that a constraint names."""
    from graticule.factors.constraints.region import Region

    region = Region(plan.factors, plan.constraints)
    new = in_region(plan.design.points, region, count, draws)
    return {column: new[:, column] for column in region.columns}


def _groupings(old: Design, count: int) -> list[Groups]:
    """The old groupings, with the new runs in those that can take them, and last the rounds."""
    new = np.arange(old.runs, old.runs + count)
    rounds, groupings = Groups.consecutive(ROUND, [old.runs]), []
    for groups in old.groups:
        if groups.name == ROUND:
            rounds = groups
        elif groups.name == "layer":
            groupings.append(Groups.of("layer", [*groups, np.arange(old.runs + count)]))
        elif groups.name in ("slice", "batch"):
            groupings.append(Groups.of(groups.name, [*groups, new]))
        else:
            groupings.append(groups)
    return [*groupings, Groups.of(ROUND, [*rounds, new])]


def _of_old_runs(old: Design, rounds: Groups) -> Iterator[Guarantee]:
    """The old guarantees, with those about the whole now applied to the old runs."""
    is_one_round = rounds.sizes[0] == old.runs
    runs = rounds.select([0]) if is_one_round else Groups.consecutive("subset", [old.runs])
    for guarantee in derivable(old):
        claim = guarantee.claim
        yield Guarantee(
            Each(claim, runs) if isinstance(claim, GridClaim) else claim, guarantee.rule
        )


def _counted(
    points: Floats, levels: Mapping[int, int | None], runs: Groups | None
) -> Sequence[Guarantee]:
    """Guarantees that some runs, or all, are Latin or balanced, wherever counting shows it."""
    own, factors = points if runs is None else points[runs.members], points.shape[1]
    if len(own) == 1:
        return ()
    cuts = {column: count or len(own) for column, count in levels.items()}
    even = [at for at, cut in cuts.items() if is_within_one(cells_of(own[:, at], cut), cut)]
    claims: list[GridClaim] = []
    if latin := [column for column in even if levels[column] is None]:
        claims.append(Latin(columns=named(latin, factors)))
    if discrete := [column for column in even if levels[column] is not None]:
        claims.append(Balanced(1, [cuts[at] for at in discrete], columns=named(discrete, factors)))
    return COUNTED.gives(*(said_of(claim, runs) for claim in claims))
