"""Factor tables in other programs' layouts: without a header, turned over, or of bare values."""

import itertools
import re
from collections.abc import Iterator, Mapping

from graticule.core.errors import BadFile, InvalidArgument
from graticule.factors.kinds import Categorical, Continuous, Factor
from graticule.files.atomic import PathLike
from graticule.files.numerals import is_numeral
from graticule.files.reading.layout import Layout, lay_out
from graticule.files.reading.rows import Row, Rows
from graticule.files.reading.sheets import REMARK_NAMES, Sheet
from graticule.files.reading.splitting import SAMPLE, heading_key

_OPEN_CALL = re.compile(r"[A-Za-z][\w. -]*\([^()]*")
_BRACKETS = re.compile(r"\s*[(\[].*[)\]]$")
_COMPARISON = re.compile(r"\w ?(<=?|>=?|==|≤|≥) ?\w")
_REMARK = re.compile(r"(^|\s)#(?!\d|[A-Z/]+0?[!?]|N/A)")
_PADDING = ("", "NA", "NaN", "nan")
_SALIB_DISTRIBUTIONS = {"norm": "normal", "lognorm": "lognormal", "logunif": "loguniform"}


def meaning_of(heading: str, known: Mapping[str, str]) -> str | None:
    """What a heading means, leaving out a unit in brackets after it."""
    return known.get(heading_key(_BRACKETS.sub("", heading[:200])))


def _is_header(cells: list[str], known: Mapping[str, str]) -> bool:
    meanings = {meaning_of(cell, known) for cell in cells[: 10 * SAMPLE]} - {None}
    return len(meanings) > 1 and not meanings.isdisjoint(("name", "low", "high", "levels"))


def with_whole_calls(split: Rows) -> Rows:
    """The rows, with each unquoted ``norm(10, 2)`` that the separator cut put together again."""

    def joined(cells: list[str]) -> Iterator[str]:
        at = 0
        while at < len(cells):
            end = at
            if _OPEN_CALL.fullmatch(cells[at]):
                ahead = range(at + 1, min(at + 9, len(cells)))
                end = next((last for last in ahead if ")" in cells[last]), at)
            yield cells[at] if end == at else split.separator.join(cells[at : end + 1])
            at = end + 1

    if split.separator not in (",", ";", " "):
        return split
    return split._replace(rows=[Row(line, list(joined(cells))) for line, cells in split.rows])


def factor_layout(
    split: Rows, path: PathLike, known: Mapping[str, str]
) -> tuple[Layout, list[str], bool]:
    """A table's layout, notes on it, and whether it has a row for each factor.

    If it has not, it may have a column of values for each: see `factors_by_column`.
    """
    plain = [row for row in (_without_remark(row, split) for row in split.rows) if row.cells]
    if bare := _without_header(plain, split, path, known):
        return *bare, True
    if plain and not any(_is_header(row.cells, known) for row in plain[:SAMPLE]):
        start = next((at for at, row in enumerate(plain) if len(row.cells) > 1), 0)
        table, ignored = plain[start:], sorted(plain[:start] + split.comments)
        header, *body = table
        if _is_header([row.cells[0] for row in table], known):
            columns = itertools.zip_longest(*(row.cells for row in table), fillvalue="")
            turned = [Row(header.line, list(cells)) for cells in columns]
            if len(turned) > 1:
                note = f"{path}: read with a column for each factor, and headings down the side"
                return Layout(turned[0], turned[1:], ignored), [note], True
        has_names = meaning_of(header.cells[0], known) == "name" and not any(
            is_numeral(row.cells[0]) for row in body
        )
        named = all(header.cells) and not any(map(is_numeral, header.cells))
        if len(body) > 1 and named and not has_names:
            return Layout(header, body, ignored), [], False
    layout = lay_out(split, path, known, None, numeric=False)
    for line, cells in layout.ignored:
        is_below = line > layout.body[0].line and not cells[0].startswith("#")
        if is_below and _COMPARISON.search(cells[0]):
            raise BadFile(
                f"{path}, line {line}: {cells[0]!r:.60} looks like a constraint. Put it in a "
                "column headed constraint, or start the line with # if it is a remark."
            )
    return layout, [], True


def _without_remark(row: Row, split: Rows) -> Row:
    """A row up to a # that starts a comment, and without empty cells at its end."""
    cells = list(row.cells)
    for at, cell in enumerate(cells if split.separator else ()):
        found = _REMARK.search(cell)
        if found and (at or found.start()):
            cells[at:] = [cell[: found.start()].strip()]
            break
    while cells and not cells[-1]:
        cells.pop()
    return Row(row.line, cells)


