"""Which rows of a file are its header, its body, and the titles and remarks around them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from graticule.core.errors import BadFile
from graticule.files.atomic import PathLike
from graticule.files.numerals import is_numeral
from graticule.files.reading.rows import Row, Rows
from graticule.files.reading.splitting import SAMPLE, known_headings

_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|mean|average):?", re.IGNORECASE)
_FAILURES = ("none", "fail", "failed", "error", "missing", "-", ".", "*")
_MISSING = re.compile(r"[+-]?(na|n/a|nan|inf|infinity|null|#[A-Z/]+0?[!?]|#+)", re.IGNORECASE)


class Layout(NamedTuple):
    """A table's header (if it has one) and body, and the rows that are part of neither."""

    header: Row | None
    body: Sequence[Row]
    ignored: list[Row]


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or is what a program writes in place of a number."""
    return not cell or bool(_MISSING.fullmatch(cell))


def is_failure(cell: str) -> bool:
    """Whether a response's cell is missing, or says in a word that its run gave none."""
    return is_missing(cell) or cell.casefold() in _FAILURES


def lay_out(
    split: Rows, path: PathLike, known: Collection[str], header: bool | None, *, numeric: bool
) -> Layout:
    """Find the table among the rows. In a ``numeric`` one, every row of the body has numbers."""
    rows = split.rows
    if not rows:
        raise BadFile(f"{path} is empty.")
    usual = _Usual(rows[:SAMPLE])
    at = None if header is False else _header_index(rows[:SAMPLE], known, usual)
    start = 0 if at is None else at + 1
    if at is None:
        start = next((index for index, row in enumerate(rows) if not usual.is_prose(row)), 0)
        if header:
            at, start = start, start + 1
    if numeric and at is not None and start + 1 < len(rows) and usual.is_units(rows[start]):
        start += 1
    end = len(rows)
    while end > start + 1 and (
        usual.is_prose(rows[end - 1]) if numeric else _is_remark(rows[end - 1], split, usual.width)
    ):
        end -= 1
    if start == end:
        raise BadFile(f"{path} has no rows under its header on line {rows[start - 1].line}.")
    if end > start + 1 and _SUMMARY.fullmatch(label := rows[end - 1].cells[0]) and numeric:
        raise BadFile(
            f"{path}, line {rows[end - 1].line}: {label!r} starts a summary row. Delete it."
        )
    ignored = [row for index, row in enumerate(rows[:start]) if index != at] + [*rows[end:]]
    if at is not None and split.separator != " ":
        for line, (comment,) in split.comments:
            if line > rows[at].line and comment.count(split.separator) >= usual.width - 1 > 0:
                raise BadFile(
                    f"{path}, line {line}: it starts with # but has the table's columns. "
                    "Delete it if it is a comment; otherwise put its first cell in quotes."
                )
    return Layout(
        None if at is None else rows[at], rows[start:end], sorted(ignored + split.comments)
    )


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _numerals(row: Row) -> int:
    return sum(map(is_numeral, row.cells))


def _is_remark(row: Row, split: Rows, width: int) -> bool:
    """Whether a row is one text with no separator, under a table of several columns."""
    return split.separator != "" and len(row.cells) == 1 < width and not is_numeral(row.cells[0])


class _Usual:
    """What most rows of a table are like: how many cells are filled, and how many are numbers."""

    def __init__(self, sample: Sequence[Row]) -> None:
        shapes = Counter((len(_filled(row)), _numerals(row)) for row in sample)
        with_numbers = Counter({shape: count for shape, count in shapes.items() if shape[1]})
        if 5 * with_numbers.total() >= len(sample):
            shapes = with_numbers
        self.width, self.numerals = max(shapes, key=lambda shape: (shapes[shape], shape[::-1]))

    def is_prose(self, row: Row) -> bool:
        """Whether a row is a title or a remark, as opposed to a run, even a damaged one."""
        filled, numerals = _filled(row), _numerals(row)
        if not self.numerals:
            return len(filled) == 1 < self.width
        texts = sum(not is_missing(cell) for cell in filled) - numerals
        if texts <= self.width - self.numerals and (numerals or not texts):
            return False
        if self.width in (len(filled), len(row.cells)) and numerals:
            return 2 * numerals < self.numerals
        return texts >= numerals

    def is_units(self, row: Row) -> bool:
        """Whether a row under the header has words where a run has numbers."""
        return self.numerals > 1 and not _numerals(row) and self.is_prose(row)


def _header_index(sample: Sequence[Row], known: Collection[str], usual: _Usual) -> int | None:
    """The row with the most known names, or else the row of names just above the runs."""
    widths = [len(_filled(row)) for row in sample]
    hits = [
        known_headings(row, known) if 2 * width >= usual.width else 0
        for row, width in zip(sample, widths, strict=True)
    ]
    best = max(range(len(sample)), key=lambda at: (hits[at], widths[at] >= usual.width))
    first = next((at for at, row in enumerate(sample) if not usual.is_prose(row)), 0)
    if hits[best] > 1 or (hits[best] and best <= first and _stands_out(sample, best)):
        return best
    if not usual.numerals:
        return first if _stands_out(sample, first) else None
    if _counts_columns(sample[first], sample[first + 1 :]):
        return first
    if not first or widths[first - 1] not in (usual.width, usual.width - 1):
        return None
    is_title = widths[first - 1] == 1 < usual.width and " " in sample[first - 1].cells[0]
    return None if is_title else first - 1


def _stands_out(sample: Sequence[Row], at: int) -> bool:
    """Whether no text of a row comes again in its column, as a level of a factor would."""
    return not any(
        name == cell and name and not is_numeral(name)
        for row in sample[at + 1 :]
        for name, cell in zip(sample[at].cells, row.cells, strict=False)
    )


def counts_up(cells: Sequence[str]) -> bool:
    """Whether some cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    start = int("1" in cells[:1])
    return all(cell == str(number) for number, cell in enumerate(cells, start))


def _counts_columns(row: Row, below: Sequence[Row]) -> bool:
    """Whether a row is the column numbers that pandas writes where columns have no names."""
    if not below or not counts_up(names := _filled(row)):
        return False
    if len(names) + 1 == len(_filled(below[0])):
        return counts_up([each.cells[0] for each in below[:3]])
    return len(names) > 1 and all(cell.startswith(("0.", "0,")) for cell in _filled(below[0]))
