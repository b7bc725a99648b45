"""From a design and factors to a plan."""

from collections.abc import Iterable, Sequence

import numpy as np

from graticule.algebra.coarsen import coarsen
from graticule.algebra.consequences import carried, renumbered, without_redundant
from graticule.algebra.project import PROJECTION
from graticule.algebra.steps.independence import independent_copies
from graticule.core.arguments import as_flag
from graticule.core.design import Design, amended, as_design
from graticule.core.errors import InvalidArgument
from graticule.core.families import derive
from graticule.core.rules import call
from graticule.factors.balancing import balanced
from graticule.factors.confounding import warn_of_lost_correlations
from graticule.factors.constraints.conditions import Constraint, all_constraints
from graticule.factors.ends import reaching_the_ends
from graticule.factors.kinds import Constant, Factor, as_factors
from graticule.factors.plan import Plan, check_count
from graticule.factors.real_claims import apart_from


def assign(
    design: Design,
    factors: Iterable[Factor],
    *,
    constraints: Constraint | Iterable[Constraint] = (),
    ends: bool = False,
    balance: bool = True,
) -> Plan:
    """Put any design into real units, one factor to a column.

    The levels of each integer, stepped or categorical factor come out balanced: their counts
    differ by at most one in the whole, and in each slice, layer or batch. Where the design allows
    it, so do the counts of their combinations. The same arguments always give the same plan.
    Each copy from `replicate` is assigned alone, so that they stay independent.

    Parameters
    ----------
    design
        A design with a column for each factor. It may leave out those of all the constants.
    factors
        The factors, in the order of the columns.
    constraints
        What every run must meet, beside the factors' own constraints. Each is a text such as
        ``"a <= b"`` or ``"a + b + c == 1"``, which is parsed and never run, or a function that
        takes a run's values by name and returns True or False. The runs are spread evenly over
        the feasible region. Factors that no constraint names keep their values and claims, and
        no claim is made about the others.
    ends
        Whether to put a run at each end of every finite range that no constraint names. Every
        claim is kept. A factor's own ``ends`` asks this for that factor alone.
    balance
        If False, each run simply gets the level whose cell its coordinate is in. A run's values
        then depend on no other run, and balance is claimed only where the design's own claims imply
        it.

    Returns
    -------
    Plan
        The runs in real units, with the claims that hold of them.

    Raises
    ------
    InvalidArgument
        If the factors do not fit the columns, if a constraint cannot be read, or if the feasible
        region is empty or too small to find. The message names the constraint.

    Warns
    -----
    UserWarning
        If balancing or a constraint undoes the work of `correlate`, which should come afterwards.

    See Also
    --------
    read_factors, Plan, write

    Notes
    -----
    **Balance.** Levels follow the order of the design's column as far as balance allows. In a
    plain, sliced or nested design, the combinations of all factors with fewer levels than runs are
    balanced too. Where three or more groupings cross, levels are balanced in two of them, and the
    claims say which. There are three special cases:

    - A column that has the factor's number of levels already is kept, balanced or not.
    - A column is simply cut into levels if that balances it and keeps a claim that ties it to other
      columns, such as a strength or a net property.
    - Without slices, three or more discrete factors get an orthogonal array of strength 2, if one
      is known for the runs and the runs are not a multiple of all the combinations.

    A batch-sequential design is balanced after each batch, and later batches change no earlier run.
    In any other design the levels depend on all the runs, so go on from a plan with `add_runs`.

    **Ends.** In an array or a centred design, a column is rescaled to run evenly from end to end,
    if each value stays in its cell. Otherwise only its lowest and highest values move. A
    batch-sequential design is refused.

    **Lost claims.** A claim about a factor is kept only if every real value maps back to its cell.
    That fails where floats cannot tell the cells apart, and the plan's ``dropped`` lists it.

    **Constraints.** Runs are spread evenly on each factor's own scale, and a constrained factor's
    levels are not balanced. Two sides that differ only by float rounding count as equal, and an
    equality holds to 12 digits. It is solved for the widest of its continuous factors on a linear
    scale. A function constrains the factors that it looks up.

    A text has at most 4,000 characters, and 250 terms in a sum. A region is refused if under 1 in
    10,000 of the first 2^17 points tried are in it, or if more than 2^25 points would have to be
    tried (2^22, with a function).

    References
    ----------
    The manual, "Factors and constraints" (docs/factors.md).

    Examples
    --------
    >>> import graticule as gr
    >>> factors = [gr.Categorical("tool", list("abcdef")), gr.Categorical("oil", ["on", "off"])]
    >>> plan = gr.assign(gr.latin_hypercube(12, 2), factors)
    >>> len(set(zip(plan.columns()["tool"], plan.columns()["oil"])))
    12
    >>> shares = [gr.Continuous(name, 0, 1) for name in "abc"]
    >>> plan = gr.assign(gr.latin_hypercube(4, 3), shares, constraints=["a + b + c == 1"])
    >>> sum(plan.columns()[name] for name in "abc").round(12)
    array([1., 1., 1., 1.])
    """
    factors, copies = as_factors(factors), independent_copies(as_design(design))
    design, constraints = _with_constants(design, factors), all_constraints(factors, constraints)
    ends = as_flag("ends", ends)

    def fitted(runs: Design) -> Design:
        return _fitted_to(runs, factors, constraints, ends=ends, balance=balance)

    if copies is None or not copies.partitions(design.runs):
        result = fitted(design)
    else:
        from graticule.algebra.replicate import copy_by_copy

        result = copy_by_copy(design, fitted)
        if changed := np.flatnonzero((result.points != design.points).any(axis=0)).tolist():
            kept = [*apart_from(design, changed), *result.guarantees]
            guarantees = without_redundant(kept, *design.points.shape)
            result = amended(type(result), result, guarantees=guarantees)
    warn_of_lost_correlations(design, result, [factor.name for factor in factors])
    return Plan(result, factors, constraints=constraints)


