"""How well runs fill space. Each metric visits all pairs of runs, a block at a time."""

import math
import numbers
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from graticule.checking.coding import as_matrix
from graticule.checking.metrics.correlation import require_varying
from graticule.checking.metrics.model_terms import unit_range
from graticule.checking.runs import Checkable
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.real_units import is_plan
from graticule.core.values import Floats
from graticule.runtime.chunks import chunks

MAX_PAIR_WORK = 2**37
"""The most pairs of runs, times factors, that a metric will visit: some minutes of work."""

MAX_PRODUCT_FACTORS = 1000
"""The most factors for a discrepancy. With more, its product over the factors would overflow."""

_DISCREPANCIES = ("CD", "WD", "MD", "L2-star")


def ml2(x: Checkable) -> float:
    """The modified L2 discrepancy. Smaller is better.

    Each column is first scaled to run from 0 to 1, and no square root is taken.

    Parameters
    ----------
    x
        A design, a plan, a table, or a matrix with a row for each run.

    Returns
    -------
    float
        The squared discrepancy of the scaled columns.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers, or a column is constant.
    TooLarge
        If the number of pairs of runs, times the number of factors, is over 2^37, or there are over
        1,000 factors.

    See Also
    --------
    discrepancy : Other discrepancies, of points in the unit cube.
    metrics : Several measures at once.

    References
    ----------
    MacCalman, A. D., Vieira, H. and Lucas, T. (2017). Second-order nearly orthogonal Latin
    hypercubes for exploring stochastic simulations. Journal of Simulation 11, 137-150. Equation
    (7).

    Hickernell, F. J. (1998). A generalized discrepancy and quadrature error bound. Mathematics of
    Computation 67, 299-322.

    Examples
    --------
    >>> import graticule as gr
    >>> round(gr.ml2([[1, 2], [2, 3], [3, 1]]), 6)
    0.097222
    """
    points = _for_discrepancy(x)
    require_varying(points, "ML2")
    scaled = unit_range(points)
    runs, factors = scaled.shape
    blocks = _over_pairs(2 - scaled, lambda a, b, _: np.minimum(a, b), np.multiply)
    pairs = 2 * sum(block.sum() / runs**2 for block in blocks)
    pairs += (2 - scaled).prod(axis=1).sum() / runs**2
    return float((4 / 3) ** factors - 2 * ((3 - scaled**2) / 2).prod(axis=1).mean() + pairs)


def min_distance(x: Checkable) -> float:
    """The smallest Euclidean distance between two runs, which a maximin design makes large.

    Parameters
    ----------
    x
        A design, a plan, a table, or a matrix with a row for each run.

    Returns
    -------
    float
        In the units of a matrix, or in the unit cube for a design or a plan. It is infinite for a
        single run.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers.
    TooLarge
        If the number of pairs of runs, times the number of factors, is over 2^37.

    See Also
    --------
    phi_p : A smooth version of it.
    optimize : Raises it, with the criterion "maximin".

    References
    ----------
    Johnson, M. E., Moore, L. M. and Ylvisaker, D. (1990). Minimax and maximin distance designs.
    Journal of Statistical Planning and Inference 26, 131-148.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.min_distance([[0, 0], [3, 4], [9, 9]])
    5.0
    """
    points, least = as_matrix(x), math.inf
    _check_work(points)
    # In the first column's order, only the runs within the least distance so far can be closer.
    columns = np.ascontiguousarray(points[np.argsort(points[:, 0])].T)
    for rows in chunks(len(points) - 1, len(points)):
        reach = np.searchsorted(columns[0], float(columns[0, rows.stop - 1]) + least, "right")
        squared = _block_of_pairs(columns[:, :reach], rows, _squared_gap, np.add)
        least = min(least, math.sqrt(squared.min(initial=math.inf)))
    return least


def phi_p(x: Checkable, *, p: float = 50) -> float:
    """Morris and Mitchell's criterion, the p-norm of the inverse distances. Smaller is better.

    Parameters
    ----------
    x
        A design, a plan, a table, or a matrix with a row for each run.
    p
        The power. As it grows, the criterion tends to one over `min_distance`.

    Returns
    -------
    float
        It is infinite if two runs coincide.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers, or ``p`` is not positive.
    TooLarge
        If the number of pairs of runs, times the number of factors, is over 2^37.

    See Also
    --------
    min_distance : The smallest distance itself.

    References
    ----------
    Morris, M. D. and Mitchell, T. J. (1995). Exploratory designs for computational experiments.
    Journal of Statistical Planning and Inference 43, 381-402.

    Examples
    --------
    >>> import graticule as gr
    >>> round(gr.phi_p([[0], [1], [2]], p=1), 6)
    2.5
    """
    if not (is_number(p) and 0 < p < math.inf):
        raise InvalidArgument(f"p must be a positive number, not {p!r:.60}.")
    with np.errstate(divide="ignore", over="ignore"):
        blocks = _over_pairs(as_matrix(x), _squared_gap, np.add)
        logs = (np.log(block) * (-float(p) / 2) for block in blocks)
        return float(np.exp(_log_of_sum(logs) / p))


