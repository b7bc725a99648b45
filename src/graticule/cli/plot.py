"""``graticule plot``."""

from pathlib import PurePath
from typing import Annotated, Any

import graticule as gr
from graticule.cli import options
from graticule.cli.console import say
from graticule.cli.options import budget_of, flag, levels_of, numbers, option, order_of
from graticule.core.errors import InvalidArgument

_KINDS = {
    "pairs": ("columns", "by"),
    "projection": ("columns", "by"),
    "slices": ("columns", "by", "which"),
    "table": ("columns", "by"),
    "groupings": ("columns", "by"),
    "growth": ("columns", "by", "which"),
    "intervals": ("columns", "by", "base"),
    "stratification": ("columns", "by"),
    "correlations": ("order",),
    "failure": ("latin", "strength", "levels", "t", "base"),
}
"""Each kind of picture, with the options that it takes."""


def plot(
    file: options.File,
    kind: Annotated[str, option("KIND", "One of those above; pairs by default.")] = "pairs",
    output: Annotated[
        str | None,
        option("FILE", "A .png, .svg or .pdf; by default FILE's name with .png.", "--output", "-o"),
    ] = None,
    factors: options.FactorTable = None,
    columns: Annotated[
        str | None, option("A,B,..", "The factors to draw, by name or by number from 0.")
    ] = None,
    by: Annotated[str | None, option("LABEL", "The grouping to draw by, or none.")] = None,
    which: Annotated[str | None, option("N,N,..", "The slices or batches to show.")] = None,
    order: Annotated[str | None, option("ORDER", "The model: 1, 2 or quadratic.")] = None,
    latin: Annotated[bool, flag("--latin", "Claim: Latin, as for verify.")] = False,
    strength: Annotated[int | None, option("T", "Claim: this strength.")] = None,
    levels: Annotated[str | None, option("N[,N..]", "The levels for --strength.")] = None,
    t: Annotated[int | None, option("T", "Claim: a net with this t.", "--t", "-t")] = None,
    base: Annotated[int | None, option("B", "A net's base.")] = None,
    dpi: Annotated[int, option("N", "Pixels to the inch (150).")] = 150,
    force: options.Force = False,
    budget: options.Budget = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.SheetName = None,
    header: options.Header = None,
    ignore: options.Ignore = None,
    labels: options.Labels = None,
) -> None:
    """Draw a design. It needs the plot extra.

    \b
    KIND            What it shows                       Its options
    pairs           every pair of factors               [--columns] [--by]
    projection      one pair                            [--columns] [--by]
    slices          the whole, and each slice           [--columns] [--by] [--which]
    table           slices by row and by column         [--columns] [--by A,B]
    groupings       the sets of every grouping          [--columns] [--by A,B,..]
    growth          the runs after each batch or layer  [--columns] [--by] [--which]
    intervals       a net's elementary intervals        [--columns] [--by] [--base]
    stratification  each finest grid that is claimed    [--columns] [--by]
    correlations    between the terms of a model        [--order]
    failure         the cell that shows a claim false   the claims of verify

    \b
    Examples:
      graticule plot design.json
      graticule plot plan.csv --factors factors.csv --kind slices -o plan.pdf
      graticule plot array.txt --kind failure --strength 2
    """  # noqa: D301
    asked: dict[str, Any] = {
        "columns": columns,
        "by": by,
        "which": None if which is None else numbers("--which", which, "0,1,5"),
        "order": None if order is None else order_of(order),
        "latin": latin or None,
        "strength": strength,
        "levels": levels,
        "t": t,
        "base": base,
    }
    given = _for_kind(kind, asked)
    if output is None and file == "-":
        raise InvalidArgument("name the picture with -o, as in -o design.png.")
    target = f"{PurePath(file).stem}.png" if output is None else output

    from graticule import plot as pictures
    from graticule.cli.sources import content_of, factor_table, reading_of
    from graticule.cli.stated_claims import Stated, reports_of
    from graticule.files.atomic import check_writable
    from graticule.files.saved.json_format import Saved, verified
    from graticule.plot.figures import format_of

    format_of(target)
    check_writable(target, overwrite=force)
    reading = reading_of(
        None, ignore, labels, encoding=encoding, decimal=decimal, sheet=sheet, header=header
    )
    listed = factor_table(factors, reading)
    content = content_of(file, listed, reading)
    limit = budget_of(budget)
    subjects = [content.design] if isinstance(content, Saved) else content
    at = 0
    if kind == "failure":
        stated = Stated(latin, strength, levels_of(levels), t, base)
        reports = reports_of(content, file, stated, limit)
        at = next((at for at, report in enumerate(reports) if report.failures), 0)
        given = {"witness": reports[at]}
    elif isinstance(content, Saved):
        subjects = [verified(content, file, limit, drop_unchecked=True)]
    subject: gr.Design | gr.Plan | gr.Table = subjects[at]
    if isinstance(content, Saved) and isinstance(subject, gr.Design):
        if content.factors:
            subject = content.plan(subject)
        elif listed:
            subject = gr.Plan(subject, listed) if kind == "failure" else gr.assign(subject, listed)
    if columns is not None:
        given["columns"] = [_column(part.strip()) for part in columns.split(",")]
    if by is not None and kind in ("table", "groupings"):
        given["by"] = options.columns_of([by])
    pictures.save(getattr(pictures, kind)(subject, **given), target, dpi=dpi, overwrite=force)
    say(f"wrote {target}" + f", of array {at + 1} of {len(subjects)}" * (len(subjects) > 1))


def _for_kind(kind: str, asked: dict[str, Any]) -> dict[str, Any]:
    """The options that were given, none of which this kind of picture would ignore."""
    if kind not in _KINDS:
        raise InvalidArgument(f"--kind must be one of {', '.join(_KINDS)}, not {kind!r:.60}.")
    given = {name: value for name, value in asked.items() if value is not None}
    for name in given:
        if name not in _KINDS[kind]:
            kinds = " or ".join(other for other, names in _KINDS.items() if name in names)
            raise InvalidArgument(f"--{name} goes with --kind {kinds}, not {kind}.")
    return given


def _column(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 10 else text