def _fitted_to(
    design: Design,
    factors: Sequence[Factor],
    constraints: Sequence[Constraint],
    *,
    ends: bool,
    balance: bool,
) -> Design:
    """The design with its runs feasible, its levels allocated, and any ends reached."""
    free = {at: each for at, each in enumerate(factors) if not isinstance(each, Constant)}
    if constraints:
        from graticule.factors.constraints.placing import made_feasible

        design, named = made_feasible(design, factors, constraints)
        free = {at: factor for at, factor in free.items() if at not in named}
    levels = {at: factor.levels for at, factor in free.items() if factor.levels is not None}
    for column, count in levels.items():
        if (own := design.levels[column]) is not None and own % count:
            raise InvalidArgument(
                f"{factors[column].name!r} has {count} levels, so it cannot share out the {own} "
                f"levels of column {column}. Build the design with {count} levels there."
            )
    if levels and balance:
        design = balanced(design, levels)
    elif levels:
        design = coarsen(design, list(levels.values()), columns=list(levels))
    if ranges := {
        at: factor
        for at, factor in free.items()
        if (ends or factor.ends) and np.isfinite(factor.bounds).all()
    }:
        design = reaching_the_ends(design, ranges)
    return design


def _with_constants(design: Design, factors: Sequence[Factor]) -> Design:
    """The design with a column of one level for each constant, which no claim is about."""
    varying = [at for at, factor in enumerate(factors) if not isinstance(factor, Constant)]
    if design.factors != len(varying):
        check_count(design, factors)
    if len(varying) == len(factors):
        return design
    sources = range(design.factors) if design.factors == len(varying) else varying
    new = dict(zip(sources, varying, strict=True))
    points = np.full((design.runs, len(factors)), 0.5, order="F")
    points[:, varying] = design.points[:, list(sources)]
    levels: list[int | None] = [1] * len(factors)
    for source, column in new.items():
        levels[column] = design.levels[source]
    return derive(
        Design,
        design,
        call("assign", constants=[at for at in range(len(factors)) if at not in varying]),
        points=points,
        levels=levels,
        guarantees=carried(
            design,
            PROJECTION,
            lambda claim, runs: renumbered(claim, runs, design.factors, new, len(factors)),
        ),
    )