def maxpro(x: Checkable) -> float:
    """The maximum projection criterion of Joseph, Gul and Ba. Smaller is better.

    For each pair of runs, multiply their squared differences in all the factors. The criterion is
    the mean of the reciprocals of these products, raised to the power 1/factors. In a design's
    discrete column of m levels, 1/m is first added to every absolute difference.

    Parameters
    ----------
    x
        A design, a plan, a table, or a matrix with a row for each run.

    Returns
    -------
    float
        It is infinite if two runs share a value in any other column.

    Raises
    ------
    InvalidArgument
        If ``x`` is not a matrix of finite numbers.
    TooLarge
        If the number of pairs of runs, times the number of factors, is over 2^37.

    See Also
    --------
    optimize : Lowers it, with the criterion "maxpro".
    min_distance : Looks only at all the factors together.

    References
    ----------
    Joseph, V. R., Gul, E. and Ba, S. (2015). Maximum projection designs for computer experiments.
    Biometrika 102, 371-380.

    Examples
    --------
    >>> import graticule as gr
    >>> round(gr.maxpro([[0.25, 0.75], [0.75, 0.25]]), 6)
    4.0
    """
    points = as_matrix(x)
    design = x.design if is_plan(x) else x
    return maxpro_of(
        points, design.levels if isinstance(design, Design) else (None,) * points.shape[1]
    )


def maxpro_of(points: Floats, levels: Sequence[int | None]) -> float:
    """`maxpro`, for bare points and their columns' levels."""
    runs, factors = points.shape
    added = added_gaps(levels)
    with np.errstate(divide="ignore", over="ignore"):
        logs = _over_pairs(points, lambda a, b, at: -2 * np.log(np.abs(a - b) + added[at]), np.add)
        return float(np.exp((_log_of_sum(logs) - math.log(math.comb(runs, 2) or 1)) / factors))


def added_gaps(levels: Sequence[int | None]) -> Floats:
    """What MaxPro adds to the gaps in each column."""
    return np.array([0 if count is None else 1 / count for count in levels], dtype=np.float64)


def discrepancy(x: Checkable, *, method: str = "CD") -> float:
    """How far points in the unit cube are from uniform, as SciPy measures it. Smaller is better.

    Parameters
    ----------
    x
        A design, a plan, or a matrix of coordinates from 0 to 1 with a row for each run.
    method
        "CD" (centred), "WD" (wrap-around), "MD" (mixture) or "L2-star".

    Returns
    -------
    float
        The value of `scipy.stats.qmc.discrepancy`. For the first three methods that is the square
        of the discrepancy.

    Raises
    ------
    InvalidArgument
        If a point is outside the unit cube, or ``method`` is none of those.
    TooLarge
        If the number of pairs of runs, times the number of factors, is over 2^37, or there are over
        1,000 factors.

    See Also
    --------
    ml2 : The modified L2 discrepancy, in any units.
    optimize : Lowers the centred one, with the criterion "discrepancy".

    References
    ----------
    Hickernell, F. J. (1998). A generalized discrepancy and quadrature error bound. Mathematics of
    Computation 67, 299-322.

    Examples
    --------
    >>> import graticule as gr
    >>> round(gr.discrepancy([[0.25], [0.75]]), 6)
    0.020833
    """
    if not isinstance(method, str) or method not in _DISCREPANCIES:
        raise InvalidArgument(f"method must be one of {_DISCREPANCIES}, not {method!r:.60}.")
    points = _for_discrepancy(x)
    for run, column in np.argwhere((points < 0) | (points > 1))[:1]:
        raise InvalidArgument(
            f"discrepancy needs points in the unit cube, but run {run}, column {column} is "
            f"{points[run, column]}."
        )
    from scipy.stats import qmc

    return float(qmc.discrepancy(np.array(points, order="C"), method=method))


def is_number(value: object) -> bool:
    """Whether an argument is a real number, and not a truth value."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def pair_work(points: Floats) -> int:
    """The number of pairs of runs, times the factors."""
    return math.comb(len(points), 2) * int(points.shape[1])


def _check_work(points: Floats) -> None:
    if pair_work(points) > MAX_PAIR_WORK:
        raise TooLarge(
            f"comparing all pairs of {len(points):,} runs in {points.shape[1]:,} factors is past "
            f"the limit of {MAX_PAIR_WORK:,} steps."
        )


def _for_discrepancy(x: Checkable) -> Floats:
    points = as_matrix(x)
    _check_work(points)
    if points.shape[1] > MAX_PRODUCT_FACTORS:
        raise TooLarge(
            f"a discrepancy of {points.shape[1]:,} factors is past the limit of "
            f"{MAX_PRODUCT_FACTORS:,}."
        )
    return points


def _over_pairs(
    points: Floats, term: Callable[[Floats, Floats, int], Floats], combine: np.ufunc
) -> Iterator[Floats]:
    """For each pair of runs, the sum or product over columns of ``term(a, b, column)``."""
    _check_work(points)
    runs, columns = len(points), np.ascontiguousarray(points.T)
    for rows in chunks(runs - 1, runs):
        yield _block_of_pairs(columns, rows, term, combine)


def _block_of_pairs(
    columns: Floats, rows: slice, term: Callable[[Floats, Floats, int], Floats], combine: np.ufunc
) -> Floats:
    """As `_over_pairs`, for the pairs that each of ``rows`` makes with the later runs."""
    later = slice(rows.start + 1, None)
    terms = (term(values[rows, None], values[later], at) for at, values in enumerate(columns))
    block = next(terms)
    for each in terms:
        combine(block, each, out=block)
    return np.asarray(block[~np.tri(len(block), block.shape[1], k=-1, dtype=bool)])


def _squared_gap(a: Floats, b: Floats, column: int) -> Floats:
    return np.square(a - b)


def _log_of_sum(blocks_of_logs: Iterator[Floats]) -> float:
    total = -math.inf
    for logs in blocks_of_logs:
        top = logs.max()
        rest = math.log(np.exp(logs - top).sum()) if math.isfinite(top) else 0
        total = float(np.logaddexp(total, top + rest))
    return total
