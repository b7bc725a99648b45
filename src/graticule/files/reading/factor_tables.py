"""Factor tables: one row for each factor."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from graticule.core.arguments import check_size
from graticule.core.errors import BadFile, InvalidArgument
from graticule.factors.constraints.conditions import conditions_of, with_constraints
from graticule.factors.distribution_names import PARAMETERS, synonyms
from graticule.factors.kinds import Factor
from graticule.files.atomic import PathLike
from graticule.files.decoding import read_bytes
from graticule.files.notes import announce
from graticule.files.numerals import is_numeral
from graticule.files.reading.factor_layouts import (
    factor_layout,
    factors_by_column,
    meaning_of,
    with_whole_calls,
)
from graticule.files.reading.factor_rows import PARAMETER_COLUMNS, FactorRow
from graticule.files.reading.sheets import REMARK_NAMES, Reading, Sheet, sheet_of, split_file
from graticule.files.reading.splitting import heading_key
from graticule.files.saved.json_format import is_json, open_saved

_COLUMNS = synonyms(
    name="factor factors factorname variable variablename var parameter parametername param input",
    low="lo min minimum lower lowerbound lowerlimit lb from minvalue lowvalue lowlevel",
    high="hi max maximum upper upperbound upperlimit ub to maxvalue highvalue highlevel",
    type="kind factortype datatype",
    scale="scaling transform spacing",
    log="logscale logarithmic",
    levels="level values categories choices options",
    unit="units",
    step="stepsize increment",
    ends="endpoints",
    constraint="constraints subjectto",
    distribution="dist distr pdf",
)
_COLUMNS |= {name: name for name in PARAMETER_COLUMNS} | {"mu": "mean"}
_COLUMNS |= {name: meaning for name, meaning in PARAMETERS.items() if meaning == "sd"}


def read_factors(
    path: PathLike,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> tuple[Factor, ...]:
    r"""Read a table with a row for each factor, or the factors of a saved plan.

    Its columns are ``name``, ``low`` and ``high``, and where needed ``type`` (continuous, integer,
    categorical or constant), ``scale`` (log), ``step``, ``levels`` (``a|b|c``), ``distribution``,
    ``ends``, ``constraint`` and ``unit``. SALib's and doepy's layouts are also read. Whatever is
    ignored or guessed is reported as a `FileNote` warning.

    Parameters
    ----------
    path
        A text table, a workbook or a saved plan.
    encoding, decimal, sheet
        As for `read`.

    Returns
    -------
    tuple of Factor
        The factors, which bring the file's constraints with them to `assign`.

    Raises
    ------
    BadFile
        If the file cannot be read, or a row is not a factor. The message names the line.

    See Also
    --------
    assign, read

    References
    ----------
    The manual, "Factors and constraints: Factor tables" (docs/factors.md).

    Examples
    --------
    >>> import graticule as gr, pathlib
    >>> _ = pathlib.Path("factors.csv").write_text("Factor;Min;Max\nspeed;0,5;2\n")
    >>> gr.read_factors("factors.csv")
    (Continuous(name='speed', unit='', low=0.5, high=2.0, log=False),)
    """
    reading = Reading(encoding=encoding, decimal=decimal, sheet=sheet)
    factors, notes = factors_in(read_bytes(path), path, reading)
    announce(notes)
    return factors


def factors_in(
    data: bytes, path: PathLike, reading: Reading
) -> tuple[tuple[Factor, ...], list[str]]:
    """The factors in the content of a file, and notes on what was ignored."""
    if is_json(data):
        saved = open_saved(data, path)
        if saved.factors is None:
            raise BadFile(f"{path} holds a design without factors.")
        return with_constraints(saved.factors, saved.plan_fields.get("constraints", ())), []
    split, notes = split_file(data, path, _COLUMNS, reading)
    split = with_whole_calls(split)
    layout, guesses, by_row = factor_layout(split, path, _COLUMNS)
    table = sheet_of(split, layout, path, reading, [*notes, *guesses])
    check_size(1, len(table.lines))
    if not by_row:
        listed, guesses = factors_by_column(table)
        return listed, [*table.notes, *guesses]
    columns, unknown = _columns(table)
    notes = [*table.notes, *(f"{path}: ignored the column {name!r:.60}" for name in unknown)]
    rows = [FactorRow(table, columns, row, notes) for row in range(len(table.lines))]
    return _factors_of(table, rows), notes


def _factors_of(table: Sheet, rows: Sequence[FactorRow]) -> tuple[Factor, ...]:
    """The rows' factors, with all the rows' constraints."""
    by_name: dict[str, Factor] = {}
    for at, row in enumerate(rows):
        with _blaming(table, at):
            if row.is_factor and by_name.setdefault((new := row.factor()).name, new) is not new:
                raise InvalidArgument(f"an earlier factor is also named {new.name!r:.60}.")
    if not (factors := tuple(by_name.values())):
        raise BadFile(f"{table.path} has constraints, but no factor.")
    for at, row in enumerate(rows):
        with _blaming(table, at):
            conditions_of(factors, row.constraints())
    return with_constraints(factors, [text for row in rows for text in row.constraints()])


@contextmanager
def _blaming(table: Sheet, row: int) -> Iterator[None]:
    try:
        yield
    except InvalidArgument as error:
        raise table.error(row, None, str(error)) from None


def _columns(table: Sheet) -> tuple[dict[str, int], list[str]]:
    """Where each column that has a meaning is, and the names of those that have none."""
    names = table.names or ()
    columns: dict[str, int] = {}
    unknown = []
    meanings = [meaning_of(name, _COLUMNS) for name in names]
    has_distributions = "distribution" in meanings
    for at, (name, meaning) in enumerate(zip(names, meanings, strict=True)):
        if meaning is None or (meaning in PARAMETER_COLUMNS and not has_distributions):
            unknown += [name] * (heading_key(name) not in (*REMARK_NAMES, ""))
        elif columns.setdefault(meaning, at) != at:
            raise BadFile(
                f"{table.path}: the columns {names[columns[meaning]]!r} and {name!r} of its header "
                f"both mean {meaning!r}. Rename or delete one."
            )
    # R and pandas may write the factors' names as row labels.
    has_labels = names[:1] == ("",) and not any(map(is_numeral, table.columns[0]))
    if has_labels and all(map(is_numeral, table.columns[columns.setdefault("name", 0)])):
        raise table.error(0, None, "it has one cell more than the header has names.")
    needed = ["name"] if {"levels", "distribution"} & set(columns) else ["name", "low", "high"]
    if missing := [meaning for meaning in needed if meaning not in columns]:
        found = f"its header has {list(names)!r:.200}" if names else "it has no header"
        raise BadFile(
            f"{table.path} has no column for {' or '.join(missing)}: {found}. "
            "A factor table starts with a line such as name,low,high."
        )
    return columns, unknown
