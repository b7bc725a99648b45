"""State the claims, and get a design that has them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from graticule.checking.certification import certify, named_groups
from graticule.checking.coding import Levels
from graticule.checking.metrics.spacing import is_number
from graticule.checking.verifier import BUDGET as COUNTING_BUDGET
from graticule.checking.verifier import work_for
from graticule.core.claims import Claim
from graticule.core.design import Design, amended
from graticule.core.draws import Seed
from graticule.core.errors import Impossible, InvalidArgument, NoKnownConstruction, TooLarge
from graticule.core.groups import Groups
from graticule.core.provenance import StepDraws
from graticule.core.rules import call
from graticule.core.values import Floats
from graticule.core.wording import columns_in_words
from graticule.search.budgets import MAX_BUDGET, Meter, Progress, as_progress
from graticule.search.find.known_designs import constructed
from graticule.search.find.linked_columns import batches_of
from graticule.search.find.obstacles import theorem_against
from graticule.search.find.sat_search import OutOfWork, Searcher, check_model_size
from graticule.search.find.specification import Columns, Specification, specified

BUDGET = 30_000_000
"""The default work of a search: about a minute."""

_SHARES = 5
_CONFLICT_WORK = 500_000


def find(
    runs: int,
    factors: int,
    claims: Claim | Iterable[Claim],
    *,
    levels: Levels = None,
    groups: Iterable[Groups] = (),
    budget: float = BUDGET,
    progress: Progress | None = None,
    rng: Seed = None,
) -> Design:
    """A design that has the given claims, or the reason that none has.

    It tries the counting conditions that refute a request, then the library's constructions, and
    then a complete search with OR-Tools' CP-SAT solver. Only the search needs the ``find`` extra.

    Parameters
    ----------
    runs, factors
        The size of the design.
    claims
        What must hold of it: any claims, in any mix.
    levels
        The levels of each discrete column, with None for a continuous one; or one number for all.
        By default a column is discrete, on its finest claimed grid, if that grid refines the
        others and the column is not claimed to be Latin or part of a net.
    groups
        Its slices, layers or batches, as for `certify`. They claim nothing by themselves.
    budget
        The most work for the search. It is counted, not timed: a million is about two seconds.
        With 0, only theorems and constructions are tried.
    progress
        Called during a search with the work done and the budget. An exception from it ends the
        search, as Ctrl-C does.
    rng
        The same seed and budget give the same design, with the same version of OR-Tools.

    Returns
    -------
    Design
        Verified by counting, and of the most specific type that the claims support. `explain` says
        how it was found. Its runs are not promised to be uniform.

    Raises
    ------
    Impossible
        If a theorem or a complete search shows that no such design exists. The message says which,
        and names claims that conflict.
    NoKnownConstruction
        If the budget runs out first.
    TooLarge
        If the claims are too many to verify, or a search is needed and its model is too large.
    MissingExtra
        If a search is needed and OR-Tools is not installed.

    See Also
    --------
    certify : Checks the claims of points that you made yourself.
    optimize : Spreads the runs of the result, keeping its claims.

    Notes
    -----
    The same seed and budget give the same answer with the same version of OR-Tools. The claims that
    a refusal names always conflict, but fewer of them might conflict too.

    A search's model has at most 2^19 terms, where a term is one run in one cell of one grid. So a
    Latin column of n runs has n^2. A search near that limit takes about 1 GB.

    References
    ----------
    The manual, "Checking and finding by claims: Finding a design" (docs/verification.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.find(9, 2, [gr.Latin(), gr.Each(gr.Latin(), [range(4), range(6)])], rng=1)
    <LatinHypercube: 9 runs x 2 factors; Latin; each of 2 sets (4, 6 runs): Latin>
    >>> gr.find(4, 4, gr.Strength(2, levels=2))
    Traceback (most recent call last):
    graticule.core.errors.Impossible: by a theorem, no design of 4 runs has the claim 'strength 2
    on 2 levels': ... Rao's bound needs at least 5 runs.
    """
    if not (is_number(budget) and 0 <= budget <= MAX_BUDGET):
        raise InvalidArgument(f"budget must be a number from 0 to 2^50, not {budget!r:.60}.")
    report, draws = as_progress(progress), StepDraws(rng)
    try:
        wanted = specified(runs, factors, claims, levels)
    except Impossible as error:  # A claim that makes no sense for so many runs.
        raise Impossible(f"by a theorem, {error}") from None
    groups = named_groups(groups, wanted.claims, wanted.runs)
    _check(wanted)

    points = np.empty((wanted.runs, wanted.factors), order="F")
    account, unsettled = [], []
    for columns, blocks in batches_of(wanted):
        if match := constructed(wanted, columns, draws):
            points[:, columns] = match.points
            account.append(f"  {_subject(wanted, columns)} from a construction:")
            account += [f"    {step}" for step in match.design.recipe]
        else:
            unsettled += blocks
    if unsettled:
        check_model_size(wanted, unsettled)
        meter = Meter(max(int(budget), 1), report)
        searcher = Searcher(int(budget), meter, draws)
        for block in sorted(unsettled, key=len):  # A narrow block may end it all at little cost.
            points[:, block] = _searched(wanted, block, searcher, int(budget))
        meter.finish()
        columns = tuple(sorted(column for block in unsettled for column in block))
        account.append(f"  {_subject(wanted, columns)} from a search with CP-SAT")

    step = call("find", runs=runs, factors=factors, levels=levels, rng=rng)
    design = certify(points, wanted.claims, levels=wanted.levels, groups=groups)
    recipe = [f"{step}, which took:", *account]
    return amended(type(design), design, recipe=recipe, provenance=draws.provenance)


def _check(wanted: Specification) -> None:
    """Refuse what a theorem forbids, and what could not be verified once it was found."""
    # Pricing comes first, as it refuses a user's claim whose scopes are malformed.
    work = sum(work_for(claim, wanted.runs, wanted.factors) for claim in wanted.claims)
    for claim in wanted.claims:
        for scope in claim.scopes(wanted.runs):
            if theorem := theorem_against(scope, wanted):
                raise Impossible(f"by a theorem, {_no_design(wanted, [claim])}: {theorem}.")
    if work > COUNTING_BUDGET:
        raise TooLarge(
            "find verifies every result, and these claims have too many grids to count. The "
            "constructions, such as net and orthogonal_array, need no counting."
        )


def _searched(wanted: Specification, block: Columns, searcher: Searcher, budget: int) -> Floats:
    """Search for a block. If that is slow, see whether one claim alone is impossible."""
    claims = [each for each in wanted.claims if any(wanted.only([each]).quotas(block))]
    before, share = searcher.left, searcher.left // _SHARES
    attempts = [(claims, before)]
    if len(claims) > 1:
        attempts[:0] = [(claims, share), *(([each], share // len(claims)) for each in claims)]
    for chosen, allowance in attempts:
        with suppress(OutOfWork):
            points = searcher.points(wanted.only(chosen), block, allowance)
            if points is None:
                conflict = _conflict(wanted.only(chosen), block, searcher, before - searcher.left)
                raise Impossible(f"by a complete search, {_no_design(wanted, conflict)}.")
            if chosen is claims:
                return points
    raise NoKnownConstruction(
        f"no construction here has these claims, and a search with a budget of {budget:,} "
        "neither found a design nor ruled one out. A larger budget or another seed may."
    )


def _conflict(wanted: Specification, block: Columns, searcher: Searcher, spent: int) -> list[Claim]:
    """Some claims that are impossible together: leave out each that is shown not to be needed."""
    needed, allowance = list(wanted.claims), max(2 * spent, _CONFLICT_WORK)
    reserve = max(searcher.left - _SHARES * allowance, 0)
    for claim in wanted.claims[::-1]:
        others = [other for other in needed if other is not claim]
        if not others or searcher.left <= reserve:
            break
        with suppress(OutOfWork):
            if searcher.points(wanted.only(others), block, allowance) is None:
                needed = others
    return needed


def _no_design(wanted: Specification, claims: Sequence[Claim]) -> str:
    quoted = "; ".join(f"'{claim}'" for claim in claims)
    levels = " with these levels" * wanted.levels_were_given
    has = f"the claim {quoted}" if len(claims) == 1 else f"these claims together: {quoted}"
    return f"no design of {wanted.runs:,} runs{levels} has {has}"


def _subject(wanted: Specification, columns: Columns) -> str:
    return "the points" if len(columns) == wanted.factors else columns_in_words(columns, None)
