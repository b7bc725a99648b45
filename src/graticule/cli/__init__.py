"""The ``graticule`` command. Data goes to stdout, and all else to stderr."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from contextvars import copy_context

from graticule.cli.console import say, show_warning
from graticule.core.errors import GraticuleError

CLAIM_FAILED, BAD_INPUT, FAULT, INTERRUPTED, PIPE_CLOSED = 1, 2, 70, 130, 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. No failure shows a traceback."""
    try:
        code = copy_context().run(_run, sys.argv[1:] if arguments is None else arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        # Python flushes stdout again on leaving, and would report the same failure.
        with suppress(OSError, ValueError, AttributeError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return PIPE_CLOSED
        say(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        say("error: out of memory. Ask for a smaller design.")
        return BAD_INPUT
    except Exception as error:
        if os.environ.get("GRATICULE_DEBUG"):
            raise
        say(f"error: a fault in graticule, {error!r:.300}. GRATICULE_DEBUG=1 shows where.")
        return FAULT
    return code


def _run(arguments: Sequence[str]) -> int:
    from graticule.cli.app import app_for, prepared

    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # Some are UserWarnings as well.
        warnings.showwarning = show_warning
        try:
            app_for(arguments)(prepared(arguments), prog_name="graticule")
        except SystemExit as stop:
            if isinstance(stop.__context__, BrokenPipeError):  # typer makes that exit code 1.
                raise stop.__context__ from None
            return int(stop.code or 0)
        except GraticuleError as error:
            from graticule.checking.report import ClaimFailed

            say(f"error: {error}")
            return CLAIM_FAILED if isinstance(error, ClaimFailed) else BAD_INPUT
    return 0
