"""What makes an attrs class over arrays a true value: read-only, equal and hashable by content."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graticule.core.errors import InvalidArgument

Floats: TypeAlias = NDArray[np.float64]
"""An array of 64-bit floats."""

Integers: TypeAlias = NDArray[np.int64]
"""An array of 64-bit integers."""


Scalar = TypeVar("Scalar", bound=np.generic)


def locked(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """Take over ``array`` and return a view whose write flag cannot be set again."""
    if isinstance(array.base, np.ndarray):
        array.base.flags.writeable = False
    array.flags.writeable = False
    return array.view()


def locked_integers(values: ArrayLike) -> Integers:
    """A read-only int64 copy of ``values``: the converter for integer array fields."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InvalidArgument("expected whole numbers in rows of equal length.") from None
    if array.size and array.dtype.kind not in "iu":
        raise InvalidArgument(f"expected whole numbers, not values of type {array.dtype}.")
    return locked(array.astype(np.int64))


def content(array: NDArray[Any]) -> tuple[tuple[int, ...], bytes]:
    """The key by which an array field is compared and hashed: pass it as attrs' ``eq``."""
    return array.shape, array.tobytes()


class Deferred:
    """An array attribute of a `HandsOutViews` that is worked out only if it is read."""

    def __init__(self, shape: tuple[int, ...], make: Callable[[], Floats]) -> None:
        self.shape, self._make = shape, make

    @cached_property
    def array(self) -> Floats:
        """What ``make`` returns, read-only."""
        return locked(self._make())


class HandsOutViews:
    """A base whose array attributes are handed out as new views.

    Even a read-only array can be given another ``shape`` or ``dtype`` in place.
    """

    __slots__ = ()

    if not TYPE_CHECKING:  # A type checker would take it that every attribute exists.

        def __getattribute__(self, name: str) -> object:
            value = object.__getattribute__(self, name)
            if type(value) is Deferred:
                value = value.array
            return value.view() if type(value) is np.ndarray else value


class Value:
    """A base for frozen attrs classes that sends copies and pickles through the constructor.

    Without it ``deepcopy`` and old pickle protocols would make array fields writable again.
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), fields_of(self))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        """Unpickle what was stored before its class became a `Value`: new fields get defaults."""
        type(self).__init__(self, **fields)


def fields_of(value: Any) -> dict[str, Any]:
    """The constructor's arguments for an attrs value."""
    return {
        field.alias: getattr(value, field.name) for field in attrs.fields(type(value)) if field.init
    }


def _rebuild(kind: type[Value], fields: dict[str, Any]) -> Value:
    return kind(**fields)
