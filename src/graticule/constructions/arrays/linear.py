"""Arrays whose runs are the codewords of a linear code."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from graticule.checking.verifier import BUDGET, check
from graticule.constructions.arrays.making import (
    array_from,
    checked_runs,
    columns_wanted,
    within_memory,
)
from graticule.core.arguments import check_size, one_per_column, whole
from graticule.core.claims import FullFactorial, Strength
from graticule.core.errors import InvalidArgument
from graticule.core.families import OrthogonalArray
from graticule.core.rules import Rule, call
from graticule.core.values import Integers, locked_integers
from graticule.fields.finite_fields import field_elements, field_order, finite_field

FULL_FACTORIAL = Rule("full-factorial", "The runs list every combination of levels once.")
CYCLIC = Rule("cyclic", "Each column goes through its levels in turn, a whole number of times.")
ZERO_SUM = Rule(
    "zero-sum", "The levels of a run sum to zero, so any t of its t + 1 entries decide the last."
)
BUSH = Rule(
    "bush",
    "A polynomial of degree under t over GF(q) is decided by its values at any t points, infinity "
    "among them (Bose 1938 for t = 2, Bush 1952).",
)
RAO_HAMMING = Rule(
    "rao-hamming", "Two linear forms over GF(q) that are not proportional are independent."
)
OVOID = Rule(
    "caps",
    "No three points of a cap in projective space are on a line, so any three are independent.",
)
LINEAR_CODE = Rule(
    "linear-code",
    "The codewords of a linear code have strength t exactly when any t columns of its generator "
    "matrix are independent. The strength was found by counting.",
)


@within_memory
def full_factorial(factors: int, levels: int | Iterable[int]) -> OrthogonalArray:
    """Every combination of levels once, with the first column varying slowest.

    Parameters
    ----------
    factors
        The number of columns.
    levels
        The number of levels: one number, or one for each factor.

    Returns
    -------
    OrthogonalArray
        Its number of runs is the product of the levels, and its strength is ``factors``.

    Raises
    ------
    InvalidArgument
        If ``levels`` is neither one whole number nor one for each factor.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    orthogonal_array : A fraction of it, with the strength that you need.
    product : Crosses any two designs.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> full_factorial(2, [2, 3]).symbols.T
    array([[0, 0, 0, 1, 1, 1],
           [0, 1, 2, 0, 1, 2]])
    """
    check_size(1, whole("factors", factors))
    each = one_per_column("levels", levels, factors)
    runs = math.prod(each)
    check_size(runs, factors)
    strides = runs // np.cumprod(each)
    symbols = np.arange(runs) // strides[:, None] % np.array(each)[:, None]
    step = call("full_factorial", factors=factors, levels=each[0] if len(set(each)) == 1 else each)
    return array_from(symbols.T, each, FullFactorial(each), FULL_FACTORIAL, [step])


def cyclic(levels: Sequence[int], runs: int) -> OrthogonalArray:
    """An array of strength 1, for ``runs`` that every one of ``levels`` divides."""
    symbols = np.arange(runs)[:, None] % np.array(levels)
    return array_from(symbols, levels, 1, CYCLIC, [call("cyclic", levels=levels, runs=runs)])


@within_memory
def zero_sum(levels: int, strength: int) -> OrthogonalArray:
    """OA(s^t, t + 1, s, t) for any number of ``levels`` s and ``strength`` t.

    The first t columns are a full factorial. The last makes each run's sum zero, modulo s.

    Parameters
    ----------
    levels
        The number of levels s, from 2. It need not be a prime power.
    strength
        The strength t.

    Returns
    -------
    OrthogonalArray
        s^t runs of t + 1 factors.

    Raises
    ------
    InvalidArgument
        If ``levels`` is under 2, or ``strength`` under 1.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    bush : More columns in the same runs, for a prime power of at least t.
    orthogonal_array : Chooses a construction from the sizes that you need.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> zero_sum(6, 2)
    <OrthogonalArray: 36 runs x 3 factors; strength 2 on 6 levels>
    """
    levels, strength = whole("levels", levels, minimum=2), whole("strength", strength)
    checked_runs(levels, strength, strength + 1)
    free = full_factorial(strength, levels).symbols
    symbols = np.column_stack([free, -free.sum(axis=1) % levels])
    step = call("zero_sum", levels=levels, strength=strength)
    return array_from(symbols, levels, strength, ZERO_SUM, [step])


@within_memory
def bose(levels: int, *, factors: int | None = None) -> OrthogonalArray:
    """OA(q^2, q + 1, q, 2) for a prime power q, or its first ``factors`` columns.

    Parameters
    ----------
    levels
        The number of levels q, a prime power.
    factors
        Build only the first so many columns. By default, all.

    Returns
    -------
    OrthogonalArray
        q^2 runs of strength 2. No array of that size has more columns than q + 1.

    Raises
    ------
    Impossible
        If ``levels`` is not a prime power.
    NoKnownConstruction
        If ``factors`` is more than the construction has.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    bush : The same construction at any strength.
    latin_squares : The same array as orthogonal Latin squares.
    orthogonal_array : Chooses a construction from the sizes that you need.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> bose(3).symbols[3:6]
    array([[1, 0, 1, 2],
           [1, 1, 2, 0],
           [1, 2, 0, 1]])
    """
    return _polynomial_array(levels, 2, factors, call("bose", levels=levels, factors=factors))


@within_memory
def bush(levels: int, strength: int, *, factors: int | None = None) -> OrthogonalArray:
    """OA(q^t, q + 1, q, t) for a prime power q and 2 <= t <= q + 1, or its first columns.

    Each run lists the values of one polynomial of degree under t over GF(q).

    Parameters
    ----------
    levels
        The number of levels q, a prime power.
    strength
        The strength t.
    factors
        Build only the first so many columns. By default, all.

    Returns
    -------
    OrthogonalArray
        q^t runs of q + 1 factors. For even q there are q + 2 factors at strength 3, and at strength
        q - 1 if that is more than 3.

    Raises
    ------
    Impossible
        If ``levels`` is not a prime power.
    NoKnownConstruction
        If ``factors`` is more than the construction has.
    InvalidArgument
        If ``strength`` is under 2 or over q + 1.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    bose : The case t = 2.
    orthogonal_array : Chooses a construction from the sizes that you need.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> bush(4, 3)
    <OrthogonalArray: 64 runs x 6 factors; strength 3 on 4 levels>
    """
    step = call("bush", levels=levels, strength=strength, factors=factors)
    return _polynomial_array(levels, whole("strength", strength, minimum=2), factors, step)


def bush_columns(levels: int, strength: int) -> int:
    """The most columns that `bush` gives."""
    return levels + 1 + (levels % 2 == 0 and strength >= 3 and strength in (3, levels - 1))


def _polynomial_array(
    levels: int, strength: int, factors: int | None, step: str
) -> OrthogonalArray:
    levels = field_order("levels", levels)
    if strength > levels + 1:
        raise InvalidArgument(
            f"strength must be at most levels + 1 = {levels + 1}, not {strength}; "
            "zero_sum(levels, strength) has the most columns past that."
        )
    columns = columns_wanted(factors, bush_columns(levels, strength))
    checked_runs(levels, strength, columns)
    field = finite_field(levels)
    points = field.elements[:columns]
    values = np.array([field.power(points, degree) for degree in reversed(range(strength))])
    unit = np.eye(strength, dtype=np.int64)
    # The leading coefficient is the value at infinity. A conic's nucleus extends it for even q.
    generator = np.column_stack([unit[0], values, unit[1]])
    if columns == levels + 2 and strength > 3:
        generator = _dual_of_hyperoval(levels)
    return array_from(field.span(generator[:, :columns], None), levels, strength, BUSH, [step])


def _dual_of_hyperoval(levels: int) -> Integers:
    """The strength-3 generator is [I | A] in some column order, so its dual is [A' | I]."""
    field = finite_field(levels)
    points = field.elements[1:]
    transposed = np.column_stack([field.power(points, degree) for degree in range(3)])
    return np.column_stack([transposed, np.eye(levels - 1, dtype=np.int64)])


@within_memory
def rao_hamming(levels: int, dimension: int, *, factors: int | None = None) -> OrthogonalArray:
    """OA(q^n, (q^n - 1)/(q - 1), q, 2) for a prime power q and ``dimension`` n >= 2.

    Parameters
    ----------
    levels
        The number of levels q, a prime power.
    dimension
        The exponent n of the number of runs.
    factors
        Build only the first so many columns. By default, all.

    Returns
    -------
    OrthogonalArray
        q^n runs of strength 2. The first n columns are a full factorial, so no run is repeated if
        there are n columns or more.

    Raises
    ------
    Impossible
        If ``levels`` is not a prime power.
    NoKnownConstruction
        If ``factors`` is more than the construction has.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    addelman_kempthorne : About twice the columns, in twice the runs.
    orthogonal_array : Chooses a construction from the sizes that you need.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> rao_hamming(3, 3)
    <OrthogonalArray: 27 runs x 13 factors; strength 2 on 3 levels>
    """
    levels, dimension = field_order("levels", levels), whole("dimension", dimension, minimum=2)
    runs = checked_runs(levels, dimension)
    columns = columns_wanted(factors, (runs - 1) // (levels - 1))
    check_size(runs, columns)
    generator = projective_points(levels, dimension, columns)
    step = call("rao_hamming", levels=levels, dimension=dimension, factors=factors)
    return array_from(finite_field(levels).span(generator, None), levels, 2, RAO_HAMMING, [step])


def projective_points(levels: int, dimension: int, count: int) -> Integers:
    """As columns, ``count`` vectors whose first non-zero entry is 1, the unit vectors first."""
    units = [levels**place for place in reversed(range(dimension))]
    others = itertools.chain.from_iterable(range(unit + 1, 2 * unit) for unit in units)
    numbers = np.fromiter(itertools.islice(itertools.chain(units, others), count), np.int64)
    return np.asarray(numbers // np.array(units)[:, None] % levels)


@within_memory
def ovoid_array(levels: int, *, factors: int | None = None) -> OrthogonalArray:
    """OA(q^4, q^2 + 1, q, 3) for a prime power q, from the points of an elliptic quadric.

    Parameters
    ----------
    levels
        The number of levels q, a prime power.
    factors
        Build only the first so many columns. By default, all.

    Returns
    -------
    OrthogonalArray
        q^4 runs of strength 3.

    Raises
    ------
    Impossible
        If ``levels`` is not a prime power.
    NoKnownConstruction
        If ``factors`` is more than the construction has.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    bush : Strength 3 in q^3 runs, with fewer columns.
    orthogonal_array : Chooses a construction from the sizes that you need.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> ovoid_array(3)
    <OrthogonalArray: 81 runs x 10 factors; strength 3 on 3 levels>
    """
    levels = field_order("levels", levels)
    columns = columns_wanted(factors, levels**2 + 1)
    checked_runs(levels, 4, columns)
    field = finite_field(levels)
    x, y = np.divmod(np.arange(columns - 1), levels)
    # x^2 + xy + cy^2 is zero only at the origin if -c is not a value of x^2 + x.
    taken = field.negative(field.multiply(field.elements, field.add(field.elements, 1)))
    c = np.setdiff1d(field.elements, taken)[0]
    form = field.add(field.multiply(x, field.add(x, y)), field.multiply(c, field.multiply(y, y)))
    generator = np.column_stack([[0, 0, 0, 1], np.array([np.ones_like(x), x, y, form])])
    step = call("ovoid_array", levels=levels, factors=factors)
    return array_from(field.span(generator, None), levels, 3, OVOID, [step])


@within_memory
def linear_array(
    generator: ArrayLike, levels: int, *, budget: int | None = BUDGET
) -> OrthogonalArray:
    """The array whose runs are the codewords of a linear code over GF(q).

    Parameters
    ----------
    generator
        The code's generator matrix: n rows, and a column for each factor. Its entries are elements
        of the field, from 0 to q - 1. It may be an array from the galois package.
    levels
        The number of levels q, a prime power.
    budget
        The most work to spend on each check of a strength, as for `verify`.

    Returns
    -------
    OrthogonalArray
        A run for each of the q^n linear combinations of the rows. Its strength is found by
        counting: it is the highest that holds and can be checked within the budget.

    Raises
    ------
    Impossible
        If ``levels`` is not a prime power.
    InvalidArgument
        If ``generator`` is not a matrix of elements of that field.
    TooLarge
        If the result is past the size limit, or there is not enough memory for it.

    See Also
    --------
    finite_field : How the elements are numbered.
    digital_sequence : A sequence from your own generating matrices.

    Notes
    -----
    If a galois array is over a field defined by another polynomial than Conway's, its elements are
    renumbered, which does not change the strength. `digital_sequence` does the same.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    Examples
    --------
    >>> linear_array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]], levels=2)
    <OrthogonalArray: 8 runs x 4 factors; strength 3 on 2 levels>
    """
    levels = field_order("levels", levels)
    matrix = locked_integers(field_elements("generator", generator, levels))
    if matrix.ndim != 2 or not matrix.size or matrix.min() < 0 or matrix.max() >= levels:
        raise InvalidArgument(f"generator must be a matrix of field elements, 0 to {levels - 1}.")
    dimension, factors = matrix.shape
    checked_runs(levels, dimension, factors)
    symbols = finite_field(levels).span(matrix)
    recipe = [call("linear_array", generator=matrix, levels=levels)]
    points = array_from(symbols, levels, 0, LINEAR_CODE, recipe).points
    strength = 0
    while strength < min(matrix.shape) and check(points, [Strength(strength + 1, levels)], budget):
        strength += 1
    return array_from(symbols, levels, strength, LINEAR_CODE, recipe)
