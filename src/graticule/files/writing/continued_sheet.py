"""A user's own sheet, with rows for new runs under it."""

import itertools
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from graticule.core.errors import BadFile
from graticule.core.groups import Groups
from graticule.core.scopes import ROUND
from graticule.factors.kinds import Categorical
from graticule.files.delimited import unshielded
from graticule.files.numerals import Numeric, is_numeral
from graticule.files.reading.bookkeeping import BOOKKEEPING_KEYS, is_serial
from graticule.files.reading.labels import RUN_KEYS
from graticule.files.reading.sheets import Sheet
from graticule.files.reading.splitting import heading_key
from graticule.files.reading.tables import Table
from graticule.files.writing.run_sheet import Column

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][+-]?\d+)?", re.ASCII)


def continued_sheet(
    sheet: Sheet, table: Table, grown: Sequence[Column], *, is_text: bool
) -> list[Column]:
    """Every column of ``sheet`` as it was written, and a column of rounds if it had none.

    ``table`` was read from it, and ``grown`` is the run sheet of that table with its new runs.
    They get their factors' values, the next ids and their labels, and empty cells elsewhere.
    ``is_text`` says that the file could not tell numbers from texts, as a workbook does.
    """
    old_runs = len(table)
    count = len(grown[0].cells) - old_runs
    labels = {column.heading: column for column in grown if column.factor is None}
    factors = dict(zip(table.positions, grown[-len(table.names) :], strict=True))
    groupings = dict(zip(table.label_positions, table.groups, strict=True))
    columns, after_labels = [], 0
    for at, cells in enumerate(sheet.columns):
        heading, factor = sheet.names[at] if sheet.names else "", None
        key = heading_key(heading)
        if at in factors:
            index, factor = table.positions.index(at), factors[at].factor
            heading = heading or table.names[index]
            old, new = _factor_cells(sheet, table, index, factors[at].cells, is_text)
        else:
            old = [_as_written(sheet, cell, is_text) for cell in cells]
            if groups := groupings.get(at):
                is_in_a_set = groups.name in labels and labels[groups.name].cells[-1] >= 0
                new = [_next_label(cells, groups, is_in_a_set)] * count
            elif (key in RUN_KEYS and cells == table.ids) or _counts_the_runs(key, at, cells):
                new = _next_ids(cells, count)
            else:
                columns.append(Column(heading, [*old, *[""] * count]))
                continue
            after_labels += after_labels == at
        columns.append(Column(heading, [*old, *new], factor))
    if all(groups.name != ROUND for groups in table.groups):
        if any(heading_key(column.heading) == ROUND for column in columns):
            raise BadFile(
                f"{sheet.path} has a column named {ROUND!r}, which is to label the new runs. "
                "Rename it."
            )
        columns.insert(after_labels, labels[ROUND])
    return columns


def _factor_cells(
    sheet: Sheet, table: Table, index: int, values: Sequence[Any], is_text: bool
) -> tuple[list[Any], list[Any]]:
    """A factor's old cells and its new ones, given ``values`` for both."""
    cells, old_runs = sheet.columns[table.positions[index]], len(table)
    factor = table.factors[index] if table.factors else None
    has_texts = isinstance(factor, Categorical) or index in dict(table.texts)
    old = [_as_written(sheet, cell, is_text, is_number=not has_texts) for cell in cells]
    new = list(values[old_runs:])
    if factor is None and not isinstance(new[0], float):  # They are levels, numbered from 0.
        symbols = dict(zip(values, old, strict=False))
        if not symbols.keys() >= set(new):
            raise BadFile(
                f"{sheet.path} does not show all the levels of {table.names[index]!r}. Give the "
                "factor table (--factors)."
            )
        new = [symbols[level] for level in new]
    return old, new


def _as_written(sheet: Sheet, cell: str, is_text: bool, *, is_number: bool = False) -> str:
    """A cell as a text, or as a number with a decimal point. A code such as 007 stays a text."""
    if not isinstance(cell, Numeric) and (is_number or (is_text and is_numeral(cell))):
        with suppress(ValueError):
            number = sheet.notation.parse(cell)
            if _PLAIN_NUMBER.fullmatch(cell) and float(cell) == number:
                return Numeric(cell)
            if is_number or not cell.lstrip("+-").replace(" ", "").isdigit():
                return Numeric(number)
    return cell if isinstance(cell, Numeric) else unshielded(cell)


def _counts_the_runs(key: str, at: int, cells: Sequence[str]) -> bool:
    """Whether a column is another program's row labels or run order."""
    if at == 0 and not key and len(set(cells) - {""}) == len(cells):
        return is_serial(cells, exactly=False) or not any(map(is_numeral, cells))
    return (key in BOOKKEEPING_KEYS or (at, key) == (0, "x")) and is_serial(cells, exactly=True)


def _next_ids(ids: Sequence[str], count: int) -> list[Any]:
    """Ids that go on from the largest number that ends one, as A17 does from A16."""
    numbered = [found for each in ids if (found := re.fullmatch(r"(.*?)(\d{1,15})(\.0)?", each))]
    last = max(numbered, key=lambda found: int(found[2]), default=None)
    prefix, digits = (last[1], last[2]) if last else ("new ", "0")
    width, taken = len(digits) * digits.startswith("0"), set(ids)
    following = (f"{prefix}{number:0{width}}" for number in itertools.count(int(digits) + 1))
    new = itertools.islice((each for each in following if each not in taken), count)
    return [Numeric(each) if _PLAIN_NUMBER.fullmatch(each) else each for each in new]


def _next_label(cells: Sequence[str], groups: Groups, is_in_a_set: bool) -> Any:
    """The label of the new runs: one of their own, unless -1 can say that they are in no set."""
    if not any(map(is_numeral, cells)):
        return _next_ids(cells, 1)[0]
    return int(np.max(groups.numbers)) + 1 if is_in_a_set or groups.numbers[0] else -1
