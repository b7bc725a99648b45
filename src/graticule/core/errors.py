"""Every error the library raises on purpose."""

from collections.abc import Iterable, Mapping


class GraticuleError(Exception):
    """The base of all the library's errors."""


class InvalidArgument(GraticuleError, ValueError):
    """An argument breaks a rule. The message names the argument, the rule and the value."""


class TooLarge(InvalidArgument):
    """A request is past a stated limit on size or work."""


class Unavailable(InvalidArgument):
    """A well-formed request that cannot be met.

    Attributes
    ----------
    nearest
        Changes to the request that make it work, each a mapping from argument to value.
    """

    def __init__(self, reason: str, nearest: Iterable[Mapping[str, object]] = ()) -> None:
        self.nearest = tuple(dict(change) for change in nearest)
        offers = [
            ", ".join(f"{name}={value!r}" for name, value in change.items())
            for change in self.nearest
        ]
        super().__init__(f"{reason} Try {' or '.join(offers)}." if offers else reason)


class Impossible(Unavailable):
    """A theorem or a complete search shows that nothing meets the request.

    Its attribute ``nearest`` lists changes to the request that make it work, each a dict from
    argument to value.
    """


class NoKnownConstruction(Unavailable):
    """The design may exist, but the library knows no way to build it.

    Like `Impossible`, it has an attribute ``nearest``.
    """


class BadFile(GraticuleError, ValueError):
    """A file cannot be read or written. The message names the cause and, if any, the line."""


class MissingExtra(GraticuleError, ImportError):
    """An optional dependency is not installed."""
