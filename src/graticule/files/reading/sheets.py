"""The one reader of tables: factor tables, designs and results all come through `read_sheet`."""

import re
from collections.abc import Collection, Iterable, Sequence

import attrs
import numpy as np

from graticule.core.arguments import is_list, whole
from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.values import Floats
from graticule.files.atomic import PathLike
from graticule.files.decoding import Content, passages_in, read_bytes
from graticule.files.delimited import unshielded
from graticule.files.numerals import Notation, Numeric, is_numeral, mark_shown
from graticule.files.reading.layout import Layout, counts_up, lay_out
from graticule.files.reading.lazy_columns import (
    cells_with,
    columns_in,
    fill_with_numbers,
    lines_of,
    rows_unlike,
    widths_of,
)
from graticule.files.reading.rows import Row, Rows
from graticule.files.reading.splitting import SAMPLE, check_cells, heading_key, split_text
from graticule.files.reading.workbooks import is_workbook, split_workbook

RUN_NAMES = ("run", "run id", "run no", "run number", "id", "index", "position", "trial", "no", "#")
"""What people call a column of run ids, the likeliest first."""

REMARK_NAMES = ("description", "comment", "comments", "note", "notes", "remark", "remarks")

_SHOWN_NOTES = 8


@attrs.frozen(eq=False)
class Sheet:
    """A table as text, with every row as wide as the others.

    Attributes
    ----------
    names
        The header's cells, or None. A column of row labels is named "".
    lines
        The line of the file that each row starts on.
    notes
        What was ignored or guessed. Pass them on to the user.
    """

    path: PathLike
    names: tuple[str, ...] | None
    columns: tuple[Sequence[str], ...]
    lines: Sequence[int]
    notation: Notation
    notes: tuple[str, ...]

    def find(self, *synonyms: str) -> int | None:
        """The column with the first of ``synonyms`` that any has, whatever its case or spacing."""
        names = self.names or ()
        for synonym in synonyms:
            found = [at for at, name in enumerate(names) if name == synonym] or [
                at for at, name in enumerate(names) if heading_key(name) == heading_key(synonym)
            ]
            if len(found) > 1:
                raise BadFile(
                    f"{self.path}: its header has {len(found)} columns named {synonym!r}."
                )
            if found:
                return found[0]
        return None

    def positions(self, columns: Iterable[str | int]) -> list[int]:
        """The columns that a user chose, by name or by position in the file from 0."""
        found = []
        for column in columns:
            at = self.find(column) if isinstance(column, str) else column
            if at is None and re.fullmatch(r"\d{1,9}", str(column)):
                at = int(column)
            if at is None or at >= len(self.columns):
                named = f"{list(self.names)!r:.200}, or " if self.names else ""
                raise BadFile(
                    f"{self.path} has no column {column!r:.60}. Its columns are {named}"
                    f"0 to {len(self.columns) - 1} by position."
                )
            found.append(at)
        return list(dict.fromkeys(found))

    def text(self, row: int, column: int) -> str:
        """One cell, on one line."""
        return cell_text(self.columns[column][row])

    def number(self, row: int, column: int) -> float:
        """One cell as a finite number."""
        try:
            return self.notation.parse(self.columns[column][row])
        except ValueError as error:
            raise self.error(row, column, f"{error}.") from None

    def numbers(self, column: int) -> Floats:
        """A whole column as finite numbers."""
        return self.completed(column, self.plain_numbers([column])[:, 0])

    def plain_numbers(self, columns: Sequence[int]) -> Floats:
        """Some columns' numbers, read at once, with NaN where that fails: see `completed`."""
        numbers = np.full((len(self.lines), len(columns)), np.nan, order="F")
        cells = (self.columns[column] for column in columns)
        numeric = {at: each for at, each in enumerate(cells) if is_numeral(each[0])}
        fill_with_numbers(numbers, numeric, self.notation.mark)
        return numbers

    def completed(self, column: int, numbers: Floats) -> Floats:
        """A column of `plain_numbers`, with each NaN in it replaced by reading that cell."""
        for row in np.flatnonzero(np.isnan(numbers)).tolist():
            numbers[row] = self.number(row, column)
        return numbers

    def error(self, row: int, column: int | None, message: str) -> BadFile:
        """An error that names the file, the row's line and the column."""
        where = f"{self.path}, line {self.lines[row]}"
        if column is not None:
            name = self.names[column] if self.names else ""
            where += f", column {name!r:.40}" if name else f", cell {column + 1}"
        return BadFile(f"{where}: {message}")


