"""Two forms in which orthogonal arrays are published: OApackage's files, and rows of digits."""

import re

import attrs
import numpy as np
from numpy.typing import NDArray

from graticule.core.errors import BadFile
from graticule.files.atomic import PathLike, as_path
from graticule.files.reading.layout import Layout
from graticule.files.reading.lazy_columns import columns_in
from graticule.files.reading.lazy_sequences import Piece, chained, pieces_of
from graticule.files.reading.rows import RegularRows, Row, Rows, line_lengths
from graticule.files.reading.splitting import check_cells

_INTEGER = re.compile(r"-?\d{1,18}", re.ASCII)
_SYMBOLS = re.compile(r"[0-9]+|[+-]+")
_DIGITS = b"0123456789"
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
    rows = split.rows
    lengths, packed = map(np.concatenate, zip(*map(_lone_cells, pieces_of(rows)), strict=True))
    if not packed.any():
        return None
    start, end = int(packed.argmax()), len(rows) - int(packed[::-1].argmax())
    body, lengths, runs = rows[start:end], lengths[start:end], end - start
    counts = np.bincount(lengths[lengths > 0])
    length, times = int(counts.argmax()), int(counts.max())
    if length < 2 or 2 * times <= runs or len(rows) - runs > max(runs, 4):
        return None
    is_doubtful = 5 * times < 4 * runs or (length < 4 and (start or times < counts.sum()))
    if is_doubtful and not any(map(_PLAINLY.match, columns_in(body, 1)[0])):
        return None  # A column of ordinary numbers.
    around = [*rows[:start], *rows[end:]]
    odd = [body[at] for at in np.flatnonzero((lengths != length) | ~packed[start:end])[:1]]
    for row in around:
        if not any(map(str.isalpha, "".join(row.cells))) or re.match(
            rf"\d{{{length - 1}}}\S", row.cells[0]
        ):
            odd = [row]
    if odd:
        raise BadFile(
            f"{path}, line {odd[0].line}: expected {length} digits, as on the other lines."
        )
    check_cells(length * runs, path)
    cells = chained(_by_symbol(piece, length) for piece in pieces_of(body))
    return Layout(None, cells, sorted(around + split.comments))


def _lone_cells(rows: Piece[Row]) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The length of each row's cell, or 0 if it has several; and whether it is all `_SYMBOLS`."""
    if isinstance(rows, RegularRows) and rows.width > 1:
        return np.zeros(len(rows), np.int32), np.zeros(len(rows), bool)
    if isinstance(rows, RegularRows) and rows.separator == " ":
        text = rows.text()[0]
        others = (line_lengths(text.translate(None, each)) for each in (_DIGITS, b"+-"))
        return line_lengths(text).astype(np.int32), np.minimum(*others) == 0
    cells = [row.cells[0] if len(row.cells) == 1 else "" for row in rows]
    packed = np.fromiter(map(_SYMBOLS.fullmatch, cells), bool, len(cells))
    return np.fromiter(map(len, cells), np.int32, len(cells)), packed


def _by_symbol(rows: Piece[Row], length: int) -> Piece[Row]:
    """Rows of one cell, with a cell for each symbol."""
    if isinstance(rows, RegularRows) and rows.is_tidy and _has_only_digits(rows):
        return attrs.evolve(rows, width=length, separator="")
    signs = {"+": "1", "-": "-1"}
    return [Row(line, [signs.get(symbol, symbol) for symbol in text]) for line, (text,) in rows]


def _has_only_digits(rows: RegularRows) -> bool:
    return not rows.text()[0].translate(None, _DIGITS + b"\n")
