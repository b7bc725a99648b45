"""``graticule add``: its options."""

from typing import Annotated

import typer

from graticule.cli.options import (
    Columns,
    Constraints,
    Decimal,
    Encoding,
    FactorTable,
    Force,
    Format,
    Header,
    Ignore,
    Labels,
    Output,
    Quiet,
    Responses,
    Seed,
    SheetName,
    option,
)


def add(
    plan: Annotated[
        str, typer.Argument(metavar="PLAN", help="A saved plan, or a table of runs; - for stdin.")
    ],
    runs: Annotated[int, option("N", "How many runs to add.")],
    factors: FactorTable = None,
    constraints: Constraints = None,
    responses: Responses = None,
    seed: Seed = None,
    output: Output = None,
    format: Format = None,
    digits: Annotated[
        int | None, option("N", "Round the new runs to N significant digits.")
    ] = None,
    force: Force = False,
    quiet: Quiet = False,
    columns: Columns = None,
    ignore: Ignore = None,
    labels: Labels = None,
    header: Header = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
) -> None:
    """Add runs in the gaps that the old runs leave, which do not change.

    A sheet keeps its responses and all its other columns. The column "round" labels the new runs.
    A saved plan or a workbook remembers its constraints; for CSV, give --constraint again.

    \b
    Examples:
      graticule add plan.json --runs 15 -o more.json
      graticule add results.xlsx --runs 15 --factors factors.csv -o more.xlsx
    """  # noqa: D301
    given = dict(locals())
    from graticule.cli.adding_runs import run

    run(**given)
