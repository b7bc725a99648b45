"""Options that several commands share, and how their texts are read."""

import csv
from typing import Annotated, Any

import typer

from graticule.core.errors import InvalidArgument
from graticule.runtime.notices import QUIET


def option(metavar: str, text: str, *names: str) -> Any:
    """An option that takes a value."""
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def flag(name: str, text: str, *others: str) -> Any:
    """An option that takes none."""
    return typer.Option(name, *others, help=text, show_default=False)


def _silence(quiet: bool) -> bool:
    QUIET.set(quiet)
    return quiet


Quiet = Annotated[
    bool,
    typer.Option("--quiet", "-q", help="Report neither claims nor progress.", callback=_silence),
]
File = Annotated[
    str, typer.Argument(metavar="FILE", help="A table or a saved design; - for stdin.")
]
FactorTable = Annotated[
    str | None, option("TABLE", "The factors whose real units the file is in.", "--factors")
]
Encoding = Annotated[str | None, option("NAME", "A table's encoding, such as cp1251.")]
Decimal = Annotated[str | None, option("MARK", "A table's decimal mark: . or ,")]
SheetName = Annotated[str | None, option("NAME", "The sheet of a workbook.", "--sheet")]
Header = Annotated[
    bool | None, flag("--header/--no-header", "Whether a table's first row holds names.")
]
Columns = Annotated[
    list[str] | None,
    option(
        "A,B,..", "The factors among a table's columns, by name or position from 0.", "--columns"
    ),
]
Ignore = Annotated[
    list[str] | None, option("A,B,..", "Columns of a table to leave out, likewise.", "--ignore")
]
Labels = Annotated[
    list[str] | None,
    option("A,B,..", "Columns of a table that label sets of runs, such as days.", "--labels"),
]
Budget = Annotated[
    str | None, option("WORK", "The most runs to count, such as 1e11, or none for no bound.")
]
Constraints = Annotated[
    list[str] | None,
    option("TEXT", "What every run meets, such as 'a <= b'. May be repeated.", "--constraint"),
]
Responses = Annotated[
    list[str] | None,
    option("NAME", "A column for a response to be typed in. May be repeated.", "--response"),
]
Output = Annotated[str | None, option("FILE", "Write here, not to stdout.", "--output", "-o")]
Format = Annotated[
    str | None, option("NAME", "csv, tsv, xlsx, json or tex; by default FILE's ending.")
]
Digits = Annotated[int | None, option("N", "Round to N significant digits.")]
Force = Annotated[bool, flag("--force", "Replace the output file if it exists.")]
Seed = Annotated[int | None, typer.Option(metavar="S", min=0, help="Makes the result repeatable.")]
Json = Annotated[bool, flag("--json", "Report as JSON.")]


def numbers(name: str, text: str, example: str) -> list[int]:
    """Whole numbers with commas between them."""
    try:
        return [int(part) for part in text.split(",")]
    except ValueError:
        raise InvalidArgument(
            f"{name} takes whole numbers such as {example}, not {text!r:.60}."
        ) from None


def columns_of(texts: list[str] | None) -> list[str] | None:
    """``--columns`` and the like, however often given. A name with a comma goes in quotes."""
    if not texts:
        return None
    rows = csv.reader([" ".join(text.split()) for text in texts], skipinitialspace=True)
    return [name.strip() for row in rows for name in row]


def levels_of(text: str | None) -> int | list[int | None] | None:
    """``--levels``: one number, or one for each column with 0 for a continuous one."""
    if text is None:
        return None
    listed = numbers("--levels", text, "3 or 2,3,3")
    return listed[0] if len(listed) == 1 else [count or None for count in listed]


def budget_of(text: str | None) -> int | None:
    """``--budget``, which is the verifier's own bound by default."""
    from graticule.checking.verifier import BUDGET

    try:
        return BUDGET if text is None else None if text.lower() == "none" else int(float(text))
    except (ValueError, OverflowError):
        raise InvalidArgument(f"--budget takes a number or none, not {text!r:.60}.") from None


def order_of(text: str) -> Any:
    """``--order``."""
    return int(text) if text in ("1", "2") else text
