"""Telling someone at a terminal why they are waiting."""

import sys
import time
from contextlib import suppress
from contextvars import ContextVar

QUIET = ContextVar("quiet", default=False)
"""Set by the command line's ``--quiet``."""

_told: set[str] = set()
_last_compiled = -float("inf")


def note_compiled() -> None:
    """Record that a compilation has just ended."""
    global _last_compiled
    _last_compiled = time.monotonic()


def seconds_at_work(started: float) -> float:
    """The time since ``started``, or since a later compilation, which has a notice of its own."""
    return time.monotonic() - max(started, _last_compiled)


def tell_once(message: str) -> None:
    """Write a line to stderr if that is a terminal, unless this process has done so before."""
    with suppress(AttributeError, OSError, ValueError):  # There is no stderr, or it is closed.
        # Under a progress bar, stderr is a stand-in that prints above the bar.
        stream = getattr(sys.stderr, "rich_proxied_file", sys.stderr)
        if message not in _told and not QUIET.get() and stream.isatty():
            _told.add(message)
            print(f"graticule: {message}", file=sys.stderr, flush=True)
