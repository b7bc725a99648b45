"""Optional dependencies."""

from collections.abc import Iterator
from contextlib import contextmanager

from graticule.core.errors import MissingExtra


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Turn a failed import inside the block into one line that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        # Double quotes are the ones that every shell takes.
        raise MissingExtra(
            f"{error.name} is not installed. It comes with graticule's '{extra}' extra: "
            f'run pip install ".[{extra}]" in a clone of graticule.'
        ) from None
