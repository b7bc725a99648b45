"""From text to rows of cells, by whichever separator the text uses."""

import csv
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from graticule.core.errors import BadFile
from graticule.files.atomic import PathLike
from graticule.files.decoding import Passage
from graticule.files.numerals import is_numeral
from graticule.files.reading.lazy_sequences import chained
from graticule.files.reading.rows import RegularRows, Row, Rows, regular_rows

MAX_CELLS = 2**24
"""The most cells in a table that is read."""

MAX_LINE = 2**22
"""The most characters on one line."""

SAMPLE = 100
"""How many rows decide a table's separator and layout. The header must be among them."""

_SEPARATORS = ("\t", ";", ",", " ")
_COMMENT = re.compile(r"\s*(```|#(?![,;\t\d]|[A-Z/]+0?[!?]|N/A|#+([,;\t]|$)))")
_HINT = re.compile(r'\s*"?sep=([,;\t|])"?[,;\t ]*$', re.IGNORECASE)


def heading_key(name: str) -> str:
    """A column's name without its letter case, punctuation or spaces.

    >>> heading_key(" Lower_Bound ")
    'lowerbound'
    """
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]", "", folded) or folded.strip()


def level_key(text: str) -> str:
    """A level's text without what typists vary: letter case, width and a final full stop."""
    return unicodedata.normalize("NFKC", text).casefold().removesuffix(".")


def known_headings(row: Row, known: Collection[str]) -> int:
    """How many of the keys in ``known`` a row has."""
    return len({heading_key(cell) for cell in row.cells[: 10 * SAMPLE]}.intersection(known))


def check_cells(count: int, path: PathLike) -> None:
    """Refuse a table past the limit."""
    if count > MAX_CELLS:
        raise BadFile(f"{path} is past the limit of {MAX_CELLS:,} cells in a table.")


def split_text(passages: Sequence[Passage], path: PathLike, known: Collection[str] = ()) -> Rows:
    """Split a table. ``known`` holds the keys of column names that are likely in it."""
    most_words = _check_size(passages, path)
    first, others = passages[0].lines(), passages[1:]
    hint = _HINT.match(first[0])
    if hint:
        first[0] = ""
    lines = itertools.chain(first, itertools.chain.from_iterable(map(Passage.lines, others)))
    head = list(_head(lines))
    separator = hint[1] if hint else max(_SEPARATORS, key=lambda each: _fit(head, each, known))
    if separator == " " and most_words > MAX_CELLS:
        rest = sum(len(passage.content().decode().split()) for passage in others)
        check_cells(sum(len(line.split()) for line in first) + rest, path)
    pieces: list[list[Row] | RegularRows] = []
    comments: list[Row] = []
    _split([first, *others], separator, path, pieces, comments)
    return Rows(chained(pieces), comments, separator)


def _check_size(passages: Iterable[Passage], path: PathLike) -> int:
    """Refuse too many cells or too long a line. Give a bound on the words between white space."""
    counts, most_words, longest = Counter[str](), 0, (0, 0)
    for passage in passages:
        codes = np.frombuffer(passage.content(), np.uint8)
        if codes.size > MAX_LINE:
            lengths = list(map(len, passage.lines()))
            if max(lengths) > longest[0]:
                longest = max(lengths), counts["\n"] + lengths.index(max(lengths)) + 1
        counts.update({each: np.count_nonzero(codes == ord(each)) for each in "\n,;\t"})
        # As a signed byte, any part of a character beyond ASCII is also below the space.
        most_words += int(np.count_nonzero(codes.view(np.int8) <= ord(" ")))
    check_cells(counts["\n"] + max(counts[each] for each in ",;\t"), path)
    if longest[0] > MAX_LINE:
        raise BadFile(
            f"{path}, line {longest[1]}: past the limit of {MAX_LINE:,} characters a line."
        )
    return most_words + 1


def _head(lines: Iterable[str]) -> Iterator[str]:
    """The lines that decide the separator: up to `SAMPLE` that are neither blank nor comments."""
    left = SAMPLE
    for line in filter(str.strip, lines):
        if not (is_comment := _COMMENT.match(line)) or '"' in line:  # It may close a quoted cell.
            yield line[:5000]
        if not is_comment and not (left := left - 1):
            return


def _split(
    passages: Iterable[Passage | list[str]],
    separator: str,
    path: PathLike,
    pieces: list[list[Row] | RegularRows],
    comments: list[Row],
) -> None:
    """Add the rows to ``pieces``. A line that starts with # is a comment, unless inside quotes."""
    number, start, ended = 0, 1, False
    pieces.append(rows := list[Row]())

    def fed() -> Iterator[str]:
        nonlocal number, start, ended, rows
        for passage in passages:
            if (
                isinstance(passage, Passage)
                and start > number  # No quote is open.
                and (regular := regular_rows(passage, separator, start))
            ):
                pieces.extend([regular, rows := []])
                number, start = regular.lines[-1], regular.lines.stop
                continue
            for line in passage.lines() if isinstance(passage, Passage) else passage:
                number += 1
                if number == start and _COMMENT.match(line):
                    comments.append(Row(number, [line.strip()]))
                    yield "\n"
                else:
                    yield (line.replace("\t", " ").strip() if separator == " " else line) + "\n"
        ended = True

    try:
        for cells in csv.reader(fed(), delimiter=separator, skipinitialspace=True):
            if ended or (number > start and _swallows_rows(cells, separator)):
                raise csv.Error("it runs on past the end of its line")
            if any(stripped := list(map(str.strip, cells))):
                rows.append(Row(start, stripped))
            start = number + 1
    except csv.Error as error:
        raise BadFile(
            f"{path}, line {start}: a quote is not closed, or a cell is huge ({error})."
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell goes on with what looks like rows of the table, and not like prose."""
    for cell in cells if separator != " " else ():
        later = [line for line in cell.split("\n")[1:] if not _COMMENT.match(line)]
        parts = separator.join(later).split(separator)
        if sum(line.count(separator) for line in later) >= len(cells) - 1 > 0 and any(
            is_numeral(part.strip()) or not part.startswith(" ") for part in parts[1:]
        ):
            return True
    return False


def _fit(head: list[str], separator: str, known: Collection[str]) -> tuple[float, ...]:
    """How well a separator explains some lines: by known names, else by the numbers it frees."""
    pieces: list[list[Row] | RegularRows] = []
    with suppress(BadFile):  # The whole file is read next, and a fault is reported then.
        _split([head], separator, "", pieces, [])
    rows = chained(pieces)
    split = [row.cells for row in rows if len(row.cells) > 1]
    if not rows or (not split and separator != " "):
        return (-1,)
    names = max(known_headings(row, known) for row in rows if len(row.cells) > 1) if split else 0
    steady = max(Counter(map(len, split)).values(), default=0) / len(rows)
    # A comma is never part of a number here unless another separator is there too.
    lone = [row.cells for row in rows if len(row.cells) == 1 and not {*", "} & {*row.cells[0]}]
    numeric = sum(sum(map(is_numeral, cells)) / len(cells) for cells in split + lone) / len(rows)
    named = names > 1 or (names and steady > 0.5)
    # Where nothing else decides, 1 240,5 is two cells with a decimal comma.
    spaced = separator == "," and any(
        " " in cell for cells in split for cell in filter(is_numeral, cells)
    )
    return (names * named, steady * named, round(numeric, 6), steady, not spaced)
