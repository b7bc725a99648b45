"""The verifier: expand each claim to sets of runs and grids, and count."""

import itertools
from collections.abc import Callable, Collection, Iterable
from functools import partial

import attrs

from graticule.checking.coding import in_cube
from graticule.checking.counting import Tally
from graticule.checking.legend import Legend
from graticule.checking.report import NO_LEGEND, ClaimFailed, Failure, Finding, Report
from graticule.checking.runs import (
    FEWEST_TELLING_RUNS,
    GIVE_FACTORS,
    Checkable,
    Runs,
    is_table,
    runs_of,
)
from graticule.core.arguments import as_budget, instance, is_list, whole
from graticule.core.claims import Claim, Grid, GridClaim, Scope
from graticule.core.design import Design
from graticule.core.draws import Draws, Seed, as_draws
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.real_units import FactorLike, is_plan
from graticule.core.values import Floats

BUDGET = 2 * 10**9
"""The default bound on the work of one check, in runs counted: some tens of seconds."""

_GRID_OVERHEAD = 300
"""What it costs to set up one grid, in runs counted."""

_SECOND_LOOK = 10**4
"""How many grids are searched for a witness that rests on no assumption."""


def verify(
    design: Checkable,
    claims: Claim | Iterable[Claim] | None = None,
    *,
    budget: int | None = BUDGET,
    sample: int = 0,
    rng: Seed = None,
    factors: Iterable[FactorLike] | None = None,
) -> Report:
    """Check a design's claims by counting. For each false one, name a cell with the wrong count.

    Parameters
    ----------
    design
        A design; a plan, whose real values are checked; or a table or array, whose columns are
        read as `inspect` reads them.
    claims
        Claims to check in place of the design's own. An array needs them.
    budget
        The most work to do, in runs counted, or None for no bound. The cheapest claims are
        counted first. One that does not fit is reported at once as unchecked.
    sample
        How many random grids to try for a claim that does not fit the budget. A sample can show
        that a claim is false, but never makes the report ``ok``.
    rng
        Chooses the sample.
    factors
        The factors whose real units an array is in. Without them, ranges are assumed, and the
        report names them. A claim is then "verified" if it holds on those ranges, "failed" if no
        range or distribution could make it true, and otherwise "unknown".

    Returns
    -------
    Report
        A finding for each claim. It is true only if all are verified.

    Raises
    ------
    InvalidArgument
        If an array comes without claims, or a claim names a run or column that is not there.

    See Also
    --------
    certify : Make a design from an array whose claims hold.
    inspect : Find what holds, without stating claims.

    References
    ----------
    The manual, "Checking and finding by claims: Claims" (docs/verification.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.verify(gr.full_factorial(2, 2), [gr.Strength(2, 2), gr.Latin()])
    verified  strength 2 on 2 levels [1 grid counted]
    failed    Latin [runs 0 and 1 both have column 0 at level 0, which should hold one run]
    """
    runs = runs_of(design, factors)
    if claims is not None:
        chosen = as_claims(claims)
    elif isinstance(design, Design) or is_plan(design):
        chosen = design.claims
    elif is_table(design) and (implied := design.usual_claims()):
        chosen = implied
    else:
        raise InvalidArgument(
            "an array carries no claims, so state them, as in verify(array, Latin()). "
            "inspect(array) finds what holds of it."
        )
    return check_runs(
        runs, chosen, budget, whole("sample", sample, 0), rng, doubt_unit=is_table(design)
    )


