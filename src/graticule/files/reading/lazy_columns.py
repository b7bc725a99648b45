"""A table's body by columns. Of regular rows, a cell becomes a text only if it is asked for."""

import itertools
from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from graticule.core.values import Floats
from graticule.files.numerals import plain_numbers
from graticule.files.reading.lazy_sequences import Chained, Piece, chained, pieces_of
from graticule.files.reading.rows import RegularRows, Row


class _Part:
    """Some consecutive rows, and those of their columns that have been cut out so far."""

    def __init__(self, rows: Piece[Row]) -> None:
        self.rows = rows
        self._columns: dict[int, Piece[str]] = {}
        if not isinstance(rows, RegularRows):
            cells = itertools.zip_longest(*(row.cells for row in rows), fillvalue="")
            self._columns.update(enumerate(cells))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def columns(self, positions: Sequence[int]) -> list[Piece[str]]:
        """Some columns. Past the end of a row, its cells are empty."""
        if isinstance(self.rows, RegularRows):
            self._cut(self.rows, positions)
        return [self._columns.get(at) or ("",) * len(self) for at in positions]

    def _cut(self, rows: RegularRows, positions: Sequence[int]) -> None:
        if new := [at for at in positions if at < rows.width and at not in self._columns]:
            # Each cut finds every cell, so the more columns have been wanted, the more are cut.
            ahead = range(max(new) + 1, rows.width)[: len(self._columns) // 2]
            self._columns.update(zip([*new, *ahead], rows.columns([*new, *ahead]), strict=True))

    def numbers(self, positions: Sequence[int], mark: str) -> Floats:
        """The numbers in some columns, with NaN for a column in which not all are plain."""
        if isinstance(self.rows, RegularRows) and max(positions) < self.rows.width:
            found = self.rows.numbers(positions, mark)
            if found is not None:
                return found
        return np.array([_numbers_in(cells, mark) for cells in self.columns(positions)]).T


class _Column(Chained[str]):
    """The cells at one position in the rows of some parts."""

    def __init__(self, body: Chained[Row], position: int) -> None:
        self.pieces, self.starts, self._latest = body.pieces, body.starts, (-1, ())
        self.parts, self.position = cast(Sequence[_Part], body.pieces), position

    def _piece(self, position: int) -> Piece[str]:
        return self.parts[position].columns([self.position])[0]


def columns_in(body: Sequence[Row], width: int) -> list[Sequence[str]]:
    """The first ``width`` columns of some rows."""
    if not isinstance(body, Chained):
        return [tuple(cells) for cells in _Part(body).columns(range(width))]
    parts: Chained[Row] = Chained([_Part(rows) for rows in body.pieces])
    return [_Column(parts, position) for position in range(width)]


def detached(columns: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """Columns of one table, as sequences that no longer need its file."""
    if not (lazy := [column for column in columns if isinstance(column, _Column)]):
        return list(columns)
    positions = [column.position for column in lazy]
    by_part = [part.columns(positions) for part in lazy[0].parts]
    return [chained(pieces) for pieces in zip(*by_part, strict=True)]


def fill_with_numbers(out: Floats, columns: dict[int, Sequence[str]], mark: str) -> None:
    """Put the numbers of a table's columns in those of ``out``. NaN is left where any is not plain.

    NaN stands for a run of cells, which are then to be read one by one.
    """
    lazy = {at: column for at, column in columns.items() if isinstance(column, _Column)}
    for at in columns.keys() - lazy.keys():
        out[:, at] = _numbers_in(columns[at], mark)
    if first := next(iter(lazy.values()), None):
        positions, places = [column.position for column in lazy.values()], list(lazy)
        for part, (start, end) in zip(first.parts, itertools.pairwise(first.starts), strict=True):
            out[start:end, places] = part.numbers(positions, mark)


def _numbers_in(cells: Piece[str], mark: str) -> Floats:
    text = "\n".join(cells) + "\n"
    is_cell_a_line = text.count("\n") == len(cells) and ";" not in text and all(cells)
    found = plain_numbers(text, mark, ";", [0]) if is_cell_a_line else None
    return np.full(len(cells), np.nan) if found is None else found[:, 0]


def lines_of(rows: Sequence[Row]) -> Sequence[int]:
    """The line that each row starts on."""
    return chained(
        piece.lines if isinstance(piece, RegularRows) else [row.line for row in piece]
        for piece in pieces_of(rows)
    )


def widths_of(rows: Sequence[Row]) -> set[int]:
    """The numbers of cells that the rows have."""
    widths = set()
    for piece in pieces_of(rows):
        widths |= {piece.width} if isinstance(piece, RegularRows) else {len(c) for _, c in piece}
    return widths


def rows_unlike(rows: Sequence[Row], width: int) -> Iterator[Row]:
    """The rows that have not ``width`` cells."""
    for piece in pieces_of(rows):
        if not isinstance(piece, RegularRows) or piece.width != width:
            yield from (row for row in piece if len(row.cells) != width)


def cells_with(rows: Sequence[Row], mark: str) -> Iterator[str]:
    """The cells that have a point, or a comma."""
    for piece in pieces_of(rows):
        if not isinstance(piece, RegularRows) or mark in piece.marks:
            yield from (cell for row in piece for cell in row.cells if mark in cell)
