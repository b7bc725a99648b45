"""Estimates of a model's mean: from each set of each grouping of a design, and from the whole."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graticule.algebra.steps.independence import independent_copies
from graticule.analysis.standard_errors import as_confidence, uncertainty_of_mean
from graticule.checking.runs import TableLike, is_table
from graticule.core.arguments import distinct_indices, is_list, real_numbers
from graticule.core.design import Design, chosen_grouping
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.real_units import PlanLike, design_of
from graticule.core.values import Floats, HandsOutViews, Value, locked


@attrs.frozen(eq=False, getstate_setstate=False)
class Means(Value, HandsOutViews):
    """What `estimate_means` finds. With several outputs, each estimate has one entry for each.

    Attributes
    ----------
    overall
        The estimate from all the runs that did not fail: a float, if there is one output.
    slices
        The mean of each slice, or of each set of the grouping named by ``by``; NaN if it failed.
    groups
        For each grouping of the design, by name, the estimate from each of its sets, or NaN if
        none of that set's weight is left.
    rows, columns
        ``groups["row"]`` and ``groups["column"]``, or None if the design has no such grouping.
    standard_error, interval
        The standard error of ``overall``, and the ends of its confidence interval. They are None
        unless all the runs that count are in two or more independent copies from `replicate`.
    """

    overall: float | Floats
    slices: Floats
    rows: Floats | None = attrs.field(default=None, repr=False)
    columns: Floats | None = attrs.field(default=None, repr=False)
    groups: Mapping[str, Floats] = attrs.field(factory=dict, kw_only=True)
    standard_error: float | Floats | None = attrs.field(default=None, kw_only=True)
    interval: tuple[float | Floats, float | Floats] | None = attrs.field(default=None, kw_only=True)


def estimate_means(
    design: Design | PlanLike | TableLike,
    outputs: ArrayLike,
    *,
    by: str | None = None,
    weights: ArrayLike | None = None,
    failed: Iterable[int] = (),
    confidence: float = 0.95,
) -> Means:
    """Average a model's ``outputs`` over each slice of a design, each other set, and the whole.

    The estimates are unbiased if ``design.uniform``, the sets were not chosen by looking at the
    points, and failures do not depend on the points. An interval does not allow for any bias.

    Parameters
    ----------
    design
        A design, plan or table with a grouping.
    outputs
        One value for each run, in the design's order; or a row of values for each.
    by
        The grouping whose sets take the place of slices below, such as "day". By default it is the
        slices or batches, or else the finest grouping.
    weights
        A non-negative weight for each slice, which its runs share equally. If the slices form a
        table, the weights may too. The estimate from several slices is then the sum of each one's
        weight times its mean (equation 3.1 of Zhou et al.). It is not divided by their total
        weight. A run in no slice is ignored. Without weights, every estimate is the plain mean over
        its runs.
    failed
        The numbers of slices to leave out, whose outputs may be anything, such as NaN. In each
        estimate, the weights that remain are scaled up to the same total.
    confidence
        The confidence level of the interval.

    Returns
    -------
    Means
        The estimates.

    Raises
    ------
    InvalidArgument
        If the design has no such grouping, an output that has not failed is not a finite number,
        or no run is left.

    See Also
    --------
    replicate : Makes a design whose mean has a standard error.
    analyze : Also finds which factors matter.
    group_by : Gives a design a grouping of your own.
    folds : The same sets, held out for cross-validation.

    Notes
    -----
    Where weights or missing values make replicates unequal, the standard error is the jackknife's,
    leaving out one copy at a time. If runs were added to replicates, ``by="round", failed=[1]``
    leaves them out and restores the standard error.

    A table's column ``replicate`` is trusted to mark independent copies, unless they repeat each
    other or are Latin together. Copies that have lost their independence are exported under the
    heading ``replicate group``.

    References
    ----------
    Zhou, Q., Jin, T., Qian, P. Z. G. and Zhou, S. (2016). Bi-directional sliced Latin hypercube
    designs. Statistica Sinica 26, 653-674. Equation 3.1.

    Examples
    --------
    >>> import graticule as gr
    >>> design = gr.sliced_lhd([1, 2, 2], factors=3, rng=1)
    >>> means = gr.estimate_means(design, [9, 1, 2, 3, None], failed=[2])
    >>> means.overall, means.slices
    (4.0, array([9. , 1.5, nan]))
    >>> days = gr.group_by(design, "day", [0, 0, 0, 1, 1])
    >>> gr.estimate_means(days, [9, 1, 2, 3, 4]).groups["day"]
    array([4. , 3.5])
    """
    design = design_of(design.to_plan() if is_table(design) else cast(PlanLike, design))
    confidence = as_confidence(confidence)
    slices, runs = chosen_grouping(design, by), design.runs
    values = real_numbers("outputs", outputs)
    if values.shape[:1] != (runs,) or not values.size:
        raise InvalidArgument(
            f"outputs must have an entry for each of the {runs} runs, "
            f"not shape {values.shape}. Give NaN for the runs of a failed {slices.name}."
        )
    lost = _failed(failed, slices)
    kept = np.ones(runs, dtype=np.bool_)
    kept[slices.members[lost[slices.owners]]] = False
    table = _finite(np.where(kept[:, None], values.reshape(runs, -1), 0.0), slices)
    shares = None if weights is None else _run_weights(weights, slices, design)
    counted = np.where(kept, 1.0 if shares is None else shares, 0.0)
    if not counted.any():
        raise InvalidArgument(f"no {slices.name} is left that has weight and did not fail.")

    def shaped(estimates: Floats) -> Floats:
        return locked(estimates.reshape(-1, *values.shape[1:]))

    def single(estimates: Floats) -> float | Floats:
        return shaped(estimates)[0] if values.ndim > 1 else estimates.item()

    whole = Groups.consecutive("whole", [runs])
    overall = _estimates(whole, table, kept, shares)
    groups = {sets.name: shaped(_estimates(sets, table, kept, shares)) for sets in design.groups}
    error = interval = None
    total = 1 if shares is None else shares.sum()
    if doubt := uncertainty_of_mean(independent_copies(design), table * total, counted, confidence):
        error = single(doubt.standard_error)
        interval = single(overall - doubt.half_width), single(overall + doubt.half_width)
    return Means(
        single(overall),
        shaped(np.where(lost[:, None], np.nan, _estimates(slices, table, kept, None))),
        groups.get("row"),
        groups.get("column"),
        groups=groups,
        standard_error=error,
        interval=interval,
    )


def _estimates(
    sets: Groups, table: Floats, kept: NDArray[np.bool_], shares: Floats | None
) -> Floats:
    """For each set, the weighted mean of its kept runs, times its total weight if it has one."""

    def summed(by_run: NDArray[Any]) -> Floats:
        totals: Floats = np.add.reduceat(by_run.reshape(len(kept), -1)[sets.members], sets.starts)
        return totals

    left = kept * (1.0 if shares is None else shares)
    with np.errstate(invalid="ignore"):
        means = summed(left[:, None] * table) / summed(left)
    if shares is None:
        return means
    total = summed(shares)
    return np.where(total == 0, 0.0, means * total)


def _failed(failed: Iterable[int], slices: Groups) -> NDArray[np.bool_]:
    listed: Any = list(failed) if is_list(failed) else failed
    lost = np.zeros(len(slices), dtype=np.bool_)
    if not is_list(listed) or listed:
        lost[list(distinct_indices("failed", listed, len(slices)))] = True
    return lost


def _finite(table: Floats, slices: Groups) -> Floats:
    unusable = np.flatnonzero(~np.isfinite(table).all(axis=1))
    if not unusable.size:
        return table
    owner = slices.labels(len(table))[unusable[0]]
    remedy = (
        f"To leave its {slices.name} out, list {owner} in failed."
        if owner >= 0
        else f"It is in no {slices.name}: to leave it out, give it a set with group_by."
    )
    raise InvalidArgument(f"the output of run {unusable[0]} is not a finite number. {remedy}")


def _run_weights(weights: ArrayLike, slices: Groups, design: Design) -> Floats:
    """Each run's share of its slice's weight."""
    given, count = real_numbers("weights", weights), len(slices)
    table = _table_shape(slices, design)
    if not given.ndim or np.atleast_1d(given.squeeze()).shape not in (table, (count,)):
        as_table = f", or a {' x '.join(map(str, table))} table" if len(table) > 1 else ""
        raise InvalidArgument(
            f"weights must be one number for each of {count} {slices.plural}{as_table}, "
            f"not shape {given.shape}."
        )
    if not np.isfinite(given).all() or given.min() < 0:
        raise InvalidArgument("weights must be finite, and none may be negative.")
    shares = (given.ravel() / slices.sizes)[slices.owners]
    return np.bincount(slices.members, shares, design.runs).astype(np.float64)


def _table_shape(slices: Groups, design: Design) -> tuple[int, ...]:
    """The table that the slices form in row-major order, if other groupings are its directions."""
    count = len(slices)
    directions = [
        (len(sets), slices.homes(sets.labels(design.runs)))
        for sets in sorted(design.groups, key=len, reverse=True)
        if 1 < len(sets) < count
    ]
    shape, stride = [], count
    while stride > 1:
        for size, indices in directions:
            if stride % size == 0 and np.all(indices == np.arange(count) * size // stride % size):
                shape.append(size)
                stride //= size
                break
        else:
            return (count,)
    return tuple(shape)