def check_runs(
    runs: Runs,
    claims: Collection[Claim],
    budget: int | None = BUDGET,
    sample: int = 0,
    rng: Seed = None,
    *,
    doubt_unit: bool = False,
) -> Report:
    """`verify`, saying "unknown" of whatever rests on an assumed range.

    A column that lies in [0, 1] may fit a narrower range much better. That range is used if other
    columns are in real units. Otherwise it can only put a finding in doubt, and only with
    ``doubt_unit``.
    """
    runs = runs.fitted(claims)
    report = check(runs.points, claims, budget, sample, rng, runs.legend)
    telling = len(runs.points) >= FEWEST_TELLING_RUNS
    in_units = bool(report.failures and runs.unit) and not in_cube(runs.values)
    if (in_units or (doubt_unit and report.failures)) and (
        narrower := runs.on_narrower_ranges()
    ) is not runs:
        runs, telling = narrower.fitted(claims), in_units
        report = check(runs.points, claims, budget, sample, rng, runs.legend)
    findings = tuple(_qualified(finding, runs, telling=telling) for finding in report.findings)
    failures = [each.failure for each in findings if each.failure]
    notes = [
        runs.assumption,
        runs.unit_assumption(at for each in failures for at in each.columns),
        *(runs.repeats_from_rounding(each.claim, each.columns) for each in failures),
        runs.unlikely_factors if failures else "",
    ]
    return Report(findings, tuple(dict.fromkeys(filter(None, notes))))


def _qualified(finding: Finding, runs: Runs, *, telling: bool) -> Finding:
    """Weaken a finding that rests on assumed ranges to what it shows about the true ranges."""
    if not runs.assumed or runs.assumed.keys().isdisjoint(runs.cuts([finding.claim])):
        return finding
    if finding.status == "verified":
        if telling:
            return attrs.evolve(finding, remark="on assumed ranges")
        doubt = "it holds on the assumed ranges, but not on all"
    elif finding.failure and (doubted := runs.in_doubt(finding.claim)):
        if set(doubted).isdisjoint(finding.failure.columns):
            return finding
        if witness := certain_failure(runs, finding.claim, doubted):
            return attrs.evolve(finding, failure=witness)
        names = runs.legend.columns(doubted)
        doubt = f"it depends on the range, distribution or rounding of {names}"
    else:
        return finding
    remark = f"{doubt}; to settle it, {GIVE_FACTORS}"
    return attrs.evolve(finding, status="unknown", failure=None, remark=remark)


def certain_failure(runs: Runs, claim: Claim, doubted: Collection[int]) -> Failure | None:
    """A witness, among a claim's first grids, that involves no ``doubted`` column."""
    avoided = set(doubted)

    def grids(scope: Scope, factors: int) -> Iterable[Grid]:
        first = itertools.islice(all_grids(scope, factors), _SECOND_LOOK if avoided else None)
        return (grid for grid in first if avoided.isdisjoint(column for column, _ in grid))

    return find_failure(runs.points, claim, grids, runs.legend)


def as_claims(claims: Claim | Iterable[Claim]) -> tuple[Claim, ...]:
    """One claim or several, as a tuple."""
    listed = claims if isinstance(claims, Iterable) and is_list(claims) else [claims]
    hint = "Claims are values such as Latin() and Strength(2, levels=3)."
    return tuple(instance("each claim", claim, Claim, hint) for claim in listed)  # type: ignore[type-abstract]


def as_hashable_claims(claims: Claim | Iterable[Claim]) -> tuple[Claim, ...]:
    """Like `as_claims`, for claims that a design will keep. It is immutable, so they must be."""
    listed = as_claims(claims)
    for claim in listed:
        try:
            hash(claim)
        except TypeError as error:
            raise InvalidArgument(
                f"a design can keep only a hashable claim, and {claim!r:.60} is not one ({error}). "
                "Make its class frozen, as @dataclass(frozen=True) does, and use tuples for lists."
            ) from None
    return listed


