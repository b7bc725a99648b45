"""Make a design from outside data, by verifying what is claimed of it."""

from collections.abc import Iterable
from typing import overload

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.checking.coding import Levels, as_matrix, code
from graticule.checking.report import ClaimFailed
from graticule.checking.runs import legend_of
from graticule.checking.verifier import BUDGET, as_hashable_claims, require
from graticule.core.arguments import instance, is_list
from graticule.core.claims import Claim
from graticule.core.design import D, Design, assemble
from graticule.core.errors import InvalidArgument
from graticule.core.families import BiSlicedLHD, NestedLHD, combined, typed, viewed_as
from graticule.core.groups import Groups
from graticule.core.rules import Rule, call
from graticule.core.scopes import Each

COUNTED = Rule("counted", "The verifier counted the runs in every cell of every grid.")

_ANONYMOUS = ("set", "subset", "pool", "block", "copy")
"""What sets of runs are called in claims that are about no grouping."""


@overload
def certify(
    points: ArrayLike | Design,
    claims: Claim | Iterable[Claim],
    *,
    levels: Levels = ...,
    groups: Iterable[Groups] | None = ...,
    budget: int | None = ...,
    kind: None = None,
) -> Design: ...
@overload
def certify(
    points: ArrayLike | Design,
    claims: Claim | Iterable[Claim],
    *,
    levels: Levels = ...,
    groups: Iterable[Groups] | None = ...,
    budget: int | None = ...,
    kind: type[D],
) -> D: ...
def certify(
    points: ArrayLike | Design,
    claims: Claim | Iterable[Claim],
    *,
    levels: Levels = None,
    groups: Iterable[Groups] | None = (),
    budget: int | None = BUDGET,
    kind: type[Design] | None = None,
) -> Design:
    """Make a design from your own array, once its claims are verified.

    Parameters
    ----------
    points
        One row for each run. A column holds coordinates in [0, 1), which are kept as they are, or
        whole numbers, which are the symbols of a discrete factor in sorted order.
    claims
        The claims to verify, which the design will then carry.
    levels
        The levels of each discrete column, with None for the others. It is needed only where a
        column's values do not show them.
    groups
        Its slices, layers or batches. A named `Groups` in an `Each` claim is taken without
        being given here.
    budget
        As for `verify`.
    kind
        The type to return, such as `SlicedLHD`. Type checkers then know it too.

    Returns
    -------
    Design
        Of the most specific type that the claims support, such as `SlicedLHD`.

    Raises
    ------
    ClaimFailed
        If a claim is false; its ``failure`` is the witness.
    InvalidArgument
        If the claims do not make it a ``kind``.
    TooLarge
        If the claims cannot be checked within the budget.

    See Also
    --------
    verify : Reports on each claim, and raises nothing if one is false.
    inspect : Finds what holds, without being told any claims.
    find : Searches for points that have the claims.

    References
    ----------
    The manual, "Checking and finding by claims: Claims" (docs/verification.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.certify([[0.1, 0.7], [0.5, 0.2]], [gr.Latin()])
    <LatinHypercube: 2 runs x 2 factors; Latin>
    """
    stated = as_hashable_claims(claims)
    coded = code(points, _symbol_levels(points, stated) if levels is None else levels)
    try:
        require(coded.points, stated, budget)
    except ClaimFailed as error:
        raise ClaimFailed(attrs.evolve(error.failure, legend=legend_of(points, coded))) from None
    runs, factors = coded.points.shape
    named = named_groups(() if groups is None else groups, stated, runs)
    design = assemble(
        Design,
        coded.points,
        levels=coded.levels,
        guarantees=COUNTED.gives(*stated),
        groups=named,
        recipe=[call("certify", runs=runs, factors=factors)],
        provenance=points.provenance if isinstance(points, Design) else None,
    )
    mixed = None in coded.levels and any(coded.levels)
    design = typed(combined(BiSlicedLHD, NestedLHD) if mixed else Design, design)
    return design if kind is None else viewed_as(kind, design)


def _symbol_levels(points: ArrayLike | Design, claims: Iterable[Claim]) -> Levels:
    """The levels of columns of symbols, where the claims cut them finer than their values show.

    A damaged column that lacks a level then fails its claim in terms of its own symbols.
    """
    if isinstance(points, Design):
        return None
    matrix = as_matrix(points)
    return [
        count
        if 1 <= values.max() <= count
        and values.min() >= (values.max() == count)
        and np.array_equal(values, np.rint(values))
        else None
        for values, count in zip(matrix.T, finest_cuts(claims, *matrix.shape), strict=True)
    ]


def finest_cuts(claims: Iterable[Claim], runs: int, factors: int) -> list[int]:
    """The most cells into which any of the claims cuts each column."""
    finest = [1] * factors
    for claim in claims:
        for scope in claim.scopes(runs):
            for column, count in scope.claim.cuts(scope.size, factors):
                finest[column] = max(finest[column], count)
    return finest


def named_groups(given: Iterable[Groups], claims: Iterable[Claim], runs: int) -> list[Groups]:
    """The groupings that were given, and those that the claims name."""
    named: dict[str, Groups] = {}
    for groups in [given] if isinstance(given, Groups) or not is_list(given) else given:
        groups = instance("each of groups", groups, Groups)
        if groups.name in named or groups.members.max() >= runs:
            raise InvalidArgument(f"groups must have distinct names and runs from 0 to {runs - 1}.")
        named[groups.name] = groups
    for claim in claims:
        if isinstance(claim, Each) and claim.groups.name not in _ANONYMOUS:
            named.setdefault(claim.groups.name, claim.groups)
    return list(named.values())
