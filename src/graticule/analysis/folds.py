"""Slices, or the sets of any grouping, as the folds of a cross-validation."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from graticule.core.design import Design, chosen_grouping
from graticule.core.errors import InvalidArgument
from graticule.core.groups import Groups
from graticule.core.real_units import PlanLike, design_of
from graticule.core.values import Integers, Value


@attrs.frozen(getstate_setstate=False)
class Folds(Value):
    """Pairs (training runs, test runs), with the methods of a scikit-learn splitter.

    Attributes
    ----------
    held_out
        The test runs of each fold.
    runs
        The number of runs. Those in no test set are always training runs.
    """

    held_out: Groups
    runs: int = attrs.field(kw_only=True)

    @runs.default
    def _all_held_out(self) -> int:
        return self.held_out.members.size

    def __len__(self) -> int:
        return len(self.held_out)

    def __iter__(self) -> Iterator[tuple[Integers, Integers]]:
        runs = np.arange(self.runs)
        return ((np.delete(runs, test), test.copy()) for test in self.held_out)

    def split(
        self, X: Any = None, y: Any = None, groups: Any = None
    ) -> Iterator[tuple[Integers, Integers]]:
        """The pairs. ``X`` must have a row for each run of the design; the rest is ignored."""
        runs = self.runs
        given = runs if X is None else X.shape[0] if hasattr(X, "shape") else len(X)
        if given != runs:
            raise InvalidArgument(f"X must have a row for each of the {runs} runs, not {given}.")
        return iter(self)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        """The number of folds. The arguments are ignored."""
        return len(self)


def folds(design: Design | PlanLike, *, by: str | None = None) -> Folds:
    """Cross-validation folds that each hold out one slice, for scikit-learn's ``cv=``.

    Parameters
    ----------
    design
        A design or plan with a grouping.
    by
        The grouping whose sets are held out, such as "row" or "day". By default it is the slices
        or batches, or else the finest grouping.

    Returns
    -------
    Folds
        One for each set. A run that is in no set is a training run in every fold.

    Raises
    ------
    InvalidArgument
        If the design has no such grouping, or one set holds every run.

    See Also
    --------
    group_by : Gives a design a grouping of your own.

    References
    ----------
    The manual, "Analysing results: Cross-validation" (docs/analysis.md).

    Examples
    --------
    >>> import graticule as gr
    >>> for train, test in gr.folds(gr.sliced_lhd([2, 3], factors=4)):
    ...     print(train, test)
    [2 3 4] [0 1]
    [0 1] [2 3 4]
    """
    design = design_of(design)
    held_out = chosen_grouping(design, by)
    if held_out.sizes.max() == design.runs:
        name = held_out.name
        raise InvalidArgument(
            f"cross-validation needs two folds or more, and the design has one {name}."
            if len(held_out) == 1
            else f"one {name} holds every run, so holding it out would leave none to train on."
        )
    return Folds(held_out, runs=design.runs)
