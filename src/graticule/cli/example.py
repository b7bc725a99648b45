"""``graticule example``."""

from pathlib import Path
from typing import Annotated

import typer

from graticule.cli import options
from graticule.cli.console import emit, say
from graticule.core.errors import InvalidArgument
from graticule.core.wording import listed


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help="One of those above.")] = "borehole",
    output: options.Output = None,
    force: options.Force = False,
) -> None:
    """Write an example factor table, to try or to edit, as CSV on stdout.

    \b
    NAME            Its factors
    borehole        the eight ranges of the borehole model of water flow
    heat-exchanger  seven of mixed kinds, with steps and a constraint
    kiln            a range, a logarithmic range, a whole number and a category

    \b
    Example:
      graticule example kiln -o factors.csv
      graticule build lhd --factors factors.csv --runs 21
    """  # noqa: D301
    from importlib.resources import files

    from graticule.files.atomic import write_atomically

    folder = files("graticule") / "examples"
    tables = {table.name.removesuffix(".csv"): table for table in folder.iterdir()}
    table = tables.get(name.lower().removesuffix(".csv"))
    if table is None:
        names = listed(sorted(tables), "or")
        raise InvalidArgument(f"there is no example named {name!r:.60}. Try {names}.")
    if output is None or output == "-":
        emit(table.read_bytes())
        return
    if Path(output).suffix.lower() in (".json", ".tex", ".tsv", ".xlsx"):
        raise InvalidArgument(f"an example is CSV, so end its name in .csv, not as in {output}.")
    write_atomically(output, table.read_bytes(), overwrite=force)
    say(f"wrote {output}")
