"""``graticule find``."""

import secrets
from typing import Annotated

import graticule as gr
from graticule.cli import options
from graticule.cli.console import progress_bar
from graticule.cli.options import flag, levels_of, numbers, option
from graticule.core.errors import InvalidArgument

Count = int | None
Text = str | None


def find(
    factors: Annotated[Text, option("N|TABLE", "A number of factors, or a factor table.")] = None,
    runs: Annotated[Count, option("N", "The runs in all.")] = None,
    sizes: Annotated[Text, option("N,N,..", "The runs of each slice.")] = None,
    layers: Annotated[Text, option("N,N,..", "The runs of each layer, up to the whole.")] = None,
    latin: Annotated[bool, flag("--latin", "Claim: Latin, as is each slice or layer.")] = False,
    strength: Annotated[Count, option("T", "Claim: this strength.")] = None,
    levels: Annotated[Text, option("N[,N..]", "The levels for --strength.")] = None,
    t: Annotated[
        Count, option("T", "Claim: a net with this t, as is each layer.", "--t", "-t")
    ] = None,
    base: Annotated[Count, option("B", "The base for --t.")] = None,
    budget: Annotated[
        float | None, option("WORK", "The length of a search: 3e7, about a minute, by default.")
    ] = None,
    seed: options.Seed = None,
    output: options.Output = None,
    format: options.Format = None,
    digits: options.Digits = None,
    force: options.Force = False,
    quiet: options.Quiet = False,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.SheetName = None,
) -> None:
    """Find a design that has the claims given, as CSV on stdout, or say why there is none.

    \b
    Examples:
      graticule find --runs 20 --strength 2 --levels 5,2,2,2,2,2,2,2,2
      graticule find --factors 3 --layers 4,6,9 --latin --seed 1
    """  # noqa: D301
    from graticule.cli.building import checked_output, deliver, factors_option
    from graticule.cli.stated_claims import Stated
    from graticule.factors.constraints.conditions import constrained_columns
    from graticule.files.writing.write import check_options, exported
    from graticule.search.find.finding import BUDGET

    stated = Stated(latin, strength, levels_of(levels), t, base)
    output = None if output == "-" else output
    format = checked_output(output, format, force, [factors])
    check_options(format, digits)
    reading = {"encoding": encoding, "decimal": decimal, "sheet": sheet}
    count, table = factors_option(factors, reading)
    if table and constrained_columns(table):
        raise InvalidArgument("find cannot meet a table's constraints. graticule build can.")
    if count is None and isinstance(stated.levels, list):
        count = len(stated.levels)
    if count is None:
        raise InvalidArgument("find needs --factors: a number, or a factor table.")
    total, groups = _runs_and_groups(runs, sizes, layers, count)
    own = [factor.levels for factor in table] if table else [None] * count
    continuous = [column for column, each in enumerate(own) if each is None]
    names = [factor.name for factor in table] if table else None
    if not (claims := list(stated.claims(own, continuous or range(count), groups, names))):
        raise InvalidArgument("find needs a claim: --latin, --strength or --t.")

    used = secrets.randbelow(10**9) if seed is None else seed
    with progress_bar("searching", quiet=quiet) as progress:
        design = gr.find(
            total,
            count,
            claims,
            levels=own if table else None,
            groups=groups,
            budget=BUDGET if budget is None else budget,
            progress=progress,
            rng=used,
        )
    result = gr.Plan(design, table) if table else design
    content, notes = exported(result, format, digits)
    again = f"--seed {used} finds it again." if seed is None else None
    deliver(result, content, notes, output, force=force, quiet=quiet, again=again)


def _runs_and_groups(
    runs: Count, sizes: Text, layers: Text, factors: int
) -> "tuple[int, list[gr.Groups]]":
    """The runs in all, on which the options must agree, and the slices and layers."""
    from graticule.core.arguments import check_size, whole, wholes

    slices = () if sizes is None else wholes("--sizes", numbers("--sizes", sizes, "6,6,8"))
    nested = () if layers is None else wholes("--layers", numbers("--layers", layers, "4,6,9"))
    if list(nested) != sorted(set(nested)):
        raise InvalidArgument("--layers must increase, as each counts all the runs so far.")
    totals = {
        "--runs": None if runs is None else whole("--runs", runs),
        "--sizes": sum(slices),
        "--layers": max(nested, default=None),
    }
    given = {name: total for name, total in totals.items() if total}
    if not given:
        raise InvalidArgument("find needs --runs, --sizes or --layers.")
    if len(set(given.values())) > 1:
        said = " and ".join(f"{name} gives {total}" for name, total in given.items())
        raise InvalidArgument(f"the runs in all must agree, but {said}.")
    check_size(total := max(given.values()), factors)
    groups = [gr.Groups.consecutive("slice", slices)] if slices else []
    return total, groups + ([gr.Groups.prefixes("layer", nested)] if nested else [])
