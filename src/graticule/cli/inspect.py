"""``graticule inspect``."""

from collections.abc import Sequence
from typing import Annotated

import graticule as gr
from graticule.cli import options
from graticule.cli.console import emit
from graticule.cli.options import budget_of, levels_of, option


def inspect(
    file: options.File,
    factors: options.FactorTable = None,
    levels: Annotated[
        str | None, option("N[,N..]", "The levels on which to find the strength.")
    ] = None,
    budget: options.Budget = None,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.SheetName = None,
    header: options.Header = None,
    columns: options.Columns = None,
    ignore: options.Ignore = None,
    labels: options.Labels = None,
) -> None:
    """Report what holds of any array: Latin, strength, net, metrics.

    Run ids, labels and other programs' bookkeeping are not taken for factors. For columns in real
    units, give --factors. Otherwise ranges are assumed, and a note names them. Each array of an
    OApackage file is reported; with --json they are under "arrays", and the top level has what all
    share.

    \b
    Examples:
      graticule inspect array.txt
      graticule inspect plan.csv --factors factors.csv --json
    """  # noqa: D301
    from graticule.cli.accounts import account_of, as_one
    from graticule.cli.sources import content_of, factor_table, reading_of
    from graticule.files.saved.json_format import Saved, verified

    reading = reading_of(
        columns, ignore, labels, encoding=encoding, decimal=decimal, sheet=sheet, header=header
    )
    content = content_of(file, factor_table(factors, reading), reading)
    limit = budget_of(budget)
    subjects: Sequence[gr.Design | gr.Plan | gr.Table]
    if isinstance(content, Saved):
        design = verified(content, file, limit, drop_unchecked=True)
        subjects = [content.plan(design) if content.factors else design]
    else:
        subjects = content
    accounts = [account_of(subject, levels_of(levels), limit) for subject in subjects]
    emit(as_one(accounts, as_json=as_json))
