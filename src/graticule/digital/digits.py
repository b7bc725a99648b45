"""Digit-by-digit arithmetic in any base, on strings of digits packed into integers.

A digit is an element of GF(b) if the base b is a prime power. Otherwise it is, by its remainders,
an element of each GF(q) for the prime powers q whose product is b; in base 6 that is arithmetic
modulo 6.
"""

from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache, partial, reduce

import numpy as np
from numpy.typing import NDArray

from graticule.core.arguments import readable, whole
from graticule.core.errors import TooLarge
from graticule.core.values import Integers
from graticule.fields.finite_fields import MAX_TABLE_ORDER, Field, finite_field
from graticule.fields.primes import factorise

MAX_BASE = MAX_TABLE_ORDER

MAX_POINTS = 2**40
"""A sequence keeps as many digits, of an index and of a coordinate, as fit under this."""

GUARDED_LEVELS = 2**32
"""Randomised points keep a margin from the edges of the finest grid within this. No claim cuts
finer, and the grid is the same for every block, so a point does not depend on its block."""

_SUM_TABLE_SIDE = 256


def as_base(base: int) -> int:
    """Check the base of a sequence."""
    base = whole("base", base, minimum=2)
    if base > MAX_BASE:
        raise TooLarge(f"base {readable(base)} is past the limit of {MAX_BASE:,} for sequences.")
    return base


def digits_within(limit: int, base: int) -> int:
    """The largest d with ``base**d <= limit``."""
    count = 0
    while base ** (count + 1) <= limit:
        count += 1
    return count


def field_orders(base: int) -> list[int]:
    """The coprime prime powers whose product is ``base``."""
    return [prime**power for prime, power in factorise(base)]


class Digits:
    """Strings of `count` digits in one base. Get one from `digits_in`.

    A coordinate's string is its cell among `levels`, so its first digit is the highest.
    """

    def __init__(self, base: int) -> None:
        self.base = base
        self.count = digits_within(MAX_POINTS, base)
        self.guarded = digits_within(GUARDED_LEVELS, base)
        self.binary = base & (base - 1) == 0
        self.levels: int = base**self.count
        self.places: Integers = base ** np.arange(self.count - 1, -1, -1)

    @cached_property
    def fields(self) -> list[Field]:
        """The fields that a digit has a remainder in."""
        return [finite_field(order) for order in field_orders(self.base)]

    def joined(self, remainders: Iterable[Integers]) -> Integers:
        """The digits that have ``remainders`` in the `fields`: the Chinese remainder theorem."""
        total = np.zeros((), dtype=np.int64)
        for field, remainder in zip(self.fields, remainders, strict=True):
            others = self.base // field.order
            total = total + remainder * (others * pow(others, -1, field.order))
        return total % self.base

    def is_unit(self, digits: Integers) -> NDArray[np.bool_]:
        """Which of some single digits have an inverse."""
        return np.asarray(np.all([digits % order for order in field_orders(self.base)], axis=0))

    def unpack(self, strings: Integers) -> Integers:
        """The digits of each string, along a new last axis."""
        return strings[..., None] // self.places % self.base

    def pack(self, digits: Integers) -> Integers:
        """The inverse of `unpack`."""
        return digits @ self.places

    def add(self, left: Integers, right: Integers) -> Integers:
        """Sums without carries, with broadcasting."""
        return self.adder(right)(left)

    def adder(self, right: Integers) -> Callable[[Integers], Integers]:
        """`add` as a function of ``left``, so that ``right`` is split into its digits only once."""
        if self.binary:
            return partial(np.bitwise_xor, right)
        size, excess = self._excess
        places = self.places[:: -digits_within(size, self.base)].tolist()
        groups = [(place, part) for place in places if (part := _group(right, place, size)).any()]

        def added(left: Integers) -> Integers:
            total = left + right
            for place, theirs in groups:
                if (ours := _group(left, place, size)).any():
                    if excess is None:
                        surplus = ours + theirs - self._apply("add", ours, theirs)
                    else:
                        surplus = excess.take(ours * size + theirs, mode="clip")
                    surplus *= place
                    total -= surplus
            return total

        return added

    def scale(self, strings: Integers, scalars: Integers) -> Integers:
        """Each digit of ``strings`` times single digits, with broadcasting."""
        if self.base == 2:
            return strings * scalars
        return self.pack(self._apply("multiply", self.unpack(strings), scalars[..., None]))

    def span(self, directions: Integers) -> Integers:
        """For each row of k strings, all ``base**k`` combinations; the first varies fastest."""
        table = np.zeros((len(directions), 1), dtype=np.int64)
        for multiples in self.scale(directions.T[:, :, None], np.arange(self.base)):
            table = self.add(multiples[:, :, None], table[:, None, :]).reshape(len(table), -1)
        return table

    def combine(self, directions: Integers, values: Integers) -> Integers:
        """For each row of ``directions``, its combinations by the digits of a row of ``values``.

        The lowest digit multiplies the first direction.
        """
        total = np.zeros((len(directions), values.shape[1]), dtype=np.int64)
        for at in range(digits_within(int(values.max(initial=0)), self.base) + 1):
            scalars = _group(values, self.base**at, self.base)
            if scalars.any():
                direction = directions[:, at, None]
                if scalars.shape[1] > self.base:
                    multiples = look_up(self.scale(direction, np.arange(self.base)), scalars)
                else:
                    multiples = self.scale(direction, scalars)
                total = self.add(total, multiples)
        return total

    def linear_map(self, directions: Integers, table_size: int) -> Callable[[Integers], Integers]:
        """`combine` for many values, by looking up their digits in tables of up to a size."""
        width = digits_within(table_size, self.base)
        if not width:
            return partial(self.combine, directions)
        tables = {
            self.base**at: self.span(directions[:, at : at + width])
            for at in range(0, directions.shape[1], width)
        }
        return lambda values: reduce(
            self.add,
            (
                look_up(table, _group(values, place, table.shape[1]))
                for place, table in tables.items()
            ),
        )

    def _apply(self, operation: str, left: Integers, right: Integers) -> Integers:
        """A field's ``operation`` on single digits."""
        return self.joined(
            getattr(field, operation)(left % field.order, right % field.order)
            for field in self.fields
        )

    @cached_property
    def _excess(self) -> tuple[int, Integers | None]:
        """The size of a group of digits, and by how much an ordinary sum of two exceeds `add`'s.

        The table is flat, and there is none if one digit would make it too large.
        """
        width = digits_within(_SUM_TABLE_SIDE, self.base)
        if not width:
            return self.base, None
        groups = np.arange(self.base**width)
        digits = self.unpack(groups)[:, -width:]
        sums = self._apply("add", digits[:, None], digits) @ self.places[-width:]
        return len(groups), (groups[:, None] + groups - sums).ravel()


def _group(strings: Integers, place: int, size: int) -> Integers:
    """``strings // place % size``, without NumPy's slow remainder."""
    return strings // place - strings // (place * size) * size


@lru_cache(maxsize=32)
def digits_in(base: int) -> Digits:
    """The arithmetic of one base."""
    return Digits(as_base(base))


def look_up(tables: Integers, entries: Integers) -> Integers:
    """Each row of ``entries``, or its only row, looked up in each row of ``tables``."""
    if len(tables) > 1:
        entries = entries + np.arange(len(tables))[:, None] * tables.shape[1]
    return tables.take(entries)
