"""What follows from claims, without looking at any point."""

import itertools
import math
from collections.abc import Iterable, Mapping

from graticule.core.claims import Claim, CombinationClaim, GridClaim, Latin, columns_in
from graticule.core.design import Design
from graticule.core.groups import Groups
from graticule.core.net_property import NetProperty
from graticule.core.scopes import Within, in_built_in_terms, is_built_in
from graticule.core.shapes import Projections, fitting


def implied_strength(claim: Claim, runs: int, factors: int, levels: Mapping[int, int]) -> int:
    """The strength that ``claim`` gives to some columns; ``levels`` maps each to its levels.

    Merging evenly filled cells gives evenly filled cells. So a grid is filled evenly whenever one
    of the claim's own grids refines it.
    """
    if not is_built_in(claim):
        return 0
    if isinstance(claim, CombinationClaim) and claim.exact:
        own = dict(claim.axes(runs, factors))
        if all(own.get(column, 1) % count == 0 for column, count in levels.items()):
            width = claim.width(len(own))
            return len(levels) if width == len(own) else min(width, len(levels))
    if isinstance(claim, Within):
        given, size = claim.given(runs, factors)
        fixed = {column for column, count in given if count % levels.get(column, count + 1) == 0}
        others = {column: count for column, count in levels.items() if column not in fixed}
        inner = implied_strength(claim.claim, size, factors, others)
        return len(levels) if inner == len(others) else inner
    if isinstance(claim, NetProperty):
        total, limits = claim.digits(runs, factors)
        needed = [digits_for(count, claim.base) for count in levels.values()]
        if all(need <= limits.get(column, 0) for column, need in zip(levels, needed, strict=True)):
            return sum(used <= total for used in itertools.accumulate(sorted(needed, reverse=True)))
    if isinstance(claim, Projections):
        cut = {column for column, count in levels.items() if count > 1}
        return fitting(levels.values(), claim.shape) if cut <= set(claim.among(factors)) else 0
    return 0


def implies_grid(claim: Claim, runs: int, factors: int, grid: Mapping[int, int]) -> bool:
    """Whether ``claim`` shows that ``grid`` (column to levels) is filled evenly."""
    return implied_strength(claim, runs, factors, grid) == len(grid)


def implies_projections(claim: Claim, runs: int, factors: int, wanted: Projections) -> bool:
    """Whether ``claim`` shows that every grid of ``wanted`` is filled evenly."""
    columns = wanted.among(factors)
    if type(claim) is Projections or (type(claim) is NetProperty and claim.depths is None):
        # It treats all its columns alike, so one grid stands for the others.
        grid = dict(zip(columns, wanted.shape, strict=False))
        covered = set(columns) <= set(columns_in(claim.columns, factors))
        return covered and implies_grid(claim, runs, factors, grid)
    finest = dict.fromkeys(columns, math.lcm(*wanted.shape))
    return implied_strength(claim, runs, factors, finest) >= len(wanted.shape)


def digits_for(levels: int, base: int) -> float:
    """The fewest digits in ``base`` that decide a cell among ``levels``; infinite if none do."""
    return next((q for q in range(levels.bit_length()) if base**q % levels == 0), math.inf)


def known_strength(
    claims: Iterable[Claim], runs: int, factors: int, levels: Mapping[int, int]
) -> int:
    """The highest strength that ``claims`` give to some columns."""
    claims = list(claims)
    strength = max((implied_strength(claim, runs, factors, levels) for claim in claims), default=0)
    if strength == 0 and all(
        count == 1
        or any(implied_strength(claim, runs, factors, {column: count}) for claim in claims)
        for column, count in levels.items()
    ):
        return 1
    return strength


def claims_of_each(groups: Groups | None, claims: Iterable[Claim], runs: int) -> list[GridClaim]:
    """What ``claims`` imply about each of some sets of equal size, or about all runs if None."""
    size = runs if groups is None else int(groups.sizes[0])
    covered: dict[GridClaim, list[Groups | None]] = {}
    for claim in (plain for each in claims for plain in in_built_in_terms(each, runs)):
        for scope in claim.scopes(runs):
            if scope.size == size:
                covered.setdefault(scope.claim, []).append(scope.groups)
    return [
        claim
        for claim, said_of in covered.items()
        if groups is None or size == runs or groups in said_of or _sets([groups]) <= _sets(said_of)
    ]


def _sets(many: Iterable[Groups | None]) -> set[bytes]:
    return {rows.tobytes() for groups in many if groups is not None for rows in groups}


def holds_of_each(
    wanted: CombinationClaim,
    groups: Groups | None,
    claims: Iterable[Claim],
    runs: int,
    factors: int,
) -> bool:
    """Whether ``claims`` imply the exact claim ``wanted`` of each of ``groups``, or of all runs."""
    claims = list(claims)
    for size, sets in [(runs, None)] if groups is None else groups.by_size():
        axes = dict(wanted.axes(size, factors))
        known = known_strength(claims_of_each(sets, claims, runs), size, factors, axes)
        if known < wanted.width(len(axes)):
            return False
    return True


def is_latin(design: Design, name: str | None = None) -> bool:
    """Whether claims make the continuous columns Latin: in the whole, or in each set of a name."""
    groups = None if name is None else design.grouping(name)
    continuous = [column for column, levels in enumerate(design.levels) if levels is None]
    return not continuous or holds_of_each(
        Latin(columns=continuous), groups, design.claims, design.runs, design.factors
    )


def net_claims(claims: Iterable[Claim], factors: int) -> list[NetProperty]:
    """Those of ``claims`` that make all the columns a net."""
    return [
        claim
        for claim in claims
        if type(claim) is NetProperty
        and claim.depths is None
        and len(columns_in(claim.columns, factors)) == factors
    ]
