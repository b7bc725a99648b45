"""Which of its claimed grids a projection shows."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from graticule.core.claims import GridClaim
from graticule.core.groups import Groups
from graticule.core.inference import claims_of_each, implies_grid
from graticule.plot.subjects import Subject

Cuts = tuple[int, int]
"""The number of cells across and up."""

UNCUT: Cuts = (1, 1)


class Lines(NamedTuple):
    """A coarse grid in thick lines, over a fine one in thin lines."""

    thick: Cuts = UNCUT
    thin: Cuts = UNCUT


def claimed_lines(subject: Subject, columns: Sequence[int], sets: Groups | None = None) -> Lines:
    """What is claimed of all the runs, or of each of ``sets``, which have one size.

    Thick lines are the squarest grid that the two columns fill evenly together, and thin lines
    are the finest levels of each column alone.
    """
    runs, factors = subject.runs if sets is None else int(sets.sizes[0]), len(subject.names)
    claims = claims_of_each(sets, subject.claims, subject.runs)
    finest = {column: subject.levels[column] or 1 for column in columns}
    for claim in claims:
        for column, levels in claim.cuts(runs, factors):
            if column in finest:
                finest[column] = max(finest[column], levels)
    across, up, *_ = *finest.values(), 1
    joint = (grid for claim in claims for grid in _joint(claim, runs, factors, columns))
    return Lines(max(joint, key=sorted, default=UNCUT), (across, up))


def with_parts(subject: Subject, columns: Sequence[int], groups: Groups | None) -> Lines:
    """The whole design's lines. If it has no thick ones, those of its equal parts are used."""
    lines = claimed_lines(subject, columns)
    if lines.thick != UNCUT or groups is None or groups.sizes.min() != groups.sizes.max():
        return lines
    return lines._replace(thick=claimed_lines(subject, columns, groups).thin)


def finest_grids(subject: Subject, columns: Sequence[int]) -> list[Cuts]:
    """The grids that two columns are claimed to fill evenly, except any that another refines."""
    runs, factors = subject.runs, len(subject.names)
    claims = [claim for claim in claims_of_each(None, subject.claims, runs) if claim.exact]
    grids = {grid for claim in claims for grid in _joint(claim, runs, factors, columns)}
    for column, levels in (cut for claim in claims for cut in claim.cuts(runs, factors)):
        if column in columns and levels > 1:
            grids.add((levels, 1) if column == columns[0] else (1, levels))
    return [
        (across, up)
        for across, up in sorted(grids, key=lambda grid: grid[1] / grid[0])
        if sum(wide % across == 0 and high % up == 0 for wide, high in grids) == 1
    ]


def _joint(claim: GridClaim, runs: int, factors: int, columns: Sequence[int]) -> Iterator[Cuts]:
    if len(columns) == 2:
        cuts = list(claim.cuts(runs, factors))
        options = ([levels for at, levels in cuts if at == column] for column in columns)
        for across, up in itertools.product(*options):
            levels = {columns[0]: across, columns[1]: up}
            if min(across, up) > 1 and implies_grid(claim, runs, factors, levels):
                yield across, up