def cell_text(cell: str) -> str:
    """A cell on one line, and without the apostrophe that kept it from being a formula."""
    return cell if isinstance(cell, Numeric) else unshielded(" ".join(cell.split()))


def _as_choice(columns: Iterable[str | int] | None) -> tuple[str | int, ...] | None:
    if columns is None:
        return None
    given = columns if is_list(columns) else [columns]
    return tuple(
        each if isinstance(each, str) else whole("a column that has no name", each, 0)
        for each in given
    )


@attrs.frozen(kw_only=True)
class Reading:
    """What the user says of a file where it cannot show it. See `read` for each."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header: bool | None = None
    columns: tuple[str | int, ...] | None = attrs.field(default=None, converter=_as_choice)
    ignore: tuple[str | int, ...] | None = attrs.field(default=None, converter=_as_choice)
    labels: tuple[str | int, ...] | None = attrs.field(default=None, converter=_as_choice)

    def refuse_choice(self, path: PathLike) -> None:
        """Refuse to choose among the columns of a saved design, whose claims are about them all."""
        if self.columns is not None or self.ignore or self.labels:
            raise InvalidArgument(
                f"{path} is a saved design, and only a table's columns can be chosen."
            )

    def __attrs_post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InvalidArgument(f"decimal must be '.' or ',', not {self.decimal!r:.60}.")
        if not isinstance(self.header, bool | None):
            raise InvalidArgument(f"header must be True, False or None, not {self.header!r:.60}.")


def read_sheet(
    path: PathLike,
    *,
    expected: Iterable[str] = (),
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Sheet:
    """Read a table with a header, such as results. ``expected`` names columns it may have."""
    reading = Reading(encoding=encoding, decimal=decimal, sheet=sheet)
    known = set(map(heading_key, expected))
    split, notes = split_file(read_bytes(path), path, known, reading)
    return sheet_of(split, lay_out(split, path, known, None, numeric=False), path, reading, notes)


def split_file(
    data: Content, path: PathLike, known: Collection[str], reading: Reading
) -> tuple[Rows, list[str]]:
    """The rows of a text file or workbook, and notes on how it was read."""
    if is_workbook(data, path):
        return split_workbook(data[:], path, reading.sheet, known)
    passages, notes = passages_in(data, path, reading.encoding)
    return split_text(passages, path, known), notes


def sheet_of(
    split: Rows, layout: Layout, path: PathLike, reading: Reading, notes: Sequence[str]
) -> Sheet:
    """Square up a table's rows, and drop columns that have neither a name nor a value."""
    names = _names(split, layout, path)
    width = max(widths_of(layout.body)) if names is None else len(names)
    check_cells(width * len(layout.body), path)
    for row in rows_unlike(layout.body, width):
        if any(row.cells[width:]) or split.separator == " ":
            raise _ragged(row, layout, split, width, path)
    columns = columns_in(layout.body, width)
    kept = [at for at in range(width) if (names and names[at]) or any(columns[at])]
    return Sheet(
        path,
        None if names is None else tuple(names[at] for at in kept),
        tuple(columns[at] for at in kept),
        lines_of(layout.body),
        Notation(reading.decimal, True)
        if reading.decimal
        else _notation(layout.body, split.separator),
        (*notes, *ignored_notes(layout.ignored, path)),
    )


