"""Aligned blocks of a sequence, and what holds of them (Haaland and Qian's Section 3)."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

import numpy as np

from graticule.core.arguments import check_size
from graticule.core.cells import coarse_cell, fine_cell
from graticule.core.claims import GridClaim, Latin
from graticule.core.design import assemble
from graticule.core.families import Net
from graticule.core.groups import Groups
from graticule.core.net_property import NetProperty
from graticule.core.rules import Guarantee, Rule
from graticule.core.scopes import said_of
from graticule.core.values import Deferred, Floats
from graticule.digital.sequence import DigitalSequence
from graticule.digital.sequence_block import SequenceBlock

BLOCKS = Rule(
    "aligned-blocks",
    "An aligned block of a (t, s)-sequence is made of smaller aligned blocks, each a net with the "
    "same t (Haaland and Qian's Proposition 1).",
)
TRIANGULAR = Rule(
    "triangular-matrices",
    "An invertible upper triangular matrix maps the last m digits of an index one to one onto the "
    "first m of a coordinate, so every aligned block is Latin.",
)

AnyNet = TypeVar("AnyNet", bound=Net)


def aligned_start(row: int, size: int, later: int) -> int:
    """Where the aligned block of ``size`` starts that is ``later`` after the one with ``row``."""
    return fine_cell(coarse_cell(row, size) + later, size, 0)


def block_points(place: SequenceBlock, runs: int) -> Floats | Deferred:
    """The first ``runs`` runs from a place in a sequence.

    A net that is not randomised is usually scrambled next, which does not read its points.
    """
    check_size(runs, place.sequence.factors)
    if place.sequence.randomisations:
        return place.points(runs)
    return Deferred((runs, place.sequence.factors), lambda: place.points(runs))


def block_guarantees(sequence: DigitalSequence, groups: Groups | None) -> list[Guarantee]:
    """What holds of aligned blocks. With t = 0, being Latin is part of being a net."""
    rule = sequence.construction.rule if groups is None else BLOCKS
    claims: dict[GridClaim, Rule] = {NetProperty(sequence.t, sequence.base): rule}
    if sequence.t and sequence.construction.triangular:
        claims[Latin()] = TRIANGULAR
    return [Guarantee(said_of(claim, groups), rule) for claim, rule in claims.items()]


def assembled_net(
    kind: type[AnyNet],
    place: SequenceBlock,
    points: Floats | Deferred,
    recipe: Iterable[str],
    starts: Mapping[int, int] | None = None,
) -> AnyNet:
    """A net, with a layer for each size in ``starts`` that begins at that row."""
    guarantees, groups = block_guarantees(place.sequence, None), []
    if starts:
        groups = [Groups.of("layer", [starts[size] + np.arange(size) for size in sorted(starts)])]
        guarantees += block_guarantees(place.sequence, groups[0])
    return assemble(
        kind,
        points,
        guarantees=guarantees,
        groups=groups,
        recipe=recipe,
        uniform=bool(place.sequence.randomisations),
        provenance=place.sequence.provenance,
        source=place,
    )