def check(
    points: Floats,
    claims: Iterable[Claim],
    budget: int | None = BUDGET,
    sample: int = 0,
    rng: Seed = None,
    legend: Legend = NO_LEGEND,
) -> Report:
    """`verify`, for bare points in [0, 1)."""
    left = as_budget(budget)
    findings = [_priced(claim, *points.shape) for claim in claims]
    draws = as_draws(rng) if sample else None
    for index in sorted(range(len(findings)), key=lambda index: findings[index].work):
        finding = findings[index] = attrs.evolve(findings[index], legend=legend)
        if not finding.grids:
            remark = "it names no runs or no grid, so nothing was counted"
            findings[index] = attrs.evolve(finding, status="unknown", remark=remark)
        elif left is None or finding.work <= left:
            left = None if left is None else left - finding.work
            failure = find_failure(points, finding.claim, all_grids, legend)
            findings[index] = attrs.evolve(
                finding, status="failed" if failure else "verified", failure=failure
            )
        elif draws is not None:
            grids = partial(_sampled_grids, sample, draws)
            failure = find_failure(points, finding.claim, grids, legend)
            findings[index] = attrs.evolve(
                finding, status="failed" if failure else "sampled", failure=failure
            )
    return Report(tuple(findings))


def require(points: Floats, claims: Iterable[Claim], budget: int | None = BUDGET) -> None:
    """Raise an error unless every claim is verified in full."""
    report = check(points, claims, budget)
    if report.failures:
        raise ClaimFailed(report.failures[0])
    if report.undecided:
        finding = report.undecided[0]
        error = InvalidArgument if finding.status == "unknown" else TooLarge
        raise error(f"the claim '{finding.statement}' was not checked: {finding.detail}.")


def work_for(claim: Claim, runs: int, factors: int) -> int:
    """The budget that a full check of ``claim`` takes."""
    return _priced(claim, runs, factors).work


def grid_work(runs: int) -> int:
    """The budget that counting ``runs`` runs on one grid takes."""
    return runs + _GRID_OVERHEAD


def _priced(claim: Claim, runs: int, factors: int) -> Finding:
    grids = work = 0
    for inner, size, groups in _scopes(claim, runs):
        count, sets = inner.grid_count(size, factors), 1 if groups is None else len(groups)
        grids += count * sets
        work += count * grid_work(size * sets)
    return Finding(claim, "unchecked", grids, work)


def _scopes(claim: Claim, runs: int) -> list[Scope]:
    """A claim's scopes, if they can be counted: a subclass of `Claim` may give anything."""
    given = claim.scopes(runs)
    scopes = list(given) if is_list(given) else []
    for inner, size, groups in scopes:
        instance("the claim of a scope", inner, GridClaim)  # type: ignore[type-abstract]
        if groups is not None and ((groups.sizes != size).any() or groups.members.max() >= runs):
            raise InvalidArgument(
                f"each set in a scope of '{claim}' must have {size} of the runs 0 to {runs - 1}."
            )
    return scopes


def all_grids(scope: Scope, factors: int) -> Iterable[Grid]:
    """Every grid of a claim."""
    return scope.claim.grids(scope.size, factors)


def _sampled_grids(count: int, draws: Draws, scope: Scope, factors: int) -> Iterable[Grid]:
    return (scope.claim.random_grid(scope.size, factors, draws) for _ in range(count))


def find_failure(
    points: Floats,
    claim: Claim,
    grids: Callable[[Scope, int], Iterable[Grid]] = all_grids,
    legend: Legend = NO_LEGEND,
) -> Failure | None:
    """The first witness against ``claim`` among some of its grids, whatever the cost."""
    runs, factors = points.shape
    for scope in claim.scopes(runs):
        tally = Tally(points, scope.groups, exact=scope.claim.exact)
        if offence := tally.first_offence(grids(scope, factors)):
            groups, position = scope.groups, offence.position
            return Failure(
                claim,
                "all runs" if groups is None else f"{groups.name} {groups.numbers[position]}",
                range(runs) if groups is None else tuple(groups[position].tolist()),
                columns=tuple(column for column, _ in offence.grid),
                levels=tuple(levels for _, levels in offence.grid),
                cell=offence.cell,
                expected=offence.expected,
                inside=tuple(offence.inside.tolist()),
                exact=scope.claim.exact,
                legend=legend,
            )
    return None
