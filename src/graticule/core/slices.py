"""Parts of a design as designs of their own, with the claims about them."""

from collections import defaultdict
from collections.abc import Iterator

import attrs
import numpy as np

from graticule.core.design import Design, assemble, derivable
from graticule.core.groups import Groups
from graticule.core.rules import Guarantee, call
from graticule.core.scopes import Each
from graticule.core.values import Integers


@attrs.frozen(slots=False, init=False, repr=False, eq=False, kw_only=True)
class Slice(Design):  # type: ignore[override]
    """A design that is part of another.

    Attributes
    ----------
    rows
        The indices of its runs in its parent.
    """

    rows: Integers

    __init__ = Design.__init__

    def _check_promise(self) -> None:
        self._require(
            isinstance(self.rows, np.ndarray)
            and self.rows.dtype == np.int64
            and self.rows.shape == (self.runs,),
            "have a row index for each run",
        )


def untyped_parts(design: Design, groups: Groups) -> tuple[Slice, ...]:
    """Each of ``groups`` as a plain `Slice`.

    A part has each claim that was about exactly its runs, and keeps the claims and groups that
    lie inside it.
    """
    if groups.members.size > design.runs or np.bincount(groups.members).max() > 1:
        return tuple(untyped_parts(design, groups.select([at]))[0] for at in range(len(groups)))

    locator = _Locator(groups, design.runs)
    guarantees: dict[int, list[Guarantee]] = defaultdict(list)
    inner_groups: dict[int, list[Groups]] = defaultdict(list)
    for guarantee in derivable(design):
        if isinstance(each := guarantee.claim, Each):
            lifted = Guarantee(each.claim, guarantee.rule)
            for part in locator.equal_to(each.groups):
                guarantees[part].append(lifted)
            for part, inner in locator.inside(each.groups):
                guarantees[part].append(Guarantee(Each(each.claim, inner), guarantee.rule))
        elif groups.sizes[0] == design.runs:
            guarantees[0].append(guarantee)
    for other in design.groups:
        if other.name != groups.name:
            for part, inner in locator.inside(other, or_equal=True):
                inner_groups[part].append(inner)

    return tuple(
        assemble(
            Slice,
            design.points[rows],
            levels=design.levels,
            guarantees=sorted(guarantees[part], key=lambda each: isinstance(each.claim, Each)),
            groups=inner_groups[part],
            recipe=(*design.recipe, call(groups.name, number=groups.numbers[part])),
            uniform=design.uniform and groups.name not in design.provenance.by_value,
            provenance=design.provenance,
            source=design.source and design.source.of_part(rows),
            own={"rows": rows},
        )
        for part, rows in enumerate(groups)
    )


class _Locator:
    """Finds which of some disjoint parts each of some other sets of runs lies in."""

    def __init__(self, disjoint: Groups, runs: int) -> None:
        self._sizes = disjoint.sizes
        self._part = disjoint.labels(runs)
        self._position = np.zeros(runs, dtype=np.int64)
        first = np.repeat(disjoint.starts, disjoint.sizes)
        self._position[disjoint.members] = np.arange(first.size) - first

    def equal_to(self, sets: Groups) -> list[int]:
        """The parts that are one of ``sets``."""
        homes = sets.homes(self._part)
        return list(homes[(homes >= 0) & (sets.sizes == self._sizes[homes])].tolist())

    def inside(self, sets: Groups, *, or_equal: bool = False) -> Iterator[tuple[int, Groups]]:
        """Each part that holds some of ``sets``, with those sets in the part's own indices."""
        homes = sets.homes(self._part)
        held = np.flatnonzero((homes >= 0) & (or_equal | (sets.sizes < self._sizes[homes])))
        if held.size:
            for positions in Groups.from_labels("part", homes[held]):
                chosen = sets.select(held[positions])
                local = Groups(sets.name, self._position[chosen.members], chosen.sizes)
                yield int(homes[held[positions[0]]]), local
