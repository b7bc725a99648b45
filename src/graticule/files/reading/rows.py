"""A table's rows: split into cells one by one, or left in the file where they are all alike."""

import csv
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from graticule.core.values import Floats, Integers
from graticule.files.decoding import Passage
from graticule.files.numerals import plain_numbers

_NEWLINE, _SPACE, _QUOTE = b'\n "'


class Row(NamedTuple):
    """The cells that start on a line of a file, counted from 1."""

    line: int
    cells: list[str]


class Rows(NamedTuple):
    """A file's rows that are not blank, its comments, and its separator ("" for a workbook)."""

    rows: Sequence[Row]
    comments: list[Row]
    separator: str


@attrs.frozen(eq=False)
class RegularRows:
    """A passage with a row of ``width`` cells on each line, which need only be cut apart.

    It has no comment, no blank row, and no quotes but those round a whole cell. Nearly all of a
    large file is like this, and is worked on as arrays of bytes and not as an object for each cell.
    """

    passage: Passage
    lines: range
    width: int
    separator: str
    """What stands between cells, or "" if each character is one."""
    marks: str
    """The decimal marks that its cells have."""
    is_tidy: bool
    """Whether it has no quotes or padding to take out."""

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[Row]:
        text, separator = self.text()
        for line, cells in zip(self.lines, text.decode().split("\n"), strict=False):
            yield Row(line, list(map(str.strip, cells.split(separator))))

    def text(self) -> tuple[bytes, str]:
        """Its lines, each ended, with no quotes and one separator between cells; and that."""
        text = self.passage.content()
        if not self.is_tidy:
            text = _single_spaced(_ended(text), self.separator).replace(b'"', b"")
        if self.separator:
            return text, self.separator
        spread = np.full((len(self), self.width, 2), _SPACE, np.uint8)
        spread[:, :, 0] = _codes(text).reshape(len(self), -1)[:, :-1]
        spread[:, -1, 1] = _NEWLINE
        return spread.tobytes(), " "

    def columns(self, positions: Sequence[int]) -> Iterator["JoinedCells"]:
        """The cells of some columns."""
        text, separator = self.text()
        codes = _codes(text)
        edges = np.concatenate([[0], _cell_ends(codes, separator) + 1])
        for at in positions:
            starts, stops = edges[at : -1 : self.width], edges[at + 1 :: self.width]
            ends = np.cumsum(stops - starts)
            joined = codes[np.arange(ends[-1]) + np.repeat(stops - ends, stops - starts)]
            joined[ends - 1] = _NEWLINE
            yield JoinedCells(joined[:-1].tobytes().decode(), len(self))

    def numbers(self, positions: Sequence[int], mark: str) -> Floats | None:
        """The numbers in some columns, if all are plain."""
        text, separator = self.text()
        if len(text) == 2 * len(self) * self.width:  # Each cell may be one digit.
            digits = _codes(text)[::2] - np.uint8(ord("0"))
            if digits.max() <= 9:
                return digits.reshape(len(self), -1)[:, positions].astype(np.float64)
        return plain_numbers(text.decode(), mark, separator, positions)


@attrs.frozen
class JoinedCells:
    """Part of a column as one text, with a cell on each line."""

    text: str
    count: int

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[str]:
        return map(str.strip, self.text.split("\n"))


def regular_rows(passage: Passage, separator: str, line: int) -> RegularRows | None:
    """The rows of a passage that starts on ``line``, or None if they are not regular."""
    written = passage.content()
    if b"#" in written or b"`" in written:
        return None
    if separator == " " and (not written.isascii() or b"\f" in written):
        return None  # Other white space is stripped from a line, but does not separate cells.
    text, longest = _ended(written), csv.field_size_limit()
    if len(written) > longest and line_lengths(text).max() > longest:
        return None
    text = _single_spaced(text, separator)
    if b'"' in text:
        if not _quotes_whole_cells(_codes(text), separator):
            return None
        text = text.replace(b'"', b"")
    codes = _codes(text)
    ends = _cell_ends(codes, separator)
    last_cells = np.flatnonzero(codes[ends] == _NEWLINE)
    widths = np.diff(last_cells, prepend=-1)
    if (widths != widths[0]).any() or _may_have_blank_row(codes, ends[last_cells], separator):
        return None
    marks = "".join(mark for mark in ".," if mark != separator and mark.encode() in text)
    lines = range(line, line + len(widths))
    return RegularRows(passage, lines, int(widths[0]), separator, marks, text == written)


def line_lengths(text: bytes) -> Integers:
    """The bytes before each newline."""
    return np.diff(np.flatnonzero(_codes(text) == _NEWLINE), prepend=-1) - 1


def _codes(text: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(text, np.uint8)


def _ended(text: bytes) -> bytes:
    return text if text.endswith(b"\n") else text + b"\n"


def _cell_ends(codes: NDArray[np.uint8], separator: str) -> Integers:
    return np.flatnonzero((codes == ord(separator)) | (codes == _NEWLINE))


def _single_spaced(text: bytes, separator: str) -> bytes:
    """Where blanks separate cells, the lines with one space between cells and none round them."""
    if separator != " ":
        return text
    codes = _codes(text := text.replace(b"\t", b" "))
    # Before the first line, a roll puts the newline that ends the last.
    if (extra := (codes == _SPACE) & np.roll(codes <= _SPACE, 1)).any():
        codes = codes[~extra]
    if (trailing := (codes == _SPACE) & np.roll(codes == _NEWLINE, -1)).any():
        codes = codes[~trailing]
    return text if len(codes) == len(text) else codes.tobytes()


def _quotes_whole_cells(codes: NDArray[np.uint8], separator: str) -> bool:
    """Whether the quotes come in pairs, as the first and last characters of a cell."""
    quotes, edges = np.flatnonzero(codes == _QUOTE), np.append(-1, _cell_ends(codes, separator))
    opening, closing = quotes[::2], quotes[1::2]
    cells = np.searchsorted(edges, opening)
    return np.array_equal(opening - 1, edges[cells - 1]) and np.array_equal(
        closing + 1, edges[cells]
    )


def _may_have_blank_row(codes: NDArray[np.uint8], line_ends: Integers, separator: str) -> bool:
    """Whether some line has no visible ASCII character in its cells."""

    def are_visible(some: NDArray[np.uint8]) -> NDArray[np.bool_]:
        return np.asarray((some > _SPACE) & (some < 128) & (some != ord(separator)))

    starts = np.append(0, line_ends[:-1] + 1)
    if are_visible(codes[starts]).all():
        return False
    return not np.logical_or.reduceat(are_visible(codes), starts).all()
