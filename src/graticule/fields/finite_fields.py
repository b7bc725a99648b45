"""Arithmetic in GF(q) on integer arrays.

An element is the integer whose base-p digits are its polynomial's coefficients, modulo the Conway
polynomial: the same numbering as galois's.
"""

import sys
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from graticule.core.arguments import whole
from graticule.core.errors import Impossible, InvalidArgument, TooLarge
from graticule.core.values import Integers
from graticule.display.field_tables import field_html
from graticule.fields.primes import factorise, is_prime_power, prime_powers_near

MAX_ORDER = 2**28
MAX_TABLE_ORDER = 2**12
"""The largest field that is not prime, whose arithmetic takes tables of q x q entries."""

CONWAY_POLYNOMIALS = {
    2: (7, 11, 19, 37, 91, 131, 285, 529, 1135, 2053, 4331),
    3: (17, 34, 137, 250, 908, 2206),
    5: (47, 143, 747, 3148),
    7: (94, 641, 2677),
    11: (200, 1362),
    13: (327, 2234),
    17: (564,),
    19: (705,),
    23: (1017,),
    29: (1539,),
    31: (1863,),
    37: (2592,),
    41: (3245,),
    43: (3658,),
    47: (4329,),
    53: (5408,),
    59: (6905,),
    61: (7383,),
}
"""For each prime p, those of degree 2, 3 and so on, as far as `MAX_TABLE_ORDER`.

Each is written as the number whose base-p digits are its coefficients: 7 is x^2 + x + 1 for p = 2.
"""