def _without_header(
    rows: list[Row], split: Rows, path: PathLike, known: Mapping[str, str]
) -> tuple[Layout, list[str]] | None:
    """SALib's and MOEA's layout: a name, low and high, and perhaps a group and a distribution."""

    def is_factor(row: Row) -> bool:
        numerals = [is_numeral(cell) for cell in row.cells]
        return numerals[:3] == [False, True, True] and len(numerals) < 6 and sum(numerals) == 2

    start = next((at for at, row in enumerate(rows) if is_factor(row)), len(rows))
    titles, body = rows[:start], rows[start:]
    if not body or not all(map(is_factor, body)):
        return None
    for title in titles:
        is_header = len(title.cells) >= len(body[0].cells) - 1 and split.separator != " "
        is_header |= len(title.cells) == len(body[0].cells) or _is_header(title.cells, known)
        if is_header or any(map(is_numeral, title.cells[1:])):
            return None
    notes = [f"{path} has no header, so each line is read as a factor's name, low and high"]
    if groups := sorted({row.cells[3] for row in body if len(row.cells) > 3} - {"", "NA"}):
        notes.append(f"{path}: ignored the fourth column, taken for groups: {groups!r:.100}")
    if any(len(row.cells) > 4 for row in body):
        notes.append(f"{path}: the fifth column is read as a distribution, as SALib means it")
    header = Row(body[0].line, ["name", "low", "high", "distribution"])
    body = [Row(row.line, _in_four_cells(row, path)) for row in body]
    return Layout(header, body, sorted(titles + split.comments)), notes


def _in_four_cells(row: Row, path: PathLike) -> list[str]:
    name, first, second = row.cells[:3]
    if (family := "".join(row.cells[4:]).lower()) in ("", "na", "unif", "uniform"):
        return [name, first, second, ""]
    if family not in _SALIB_DISTRIBUTIONS:
        raise BadFile(
            f"{path}, line {row.line}: without a header, the fifth cell must be unif, logunif, "
            f"norm or lognorm, not {family!r:.40}. Start the table with a line such as "
            "name,low,high,distribution."
        )
    return [name, "", "", f"{_SALIB_DISTRIBUTIONS[family]}({first}; {second})"]


def factors_by_column(table: Sheet) -> tuple[tuple[Factor, ...], list[str]]:
    """The factors of doepy's layout, which has a factor's name over a column of its values."""
    factors = tuple(
        _of_column(table, column)
        for column, name in enumerate(table.names or ())
        if heading_key(name) not in REMARK_NAMES
    )
    if not factors:
        raise _not_a_factor_table(table, "it has only remarks")
    kinds = [isinstance(factor, Continuous) for factor in factors]
    if kinds[:3] == [False, True, True] and all(table.columns[0]):
        raise _not_a_factor_table(table, "its first column may hold names or levels")
    if len({factor.name for factor in factors}) < len(factors):
        raise _not_a_factor_table(table, "two columns have the same name")
    note = (
        f"{table.path}: read with a column for each factor. Numbers give a range from the least "
        "to the most, and texts give levels. To run only the numbers listed, write a table with "
        "the columns name and levels, and levels such as 10|20|30"
    )
    return factors, [note]


def _of_column(table: Sheet, column: int) -> Factor:
    name = (table.names or ())[column]
    cells = enumerate(table.columns[column], 1)
    rows = range(max((end for end, cell in cells if cell not in _PADDING), default=0))
    try:
        if not any(is_numeral(table.columns[column][row]) for row in rows):
            return Categorical(name, [table.text(row, column) for row in rows])
        values = [table.number(row, column) for row in rows]
        if sorted(set(values)) not in (values, values[::-1]):
            raise InvalidArgument(f"the values of {name!r:.60} are not in order, and may be runs")
        return Continuous(name, min(values), max(values))
    except InvalidArgument as error:
        raise _not_a_factor_table(table, str(error).rstrip(".")) from None


def _not_a_factor_table(table: Sheet, cause: str) -> BadFile:
    return BadFile(
        f"{table.path} has no column for name or low or high: its header has "
        f"{list(table.names or ())!r:.200}. Nor is it a column of values for each factor: {cause}. "
        "A factor table starts with a line such as name,low,high."
    )
