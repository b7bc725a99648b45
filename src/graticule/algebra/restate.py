"""Replace a design's claims by others that they imply."""

from collections.abc import Iterable, Sequence

import numpy as np

from graticule.algebra.unions import known_by_union, known_of_whole
from graticule.checking.verifier import as_hashable_claims
from graticule.core.cells import cells_of
from graticule.core.claims import Claim, Grid, GridClaim
from graticule.core.design import Design, as_design
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.families import derive
from graticule.core.groups import Groups
from graticule.core.inference import implies_grid, implies_projections
from graticule.core.rules import Guarantee, Rule, call
from graticule.core.scopes import Within, is_built_in
from graticule.core.shapes import Projections

MAX_GRIDS = 2**20
"""The most grids of one claim that are reasoned about."""

IMPLICATION = Rule(
    "implication",
    "Every cell of this claim's grids is a union of cells of a grid that the same runs were "
    "already known to fill evenly.",
)


def restate(design: Design, claims: Claim | Iterable[Claim]) -> Design:
    """The same design with other claims, which must follow from those that it has.

    No run is counted, so unlike `certify` this keeps ``uniform``. It ends a recipe whose steps have
    derived what you want in a longer or less familiar form.

    Parameters
    ----------
    design
        Any design.
    claims
        The claims of the result. To keep the design's own as well, list them too.

    Returns
    -------
    Design
        With the same points, groupings and uniformity.

    Raises
    ------
    InvalidArgument
        If a claim does not follow. It may be true all the same, which `verify` would show.
    TooLarge
        If a claim has more than 2^20 grids.

    See Also
    --------
    certify : Counts, and so accepts any claim that is true.

    References
    ----------
    The manual, "Combining designs: The operations" (docs/algebra.md).

    Examples
    --------
    >>> import graticule as gr
    >>> design = gr.latin_hypercube(9, 3, strength=2, rng=1)
    >>> gr.restate(design, gr.Within(gr.Latin(columns=[1, 2]), 3, columns=[0]))
    <Design: 9 runs x 3 factors; in each cell of column 0 on 3 levels: Latin in columns 1 and 2>
    """
    own = {guarantee.claim: guarantee for guarantee in as_design(design).guarantees}
    wanted = as_hashable_claims(claims)
    for claim in wanted:
        if claim not in own and not (is_built_in(claim) and _follows(design, claim)):
            raise InvalidArgument(
                f"'{claim}' does not follow from the design's claims. verify(design, claim) counts "
                "whether it holds all the same."
            )
    guarantees = [own.get(claim) or Guarantee(claim, IMPLICATION) for claim in wanted]
    return derive(Design, design, call("restate"), guarantees=guarantees)


def _follows(design: Design, claim: Claim) -> bool:
    whole = known_of_whole(design)
    for inner, size, sets in claim.scopes(design.runs):
        known = [whole] if sets is None else set(known_by_union(design, sets))
        if not all(_implied(each.claims, inner, size, design.factors) for each in known):
            return isinstance(claim, Within) and _holds_in_cells(design, claim)
    return True


def _implied(claims: Sequence[GridClaim], wanted: GridClaim, runs: int, factors: int) -> bool:
    if wanted in claims or (
        isinstance(wanted, Projections)
        and any(implies_projections(claim, runs, factors, wanted) for claim in claims)
    ):
        return True
    if wanted.grid_count(runs, factors) > MAX_GRIDS:
        raise TooLarge(
            f"'{wanted}' has more than the limit of {MAX_GRIDS:,} grids to reason about."
        )
    return all(_is_even(claims, grid, runs, factors) for grid in wanted.grids(runs, factors))


def _is_even(claims: Sequence[GridClaim], grid: Grid, runs: int, factors: int) -> bool:
    cut = {column: levels for column, levels in grid if levels > 1}
    return not cut or any(implies_grid(claim, runs, factors, cut) for claim in claims)


def _holds_in_cells(design: Design, claim: Within) -> bool:
    """Whether the runs in each given cell are a set, such as a slice, that has the inner claim."""
    runs, factors = design.points.shape
    given, size = claim.given(runs, factors)
    if not _is_even(known_of_whole(design).claims, given, runs, factors):
        return False
    cells = [cells_of(design.points[:, column], levels) for column, levels in given]
    sets = Groups.from_labels("set", np.ravel_multi_index(cells, [n for _, n in given]))
    known = set(known_by_union(design, sets))
    return all(_implied(each.claims, claim.claim, size, factors) for each in known)
