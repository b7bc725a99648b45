"""Correlations between the terms of a model, and the variance inflation that they cause."""

import math
from collections.abc import Iterable

import attrs
import numpy as np

from graticule.checking.coding import as_matrix
from graticule.checking.metrics.model_terms import Model, Order, model_of
from graticule.checking.runs import Checkable, names_of
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats
from graticule.core.wording import ColumnNames, columns_in_words
from graticule.runtime.chunks import chunks

_NEGLIGIBLE = 1e-12


@attrs.frozen
class Correlations:
    """The absolute correlations between all pairs of a model's terms.

    Attributes
    ----------
    largest
        MacCalman et al.'s rho_map, their equation (6). It is 0 for a model of one term.
    mean
        The mean over the pairs.
    worst_pair
        The terms that have the largest, or None for a model of one term.
    """

    largest: float
    mean: float
    worst_pair: tuple[str, str] | None

    def __str__(self) -> str:
        pair = f" ({' with '.join(self.worst_pair)})" if self.worst_pair else ""
        return f"largest {self.largest:.4f}{pair}, mean {self.mean:.4f}"


def correlations(
    x: Checkable, *, order: Order = 1, categorical: Iterable[int] = ()
) -> Correlations:
    """The largest and the mean absolute correlation between a model's terms, and the worst pair.

    Parameters
    ----------
    x
        A design, or a matrix in any units with a row for each run. The terms of a plan or a table
        have its own names.
    order
        1 for main effects, "quadratic" to add their squares, 2 to add two-way interactions too.
        Columns are centred before they are multiplied. One with two values has no square.
    categorical
        The columns whose values are labels. Each gives an indicator for each label, which is
        compared with every term of the other columns, and gives no square or interaction.

    Returns
    -------
    Correlations
        The largest and the mean, and the names of the two terms that have the largest.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers, a column is constant, or ``order`` is none of
        those.
    TooLarge
        If the model has too many terms.

    See Also
    --------
    max_correlation : The largest alone.
    variance_inflation : What the correlations cost each coefficient.
    graticule.plot.correlations : Draws them all.

    Notes
    -----
    A model has at most 4,096 terms, which is 89 factors at order 2. A constant square or product is
    confounded with the intercept, and counts as a correlation of 1.

    References
    ----------
    MacCalman, A. D., Vieira, H. and Lucas, T. (2017). Second-order nearly orthogonal Latin
    hypercubes for exploring stochastic simulations. Journal of Simulation 11, 137-150. Equations
    (5) and (6).

    Examples
    --------
    >>> import graticule as gr
    >>> print(gr.correlations([[1, 2], [2, 5], [3, 3], [4, 1], [5, 4]], order=2))
    largest 0.8018 (x0^2 with x0*x1), mean 0.1889
    """
    model, matrix = _correlated(x, order, categorical)
    return summarise(model, matrix, names_of(x))


def max_correlation(x: Checkable, *, order: Order = 1, categorical: Iterable[int] = ()) -> float:
    """The largest absolute correlation between two terms of a model.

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
    float
        From 0 to 1. It is 0 for a model of one term.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers, a column is constant, or ``order`` is none of
        those.
    TooLarge
        If the model has too many terms.

    See Also
    --------
    correlations : Also gives the mean, and names the worst pair.
    nolh : Searches for a design in which it is small.

    References
    ----------
    MacCalman, A. D., Vieira, H. and Lucas, T. (2017). Second-order nearly orthogonal Latin
    hypercubes for exploring stochastic simulations. Journal of Simulation 11, 137-150. Their
    rho_map, equation (6).

    Examples
    --------
    >>> import graticule as gr
    >>> round(gr.max_correlation([[1, 1], [2, 3], [3, 2]]), 6)
    0.5
    """
    return correlations(x, order=order, categorical=categorical).largest


