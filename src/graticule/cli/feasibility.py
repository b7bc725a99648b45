"""What ``graticule verify`` says of a file's constraints."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from graticule.core.errors import InvalidArgument
from graticule.factors.constraints.conditions import (
    all_constraints,
    conditions_of,
    with_constraints,
)
from graticule.factors.kinds import Categorical
from graticule.files.reading.tables import Table
from graticule.files.saved.json_format import Saved

_Content = Saved | tuple[Table, ...]


class Outcome(NamedTuple):
    """A statement about the real values, whether it is "verified" or "failed", and the evidence."""

    claim: str
    status: str
    detail: str


def constrained(content: _Content, texts: Sequence[str]) -> _Content:
    """A file's content, with the texts of ``--constraint`` among its factors' constraints."""
    if isinstance(content, Saved):
        return content
    if texts and content[0].factors is None:
        raise InvalidArgument("--constraint is in real units, so it needs --factors.")
    return tuple(
        attrs.evolve(table, factors=with_constraints(table.factors, texts))
        if table.factors
        else table
        for table in content
    )


def claims_nothing(content: _Content) -> bool:
    """Whether a file is a plan whose factors leave it no claim, as those of a mixture do."""
    if isinstance(content, Saved):
        return bool(content.factors) and not content.design.claims
    return all(each.factors and each.ids and not each.usual_claims() for each in content)


def outcomes(content: _Content, texts: Sequence[str]) -> Iterator[Outcome]:
    """Whether every run meets each constraint: the file's own, and ``texts``."""
    if isinstance(content, Saved):
        if content.factors:
            plan = content.plan(content.design)
            factors = with_constraints(plan.factors, [*map(str, plan.constraints), *texts])
            values = [plan.columns()[factor.name] for factor in factors]
            yield from _checked(factors, values, "run", range(plan.design.runs))
        elif texts:
            raise InvalidArgument("--constraint is in real units, and the file has no factors.")
        return
    for table in content:
        if table.factors and table.written is not None:
            values = [
                factor.to_real(points) if isinstance(factor, Categorical) else written
                for factor, points, written in zip(
                    table.factors, table.values.T, table.written.T, strict=True
                )
            ]
            yield from _checked(table.factors, values, "line", table.lines)


def _checked(
    factors: Sequence[Any], values: list[NDArray[Any]], place: str, places: Sequence[int]
) -> Iterator[Outcome]:
    constraints = all_constraints(factors)
    for text, condition in zip(constraints, conditions_of(factors, constraints), strict=True):
        failing = np.flatnonzero(~condition.holds(values.__getitem__, len(places)))
        detail = f"{len(places):,} runs checked"
        if failing.size:
            run = failing[0]
            shown = (f"{factors[c].name} = {values[c][run]}" for c in sorted(condition.columns))
            detail = f"{failing.size:,} do not; {place} {places[run]} has {', '.join(shown)}"
        yield Outcome(f"every run meets {text}", "failed" if failing.size else "verified", detail)
