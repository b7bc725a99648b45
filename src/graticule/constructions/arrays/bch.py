"""Arrays of high strength from BCH (Bose, Chaudhuri and Hocquenghem) codes and Kerdock's.

Both read their generator matrices from one shift-register sequence, so they need no large field.
Reed and Solomon's codes, the case with no field extension, are `bush`.
"""

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from graticule.constructions.arrays.making import array_from, checked_runs
from graticule.core.families import OrthogonalArray
from graticule.core.rules import Rule, call
from graticule.core.values import Integers
from graticule.fields.finite_fields import finite_field
from graticule.fields.primes import divisors

BCH = Rule(
    "bch-bound",
    "If column i holds the i-th powers of t elements in geometric progression, any t columns form "
    "a Vandermonde matrix, and so are independent.",
)
KERDOCK = Rule(
    "kerdock",
    "For odd m, the Gray image of Kerdock's code over the integers modulo 4 has strength 5, so the "
    "half of it that starts with 0 has strength 4 in its other columns.",
)

_LARGEST_EXTENSION = 2**16


class BchCode(NamedTuple):
    """The dual of a BCH code over GF(``order``), whose roots lie in the extension of ``degree``.

    ``roots`` has a root from each class of conjugates, as a power of a primitive element, with the
    size of its class. If ``extended``, the first of the ``columns`` is that of the element 0.
    """

    order: int
    degree: int
    strength: int
    roots: tuple[tuple[int, int], ...]
    columns: int
    extended: bool

    @property
    def dimension(self) -> int:
        """It has ``order**dimension`` runs."""
        return sum(size for _, size in self.roots)


def longest_bch(order: int, dimension: int, strength: int) -> BchCode | None:
    """The code of ``order**dimension`` runs with the most columns, if there is any."""
    degrees = [m for m in range(2, dimension + 1) if order**m <= _LARGEST_EXTENSION]
    codes = [code for degree in degrees for code in bch_codes(order, degree, strength)]
    fitting = (code for code in codes if code.dimension == dimension)
    return max(fitting, key=lambda code: code.columns, default=None)


@lru_cache(maxsize=256)
def bch_codes(order: int, degree: int, strength: int) -> tuple[BchCode, ...]:
    """For each dimension, the longest code whose roots start at 1, or near it, or surround it.

    Steps of more than one give the constacyclic codes.
    """
    units = order**degree - 1
    longest: dict[int, BchCode] = {}
    for period, step in itertools.product(divisors(units), (1, 2, 3)):
        if period % step or period // step <= strength:
            continue
        for first in (0, 1, -(strength - 1) * step // 2):
            powers = [(first + step * at) * units // period for at in range(strength)]
            classes = [{power * order**n % units for n in range(degree)} for power in powers]
            roots = tuple({min(each): len(each) for each in classes}.items())
            code = BchCode(order, degree, strength, roots, period // step + (not first), not first)
            if code.columns > longest.setdefault(code.dimension, code).columns:
                longest[code.dimension] = code
    return tuple(longest.values())


def bch_array(code: BchCode, *, factors: int) -> OrthogonalArray:
    """The first columns of the array of ``code``."""
    checked_runs(code.order, code.dimension, factors)
    sequence = _primitive(code.order, code.degree)[1]
    places = np.arange(factors - code.extended)
    generator = np.array(
        [
            sequence[power * (places + shift) % len(sequence)]
            for power, size in code.roots
            for shift in range(size)
        ]
    )
    if code.extended:
        generator = np.column_stack([np.arange(code.dimension) == 0, generator])
    step = call("BCH code", field=code.order, length=code.columns, dimension=code.dimension)
    return array_from(
        finite_field(code.order).span(generator, None), code.order, code.strength, BCH, [step]
    )


def kerdock_array(degree: int, *, factors: int) -> OrthogonalArray:
    """The first columns of OA(2^(2m + 1), 2^(m + 1) - 1, 2, 4), for an odd ``degree`` m from 3.

    For m = 3 its fold-over is the code of Nordstrom and Robinson.
    """
    checked_runs(2, 2 * degree + 1, factors)
    # Graeffe's method lifts a primitive polynomial f to h, with h(x^2) = -f(x) f(-x) modulo 4.
    binary = np.array([*_primitive(2, degree)[0], 1])
    lifted = -np.convolve(binary, binary * (-1) ** np.arange(degree + 1))[::2] % 4
    sequence = [1] + [0] * (degree - 1)
    while len(sequence) < factors // 2 + degree:
        sequence.append(-int(lifted[:-1] @ sequence[-degree:]) % 4)
    codewords = np.arange(2)[:, None].repeat(factors // 2 + 1, axis=1)
    for shift in range(degree):
        row = np.array([0, *sequence[shift : shift + factors // 2]])
        codewords = (codewords + np.arange(4)[:, None, None] * row).reshape(-1, len(row)) % 4
    bits = np.stack([codewords >> 1, (codewords ^ codewords >> 1) & 1], axis=2).reshape(
        len(codewords), -1
    )
    return array_from(bits[:, 1 : factors + 1], 2, 4, KERDOCK, [call("Kerdock code", m=degree)])


@lru_cache(maxsize=16)
def _primitive(order: int, degree: int) -> tuple[Sequence[int], Integers]:
    """The first primitive polynomial, and the constant term of each power of x modulo it.

    The polynomial is x^degree less the coefficients that are returned, the constant first.
    """
    field, places = finite_field(order), order ** np.arange(degree)
    digits = np.arange(order**degree)[:, None] // places % order
    shifted = np.column_stack([np.zeros(len(digits), dtype=np.int64), digits[:, :-1]])
    for reduction in digits[digits[:, 0] > 0]:
        times_x = (field.add(shifted, field.multiply(digits[:, -1:], reduction)) @ places).tolist()
        powers = [1]
        while (power := times_x[powers[-1]]) != 1:
            powers.append(power)
        if len(powers) == len(digits) - 1:
            return reduction.tolist(), np.array(powers) % order
    raise AssertionError("every field has a primitive polynomial of every degree")
