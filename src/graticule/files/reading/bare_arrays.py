"""Two forms in which orthogonal arrays are published: OApackage's files, and rows of digits."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import attrs

from graticule.core.errors import BadFile
from graticule.files.atomic import PathLike, as_path
from graticule.files.reading.layout import Layout
from graticule.files.reading.lazy_sequences import Piece, chained, pieces_of
from graticule.files.reading.rows import RegularRows, Row, Rows
from graticule.files.reading.splitting import check_cells

_INTEGER = re.compile(r"-?\d{1,18}", re.ASCII)
_SYMBOLS = re.compile(r"[0-9]+|[+-]+")
_PLAINLY = re.compile(r"[0+-].", re.DOTALL)


def oapackage_arrays(split: Rows, path: PathLike) -> list[Layout] | None:
    """The arrays of an OApackage file, or None for a file of another kind.

    Its first line is ``columns rows count``, each array follows a line with its index, and -1
    ends the file. A count of -1 means that it was not known.
    """
    rows = [Row(line, [cell for cell in cells if cell]) for line, cells in split.rows[:2]]
    if [len(row.cells) for row in rows] != [3, 1] or not all(
        _INTEGER.fullmatch(cell) for row in rows for cell in row.cells
    ):
        return None
    if split.rows[-1].cells != ["-1"] and as_path(path).suffix.lower() != ".oa":
        return None
    columns, runs, count = map(int, rows[0].cells)
    if min(columns, runs) < 1:
        raise BadFile(f"{path}, line {rows[0].line}: an array cannot be {runs} x {columns}.")
    arrays, at = [], 1
    while at < len(split.rows) and split.rows[at].cells != ["-1"]:
        index, *body = split.rows[at : at + runs + 1]
        if len(index.cells) != 1:
            raise BadFile(f"{path}, line {index.line}: expected the index of an array, or -1.")
        for row in body:
            if len(row.cells) != columns:
                raise BadFile(
                    f"{path}, line {row.line}: expected {columns} cells, not {len(row.cells)}."
                )
        if len(body) < runs:
            raise BadFile(f"{path} is cut short: the array at line {index.line} lacks rows.")
        arrays.append(body)
        at += runs + 1
    if not arrays or count not in (-1, len(arrays)):
        raise BadFile(f"{path} has {len(arrays)} arrays, but its first line promises {count}.")
    after = [*split.comments, *split.rows[at + 1 :]]
    return [Layout(None, body, [] if number else after) for number, body in enumerate(arrays)]


def digit_table(split: Rows, path: PathLike) -> Layout | None:
    """A table such as ``000123`` or ``+--+`` with one cell to a symbol, or None for another."""
    kinds = list(_kinds(split.rows))
    packed = [len(row.cells) == 1 and bool(_SYMBOLS.fullmatch(row.cells[0])) for row, _ in kinds]
    if True not in packed:
        return None
    first, last = packed.index(True), len(packed) - packed[::-1].index(True)
    start, end = (sum(count for _, count in kinds[:at]) for at in (first, last))
    body, runs = [row for row, _ in kinds[first:last]], end - start
    lengths = Counter[int]()
    for row, count in kinds[first:last]:
        if len(row.cells) == 1:
            lengths[len(row.cells[0])] += count
    ((length, times),) = lengths.most_common(1)
    if length < 2 or 2 * times <= runs or len(split.rows) - runs > max(runs, 4):
        return None
    is_doubtful = 5 * times < 4 * runs or (length < 4 and (start or len(lengths) > 1))
    if is_doubtful and not any(_PLAINLY.match(row.cells[0]) for row in split.rows[start:end]):
        return None  # A column of ordinary numbers.
    around = [*split.rows[:start], *split.rows[end:]]
    for row in around:
        if not any(map(str.isalpha, "".join(row.cells))) or re.match(
            rf"\d{{{length - 1}}}\S", row.cells[0]
        ):
            body = [row]
    for row in body:
        if (
            len(row.cells) > 1
            or len(row.cells[0]) != length
            or not _SYMBOLS.fullmatch(row.cells[0])
        ):
            raise BadFile(
                f"{path}, line {row.line}: expected {length} digits, as on the other lines."
            )
    check_cells(length * runs, path)
    cells = chained(_by_symbol(piece, length) for piece in pieces_of(split.rows[start:end]))
    return Layout(None, cells, sorted(around + split.comments))


def _kinds(rows: Sequence[Row]) -> Iterator[tuple[Row, int]]:
    """Rows in order, each with how many consecutive rows it stands for in `digit_table`.

    Regular rows of several cells are one kind, and so are those of equally many digits.
    """
    for piece in pieces_of(rows):
        if isinstance(piece, RegularRows) and piece.width > 1:
            yield Row(piece.lines[0], ["?", "?"]), len(piece)
        elif isinstance(piece, RegularRows) and (length := _digits_a_line(piece)):
            yield Row(piece.lines[0], ["0" * length]), len(piece)
        else:
            yield from ((row, 1) for row in piece)


def _digits_a_line(rows: RegularRows) -> int:
    """How many digits each line has, if they all have equally many and nothing else; or 0."""
    text = rows.text()[0]
    length = text.index(b"\n")
    are_alike = text[length :: length + 1] == b"\n" * len(rows)
    return length if are_alike and text.replace(b"\n", b"").isdigit() else 0


def _by_symbol(rows: Piece[Row], length: int) -> Piece[Row]:
    """Rows of one cell, with a cell for each symbol."""
    if isinstance(rows, RegularRows) and rows.is_tidy and _digits_a_line(rows):
        return attrs.evolve(rows, width=length, separator="")
    signs = {"+": "1", "-": "-1"}
    return [Row(line, [signs.get(symbol, symbol) for symbol in text]) for line, (text,) in rows]