def _notation(body: Sequence[Row], separator: str) -> Notation:
    """The notation that a table shows. One cell for each decimal mark is enough to tell."""

    def showing(mark: str) -> str:
        return next((cell for cell in cells_with(body, mark) if mark_shown(cell) == mark), "")

    usual = Notation.shown_by((), separator)
    unusual = showing("." if usual.mark == "," else ",")
    return Notation.shown_by([unusual, showing(usual.mark)], separator) if unusual else usual


def first_repeat(cells: Sequence[str]) -> tuple[int, int] | None:
    """The first row whose cell is also in an earlier row, after that row. None if all differ."""
    if len(set(head := cells[:SAMPLE])) == len(head):  # Hashes take less memory than the texts.
        hashes = np.fromiter(map(hash, cells), np.int64, len(cells))
        hashes.sort()
        if (hashes[1:] != hashes[:-1]).all():
            return None
    first_row: dict[str, int] = {}
    pairs = ((first_row.setdefault(cell, row), row) for row, cell in enumerate(cells))
    return next(((first, row) for first, row in pairs if first != row), None)


def has_numeral(cells: Sequence[str]) -> bool:
    """Whether any cell of a column is a number."""
    return is_numeral(cells[0]) or any(map(is_numeral, set(cells)))


def ignored_notes(ignored: Sequence[Row], path: PathLike) -> list[str]:
    """A note for each ignored row, or for the first few and a count of the rest."""
    notes = [
        f"{path}, line {line}: ignored {' '.join(filter(None, cells))[:70]!r}"
        for line, cells in ignored[:_SHOWN_NOTES]
    ]
    if rest := ignored[_SHOWN_NOTES:]:
        notes.append(f"{path}: ignored {len(rest)} more lines of words, up to line {rest[-1].line}")
    return notes


def _names(split: Rows, layout: Layout, path: PathLike) -> list[str] | None:
    """The header's names, with one for the row labels that R writes without."""
    if layout.header is None:
        return None
    names = [unshielded(" ".join(cell.split())) for cell in layout.header.cells]
    names = ["" if re.fullmatch(r"Unnamed: \d+|\.\.\.1", name) else name for name in names]
    if not split.separator:
        return names + [""] * (max(widths_of(layout.body)) - len(names))
    return ["", *names] if _has_bare_labels(layout.body, names, split.separator) else names


def _has_bare_labels(body: Sequence[Row], names: list[str], separator: str) -> bool:
    """Whether each row's one cell more than the header has names is a label at its start."""
    if widths_of(body) != {len(names) + 1}:
        return False
    labels, *_, last = columns_in(body, len(names) + 1)
    if first_repeat(labels) or not any(last):
        return False
    if not has_numeral(labels):
        return all(map(is_numeral, body[0].cells[1:]))
    if separator != ",":
        return all(map(str.isdigit, labels))
    # The extra cell may as well be what follows a decimal comma, as in run,y above 1,2,5.
    has_ids = not set(map(heading_key, RUN_NAMES)).isdisjoint(map(heading_key, names))
    has_points = any(cells_with(body, "."))
    return labels[0] == "1" and counts_up(labels) and (has_points or not has_ids)


def _ragged(row: Row, layout: Layout, split: Rows, width: int, path: PathLike) -> BadFile:
    other = layout.header
    if other is None:  # Blame whichever of the two widths is the rarer.
        widest = [each for each in layout.body if len(each.cells) == width]
        row, other = (row, widest[0]) if 2 * len(widest) >= len(layout.body) else (widest[0], row)
    hints = {
        " ": " Where spaces separate cells, quote empty ones and those with spaces in them.",
        ",": " Where commas separate cells, quote those with commas in them, decimal commas too.",
    }
    return BadFile(
        f"{path}, line {row.line}: it has {len(row.cells)} cells, but line {other.line} has "
        f"{len(other.cells)}.{hints.get(split.separator, '') if layout.header else ''}"
    )