class Field:
    """A finite field, whose elements are the integers 0 to q - 1. Get one from `finite_field`.

    Attributes
    ----------
    order, prime, degree
        q, p and k, where q = p^k.
    """

    def __init__(self, order: int) -> None:
        self.order = order
        ((self.prime, self.degree),) = factorise(order)
        if self.degree > 1 and type(self) is Field:  # This class's arithmetic is modulo a prime.
            raise InvalidArgument(f"call finite_field({order}) for this field.")

    def __repr__(self) -> str:
        return f"GF({self.order})"

    def _repr_html_(self) -> str:
        modulus = CONWAY_POLYNOMIALS[self.prime][self.degree - 2] if self.degree > 1 else None
        return field_html(self, modulus)

    @property
    def elements(self) -> Integers:
        """0 to q - 1."""
        return np.arange(self.order)

    def add(self, left: ArrayLike, right: ArrayLike) -> Integers:
        """Sums, with broadcasting."""
        sums = np.asarray(np.add(left, right, dtype=np.int64))
        sums -= (sums >= self.order) * np.int32(self.order)
        return sums

    def multiply(self, left: ArrayLike, right: ArrayLike) -> Integers:
        """Products, with broadcasting."""
        return np.asarray(np.multiply(left, right, dtype=np.int64) % self.order)

    def negative(self, values: ArrayLike) -> Integers:
        """Additive inverses."""
        return self.multiply(values, self.prime - 1)

    def subtract(self, left: ArrayLike, right: ArrayLike) -> Integers:
        """Differences, with broadcasting."""
        return self.add(left, self.negative(right))

    def power(self, values: ArrayLike, exponent: int) -> Integers:
        """Powers, with 0^0 = 1."""
        result = np.ones_like(values, dtype=np.int64)
        for bit in f"{exponent:b}":
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, values)
        return result

    def inverse(self, values: ArrayLike) -> Integers:
        """Multiplicative inverses of non-zero elements."""
        return self.power(values, self.order - 2)

    def span(self, generator: Integers, dtype: DTypeLike | None = np.int64) -> Integers:
        """All q^k combinations of the k rows of ``generator``; the first row's varies slowest.

        With a ``dtype`` of None, they are left in the small integers that they are worked out in.
        """
        small = np.min_scalar_type(2 * self.order)
        codewords = np.zeros((generator.shape[1], 1), dtype=small)
        # From the last row, so that NumPy's inner loops are the long ones.
        for row in generator[::-1]:
            multiples = self.multiply(row[:, None], self.elements).astype(small)
            codewords = self._outer_sums(multiples, codewords).reshape(len(row), -1)
        return codewords.astype(dtype or small, copy=False).T

    def _outer_sums(self, left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
        """A table of sums for each row, of an unsigned type that holds twice the order."""
        sums: NDArray[Any] = left[:, :, None] + right[:, None, :]
        np.minimum(sums, sums - self.order, out=sums)  # A negative difference wraps to the top.
        return sums

    def to_galois(self) -> Any:
        """The same field in the galois package, for polynomials and linear algebra over it.

        Returns
        -------
        type[galois.FieldArray]
            ``galois.GF(order)``, in which each integer stands for the same element as here.

        See Also
        --------
        linear_array, digital_sequence : Take its arrays as generator matrices.

        Examples
        --------
        >>> import graticule as gr
        >>> GF = gr.finite_field(2).to_galois()
        >>> gr.linear_array(GF([[1, 0, 1], [0, 1, 1]]), GF.order).strength
        2
        """
        return _import_galois().GF(self.order)


class _ExtensionField(Field):
    """GF(p^k), by tables."""

    def __init__(self, order: int) -> None:
        super().__init__(order)
        places = self.prime ** np.arange(self.degree)
        self._sums = np.zeros((order, order), dtype=np.int16)
        for place in places.tolist():
            digit = (self.elements // place % self.prime).astype(np.int16)
            self._sums += np.add.outer(digit, digit) % self.prime * place

        # x is primitive modulo a Conway polynomial, so its powers list the non-zero elements.
        modulus = CONWAY_POLYNOMIALS[self.prime][self.degree - 2] // places % self.prime
        powers, coefficients = [], np.eye(1, self.degree, dtype=np.int64)[0]
        for _ in range(order - 1):
            powers.append(int(coefficients @ places))
            coefficients = (
                np.append(0, coefficients[:-1]) - coefficients[-1] * modulus
            ) % self.prime
        logarithms = np.argsort(powers).astype(np.int16)
        self._products = np.zeros((order, order), dtype=np.int16)
        self._products[1:, 1:] = np.array(powers * 2, np.int16)[
            np.add.outer(logarithms, logarithms)
        ]

    def add(self, left: ArrayLike, right: ArrayLike) -> Integers:
        if self.prime == 2:
            return np.asarray(np.bitwise_xor(left, right, dtype=np.int64))
        return np.asarray(self._sums[np.asarray(left), np.asarray(right)], dtype=np.int64)

    def _outer_sums(self, left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
        if self.prime == 2:
            return np.asarray(left[:, :, None] ^ right[:, None, :])
        sums = np.empty((*left.shape, right.shape[1]), dtype=left.dtype)
        for table, rows, columns in zip(sums, left, right, strict=True):
            table[:] = self._sums.take(columns, axis=0).take(rows, axis=1).T
        return sums

    def multiply(self, left: ArrayLike, right: ArrayLike) -> Integers:
        return np.asarray(self._products[np.asarray(left), np.asarray(right)], dtype=np.int64)


def finite_field(order: int) -> Field:
    """GF(``order``), for a prime power.

    Parameters
    ----------
    order
        The number of elements: a prime up to 2^28, or a higher power of one up to 4,096.

    Returns
    -------
    Field
        Its arithmetic on integer arrays. An element is the integer whose base-p digits are the
        coefficients of its polynomial, modulo the Conway polynomial.

    Raises
    ------
    Impossible
        If ``order`` is not a prime power.
    TooLarge
        If it is past those limits.

    See Also
    --------
    Field.to_galois : The same field in the galois package.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York. Finite fields as they are used for arrays.

    Examples
    --------
    >>> import graticule as gr
    >>> field = gr.finite_field(4)
    >>> field.multiply(2, field.elements)
    array([0, 2, 3, 1])
    """
    return _field(field_order("order", order))


def field_order(name: str, order: int) -> int:
    """Check that an argument is the order of a field that the library can work in."""
    order = whole(name, order, minimum=2)
    if order <= MAX_ORDER and not is_prime_power(order):
        raise Impossible(
            f"{name} must be a prime power: no field has {order} elements.",
            [{name: near} for near in prime_powers_near(order)],
        )
    if not has_field(order):
        raise TooLarge(
            f"{name}={order} is past the limit for fields: {MAX_ORDER:,} for a prime, and "
            f"{MAX_TABLE_ORDER:,} for a higher power."
        )
    return order


def has_field(order: int) -> bool:
    """Whether GF(``order``) exists and is within the limits."""
    if order > MAX_ORDER or not is_prime_power(order):
        return False
    return order <= MAX_TABLE_ORDER or factorise(order)[0][1] == 1


@lru_cache(maxsize=16)
def _field(order: int) -> Field:
    return Field(order) if factorise(order)[0][1] == 1 else _ExtensionField(order)


def field_elements(name: str, values: Any, order: int) -> Any:
    """``values``, with any galois arrays among them as integers in this module's numbering.

    An array over another polynomial than Conway's is carried over by an isomorphism, which keeps
    every rank, and so the strength or the t of what it generates.
    """
    galois = sys.modules.get("galois")
    if galois and isinstance(values, list | tuple):
        return [field_elements(name, part, order) for part in values]
    if not galois or not isinstance(values, galois.FieldArray):
        return values
    theirs = type(values)
    if theirs.order != order:
        raise InvalidArgument(
            f"{name} is over GF({theirs.order}), which does not have {order} elements."
        )
    field, numbers = finite_field(order), values.view(np.ndarray).astype(np.int64)
    if field.degree == 1:
        return numbers
    # Their x becomes a root of their polynomial. The least is x itself if that is Conway's.
    residues = _evaluated(field, int(theirs.irreducible_poly), field.elements)
    return _evaluated(field, numbers, np.flatnonzero(residues == 0)[0])


def _evaluated(field: Field, polynomials: int | Integers, at: ArrayLike) -> Integers:
    """Values in ``field`` of polynomials over its prime field, each written as a base-p number."""
    values = np.zeros((), dtype=np.int64)
    for power in range(field.degree, -1, -1):
        coefficients = polynomials // field.prime**power % field.prime
        values = field.add(field.multiply(values, at), coefficients)
    return values


def _import_galois() -> Any:
    """The galois module, whose import fails unless numba's cache can be read and written."""
    try:
        import galois
    except Exception:
        from unittest.mock import patch

        for half_loaded in [name for name in sys.modules if name.startswith("galois.")]:
            del sys.modules[half_loaded]
        with patch("numba.core.dispatcher.Dispatcher.enable_caching"):
            import galois
    return galois
