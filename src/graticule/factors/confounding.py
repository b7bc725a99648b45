"""Warn of a strong correlation that arose by chance, or of a wanted one that was lost."""

import warnings
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from graticule.core.design import Design

STRONG = 0.8
"""The correlation from which two factors' effects are hard to tell apart."""

_FEWEST_RUNS, _MOST_RUNS, _MOST_FACTORS = 4, 100, 1000
_LARGE_CHANGE = 0.15


def correlation_remarks(design: Design, names: Mapping[int, str]) -> Iterator[str]:
    """What `correlate` reached, or else a strong correlation of two columns among ``names``.

    With under 4 runs a strong correlation cannot be avoided, and with over 100 none comes by
    chance.
    """
    for step in reversed(design.recipe):
        if step.startswith("correlate("):
            yield from [step.partition(": ")[2]] * (step == design.recipe[-1])
            return
    if not _FEWEST_RUNS <= design.runs <= _MOST_RUNS:
        return
    columns = [at for at in list(names)[:_MOST_FACTORS] if np.ptp(design.points[:, at])]
    if len(columns) < 2:
        return
    correlations = np.triu(np.corrcoef(design.points[:, columns].T), 1)
    first, second = np.unravel_index(np.abs(correlations).argmax(), correlations.shape)
    if abs(worst := correlations[first, second]) >= STRONG:
        remedy = (
            'use more runs, or optimize(design, "correlation"), which is --optimize correlation'
        )
        if any(groups.name in ("batch", "round") for groups in design.groups):
            remedy = "add more runs"
        yield (
            f"{names[columns[first]]} and {names[columns[second]]} have a correlation of "
            f"{worst:.2f}, so their effects are hard to tell apart. To mend it, {remedy}"
        )


def warn_of_lost_correlations(before: Design, after: Design, names: Sequence[str]) -> None:
    """Warn if `assign` has undone much of what `correlate` did."""
    if before.runs < 2 or not any(step.startswith("correlate(") for step in before.recipe):
        return
    with np.errstate(all="ignore"):
        old, new = (np.atleast_2d(np.corrcoef(each.points.T)) for each in (before, after))
    changes = np.triu(np.nan_to_num(np.abs(new - old)), 1)
    if changes.max() > _LARGE_CHANGE:
        first, second = divmod(int(changes.argmax()), len(names))
        warnings.warn(
            f"assign changed the correlation of {names[first]} and {names[second]} from "
            f"{old[first, second]:.2f} to {new[first, second]:.2f}. Call correlate after assign.",
            stacklevel=3,
        )