def variance_inflation(
    x: Checkable, *, order: Order = 1, categorical: Iterable[int] = ()
) -> dict[str, float]:
    """How many times larger each coefficient's variance is than with uncorrelated terms.

    Many small correlations can add up to a large inflation, so look at both.

    Parameters
    ----------
    x
        A design, a plan, a table, or a matrix with a row for each run.
    order
        1 for main effects, "quadratic" to add their squares, 2 to add two-way interactions too.
    categorical
        The columns whose values are labels. The first label of each is the baseline, and has no
        term.

    Returns
    -------
    dict
        The variance inflation factor of each term, by name. It is infinite for a term that is
        aliased with a linear combination of the others.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers, a column is constant, or ``order`` is none of
        those.
    TooLarge
        If the model has too many terms.

    See Also
    --------
    correlations : The correlations between pairs of terms.

    Notes
    -----
    Even a perfect design shows 2(m - 1)/m for a balanced categorical factor of m labels.

    References
    ----------
    The manual, "Metrics: Correlation" (docs/metrics.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.variance_inflation([[1, 1], [2, 3], [3, 2]])
    {'x0': 1.333..., 'x1': 1.333...}
    """
    model, matrix = _correlated(x, order, categorical)
    names = names_of(x)
    terms = [model.name(term, names) for term in model.estimated]
    return dict(zip(terms, inflation(model, matrix), strict=True))


def correlation_matrix(model: Model, points: Floats) -> Floats:
    """Equation (5) for all pairs of terms, summed a block of runs at a time.

    A constant term is confounded with the intercept, and counts as fully correlated with all.
    """
    basis, runs = model.basis(points), len(points)
    blocks = [basis[:, chunk] for chunk in chunks(runs, model.first.size, "memory")]
    means = np.sum([model.terms(block).sum(axis=1) for block in blocks], axis=0) / runs
    matrix = np.zeros((means.size, means.size))
    for block in blocks:
        centred = model.terms(block) - means[:, None]
        matrix += centred @ centred.T
    lengths = np.sqrt(matrix.diagonal())
    constant = lengths < _NEGLIGIBLE * math.sqrt(runs)
    lengths[constant] = 1
    matrix /= np.outer(lengths, lengths)
    matrix[constant] = matrix[:, constant] = np.nan
    return matrix.clip(-1, 1, out=matrix)


def summarise(model: Model, matrix: Floats, names: ColumnNames = None) -> Correlations:
    """The summary of a `correlation_matrix`."""
    first, second = np.nonzero(np.triu(model.compared))
    if not first.size:
        return Correlations(0.0, 0.0, None)
    sizes = np.nan_to_num(np.abs(matrix[first, second]), nan=1)
    worst = sizes.argmax()
    pair = model.name(first[worst], names), model.name(second[worst], names)
    return Correlations(float(sizes[worst]), float(sizes.mean()), pair)


def inflation(model: Model, matrix: Floats) -> list[float]:
    """The diagonal of the inverse of a `correlation_matrix`, for the estimated terms."""
    estimated = np.nan_to_num(matrix[np.ix_(model.estimated, model.estimated)])
    values, vectors = np.linalg.eigh(estimated)
    null, shares = values < _NEGLIGIBLE * values.size, vectors**2
    factors = shares[:, ~null] @ (1 / values[~null])
    return list(np.where(shares[:, null].sum(axis=1) > _NEGLIGIBLE, np.inf, factors).tolist())


def _correlated(x: Checkable, order: Order, categorical: Iterable[int]) -> tuple[Model, Floats]:
    points = as_matrix(x)
    model = model_of(points, order, categorical)
    require_varying(points, "correlation", names_of(x))
    return model, correlation_matrix(model, points)


def require_varying(points: Floats, metric: str, names: ColumnNames = None) -> None:
    """Refuse a matrix that has a constant column."""
    for column in np.flatnonzero((points == points[0]).all(axis=0)):
        raise InvalidArgument(
            f"{metric} needs two or more values in each column, but "
            f"{columns_in_words([int(column)], names)} has one."
        )
