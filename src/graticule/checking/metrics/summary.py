"""All the metrics of one design."""

import math
from collections.abc import Iterable
from typing import Any

import attrs

from graticule.checking.coding import as_matrix
from graticule.checking.metrics import spacing
from graticule.checking.metrics.correlation import (
    Correlations,
    correlation_matrix,
    inflation,
    require_varying,
    summarise,
)
from graticule.checking.metrics.model_terms import (
    MODEL_NAMES,
    Order,
    as_categorical,
    as_order,
    model_of,
)
from graticule.checking.runs import Checkable, names_of
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats
from graticule.core.wording import ColumnNames

_QUICK_PAIRS = 10**8
_QUICK_PRODUCTS = 10**10


@attrs.frozen
class Metrics:
    """What `metrics` found. Each figure is that of the function of the same name, or None.

    Attributes
    ----------
    order
        The order of the model for ``correlations`` and ``variance_inflation``.
    variance_inflation
        The largest over the terms.
    """

    order: Order
    correlations: Correlations | None
    variance_inflation: float | None
    ml2: float | None
    min_distance: float | None
    phi_p: float | None
    maxpro: float | None

    def as_dict(self) -> dict[str, Any]:
        """The figures as JSON data, with "inf" for an infinite one."""
        return attrs.asdict(
            self, value_serializer=lambda _, __, value: "inf" if value == math.inf else value
        )

    def __str__(self) -> str:
        rows = {
            f"{MODEL_NAMES[self.order]} correlation": self.correlations,
            "largest variance inflation": self.variance_inflation,
            "ML2": self.ml2,
            "smallest distance": self.min_distance,
            "phi_50": self.phi_p,
            "MaxPro": self.maxpro,
        }
        return "\n".join(
            f"{label:28}{value:{'.4g' if isinstance(value, float) else ''}}"
            for label, value in rows.items()
            if value is not None
        )


def metrics(x: Checkable, *, order: Order = 1, categorical: Iterable[int] = ()) -> Metrics:
    """Every metric that is defined for ``x`` and takes no more than a second or so.

    Parameters
    ----------
    x
        A design, a plan, a table, or a matrix with a row for each run.
    order
        1 for main effects, "quadratic" to add their squares, 2 to add two-way interactions too.
    categorical
        The columns whose values are labels, as for `correlations`.

    Returns
    -------
    Metrics
        A metric that is undefined or slow is None. Its own function computes it, or says why it
        cannot.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers, or ``order`` or ``categorical`` is not valid.

    See Also
    --------
    correlations, variance_inflation, ml2, min_distance, phi_p, maxpro : Each metric alone.
    inspect : These metrics, with the claims that hold.

    References
    ----------
    The manual, "Metrics" (docs/metrics.md).

    Examples
    --------
    >>> import graticule as gr
    >>> print(gr.metrics([[0.1, 0.1], [0.5, 0.9], [0.9, 0.5]]))
    first-order correlation     largest 0.5000 (x0 with x1), mean 0.5000
    largest variance inflation  1.333
    ML2                         0.1111
    smallest distance           0.5657
    phi_50                      1.768
    MaxPro                      4.419
    """
    return metrics_of(x, names_of(x), order, categorical)


def metrics_of(
    x: Checkable, names: ColumnNames, order: Order = 1, categorical: Iterable[int] = ()
) -> Metrics:
    """`metrics`, with these names for the columns."""
    points, order = as_matrix(x), as_order(order)
    fit = _model_figures(points, order, as_categorical(categorical, points.shape[1]), names)
    if not 0 < spacing.pair_work(points) <= _QUICK_PAIRS:
        return Metrics(order, *fit, None, None, None, None)
    try:
        ml2 = spacing.ml2(points)
    except InvalidArgument:
        ml2 = None
    distances = spacing.min_distance(points), spacing.phi_p(points), spacing.maxpro(x)
    return Metrics(order, *fit, ml2, *distances)


def _model_figures(
    points: Floats, order: Order, categorical: tuple[int, ...], names: ColumnNames
) -> tuple[Correlations | None, float | None]:
    try:
        require_varying(points, "correlation")
        model = model_of(points, order, categorical)
    except InvalidArgument:
        return None, None
    terms = model.first.size
    if terms**2 * (len(points) + 4 * terms) > _QUICK_PRODUCTS:
        return None, None
    matrix = correlation_matrix(model, points)
    return summarise(model, matrix, names), max(inflation(model, matrix))
