"""The columns of a table that are not factors: run ids, row labels, and the labels of groupings."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from graticule.algebra.steps.independence import REPLICATE
from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.groups import Groups
from graticule.core.scopes import FAMILY_GROUPINGS, ROUND
from graticule.core.values import Floats
from graticule.core.wording import listed
from graticule.files.reading.bookkeeping import BOOKKEEPING_KEYS, bookkeeping_columns, is_serial
from graticule.files.reading.layout import counts_up, is_missing
from graticule.files.reading.sheets import (
    REMARK_NAMES,
    RUN_NAMES,
    Reading,
    Sheet,
    first_repeat,
    has_numeral,
)
from graticule.files.reading.splitting import MAX_CELLS, SAMPLE, heading_key

RUN_KEYS = set(map(heading_key, RUN_NAMES))
_GROUP = re.compile(
    r"(slice|layer|batch|row|column|subset|(?:sub)*block)(?:block|slice|id|no|number|label)?"
)
_DIRECTION = re.compile(r"direction\d+")
LABEL_KEYS = frozenset(
    {*RUN_KEYS, "slice", "layer", "batch", "row", "column", "block", *BOOKKEEPING_KEYS}
)


class Labels(NamedTuple):
    """A table's column of run ids, its groups, its other columns, notes, and those of labels."""

    ids: int | None
    groups: tuple[Groups, ...]
    others: list[int]
    notes: list[str]
    positions: tuple[int, ...]


def is_family_grouping(name: str) -> bool:
    """Whether the library's families give this name to sets of runs that are each Latin."""
    return bool(_GROUP.fullmatch(name) or _DIRECTION.fullmatch(name)) or name == REPLICATE


def set_aside(sheet: Sheet, factors: Collection[int], reading: Reading, *, guess: bool) -> Labels:
    """Sort out the columns. ``factors`` are known not to be labels, whatever their names."""
    ids, groups, places, others = None, {}, {}, []
    ignored, stated = (sheet.positions(each or ()) for each in (reading.ignore, reading.labels))
    for column in set(stated).intersection([*factors, *ignored]):
        name = repr(sheet.names[column]) if sheet.names else column
        raise InvalidArgument(f"column {name} holds labels, so cannot be a factor or ignored too.")
    shown = _exported_labels(sheet, factors if reading.columns is None else ())
    labels, notes = {*stated, *shown}.difference(factors), []
    if sheet.names and not factors and "x0" not in sheet.names:
        guessed = (sheet.names[at] for at in sorted(labels.difference(stated, ignored)))
        if unknown := [repr(name) for name in guessed if not is_family_grouping(name)]:
            notes.append(
                f"{sheet.path}: took {listed(unknown)} for labels, like the column after. To "
                "choose the factors yourself, pass columns= or --columns."
            )
    spare = [at for at in _spare_columns(sheet) if at not in {*factors, *ignored, *labels}]
    if spare and sheet.names:
        names = listed([repr(sheet.names[column]) for column in spare])
        notes.append(
            f"{sheet.path}: set aside {names}, as bookkeeping or responses. To choose the factors "
            "yourself, pass columns= or --columns."
        )
    skipped = {*spare, *ignored}
    for column, cells in enumerate(sheet.columns):
        if column in skipped:
            continue
        key = heading_key(sheet.names[column]) if sheet.names else None
        usual = _GROUP.fullmatch(key or "")
        group = usual[1] if usual else ROUND if key == ROUND and _are_rounds(cells) else None
        if key == REPLICATE and all(re.fullmatch(r"-?\d{1,9}", cell) for cell in set(cells)):
            group = REPLICATE
        if column in factors:
            others.append(column)
        elif column in labels:
            name = _grouping_name(sheet, column)
            if name in groups:
                raise BadFile(f"{sheet.path}: its header has two columns of {name} labels.")
            groups[name], places[name] = _groups(sheet, column, name), column
        elif key in RUN_KEYS and _are_ids(sheet, column, key):
            ids = column
        elif key in REMARK_NAMES:
            notes.append(f"{sheet.path}: ignored the column of {key}")
        elif group:
            if group in groups:
                raise BadFile(f"{sheet.path}: its header has two columns of {group} labels.")
            groups[group], places[group] = _groups(sheet, column, group), column
        elif column == 0 and key == "" and not first_repeat(cells) and _are_labels(cells):
            pass  # The row labels of R and pandas.
        elif column == 0 and guess and key in (None, "x") and _numbers_the_rows(sheet):
            notes.append(f"{sheet.path}: the first column numbers the rows, so it is not a factor")
        else:
            others.append(column)
    return Labels(ids, tuple(groups.values()), others, notes, tuple(places.values()))


def _grouping_name(sheet: Sheet, column: int) -> str:
    """A label column's heading, or the usual name that it spells if no other column has that."""
    heading = sheet.names[column] if sheet.names else ""
    usual = _GROUP.fullmatch(heading_key(heading))
    if usual and usual[1] not in (sheet.names or ()):
        return usual[1]
    return heading or f"label{column}"


def _exported_labels(sheet: Sheet, factors: Collection[int]) -> range:
    """The columns whose place shows that they are labels, whatever their names.

    An export has the run ids from 0, then its labels, then the factors. So labels are what comes
    before the first factor or before x0, or else up to the last label column of a known name.
    """
    names = sheet.names or ("",)
    if names[0] != "run" or "0" not in sheet.columns[0]:
        return range(0)
    first = min(factors, default=names.index("x0") if "x0" in names else len(names))
    known = [at for at in range(1, len(names) - 1) if names[at] in FAMILY_GROUPINGS]
    stop = first if first < len(names) else max(known, default=0) + 1
    end = next((at for at in range(1, stop) if not _are_set_numbers(sheet, at)), stop)
    if first < len(names):
        return range(1, first if first == end else 1)
    return range(1, max((at for at in known if at < end), default=0) + 1)


def _are_set_numbers(sheet: Sheet, column: int) -> bool:
    """Whether a column has every number from 0 to its highest, and else only -1."""
    numbers = set(sheet.columns[column]) - {"-1"}
    return bool(numbers) and numbers == set(map(str, range(len(numbers))))


def _are_rounds(cells: Sequence[str]) -> bool:
    """Whether a column is as `add_runs` numbers it, and not a factor of the same name."""
    distinct = sorted(set(cells), key=lambda cell: (len(cell), cell))
    return distinct[:2] == ["0", "1"] and counts_up(distinct)


def _spare_columns(sheet: Sheet) -> list[int]:
    """Other programs' bookkeeping, and named columns that are still to be filled in."""
    if sheet.names is None:
        return []
    blank = {
        at
        for at, cells in enumerate(sheet.columns)
        if heading_key(sheet.names[at]) not in REMARK_NAMES
        and all(is_missing(cell) or cell in ".*•" for cell in cells)
    }
    spare = blank | bookkeeping_columns(sheet.names, sheet.columns)
    return sorted(spare) if len(spare) < len(sheet.names) else []


def _are_labels(cells: Sequence[str]) -> bool:
    numbered = all(map(str.isdigit, cells)) or is_serial(cells, exactly=True)
    return numbered or not has_numeral(cells)


def _are_ids(sheet: Sheet, column: int, key: str | None) -> bool:
    """Whether a column named like run ids is that, and not a factor such as an inner diameter."""
    cells = sheet.columns[column]
    repeat = first_repeat(cells)
    if key and key.startswith("run"):
        if repeat:
            earlier, repeated = sheet.lines[repeat[0]], repeat[1]
            raise sheet.error(
                repeated,
                column,
                f"the id {cells[repeated]!r:.40} is also on line {earlier}. If these are not ids, "
                "leave the column out with --ignore.",
            )
        return True
    return not repeat and _are_labels(cells)


def _numbers_the_rows(sheet: Sheet) -> bool:
    """Whether an unnamed first column is row labels, rather than a sorted Latin column."""
    first, *others = sheet.columns
    if not others or len(first) < 3:
        return False
    if not has_numeral(first):
        return not first_repeat(first)
    return counts_up(first) and not any(map(_are_distinct_integers, others))


def _are_distinct_integers(cells: Sequence[str]) -> bool:
    if first_repeat(cells[:SAMPLE]):
        return False
    return all(cell.lstrip("-").isdigit() for cell in cells) and not first_repeat(cells)


def _groups(sheet: Sheet, column: int, name: str) -> Groups:
    """The sets that a label column marks. A layer holds the runs of all lower layers too."""
    cells = sheet.columns[column]
    if "" in cells:
        raise sheet.error(cells.index(""), column, "the cell is empty.")
    numbers: Floats | None = None
    if name == "layer" or has_numeral(cells):
        numbers = sheet.numbers(column)
        for row in np.flatnonzero((numbers != np.rint(numbers)) | (np.abs(numbers) > 2**53))[:1]:
            raise sheet.error(
                row,
                column,
                f"{cells[row]!r:.40} is not a {name} number. If the column is a "
                "factor, rename it or give the factor table.",
            )
    if numbers is None:
        places = {cell: place for place, cell in enumerate(sorted(set(cells)))}
        return Groups.from_labels(name, np.fromiter(map(places.get, cells), np.int64, len(cells)))
    distinct = np.unique(numbers).astype(np.int64)
    if distinct[:2].tolist() == [-1, 0]:  # An export labels with -1 a run that is in no set.
        distinct = distinct[1:]
    inside = np.flatnonzero(numbers >= distinct[0])
    if name == "layer":
        if distinct.size * numbers.size > MAX_CELLS * 4:
            raise BadFile(f"{sheet.path} has {distinct.size:,} layers, which is past the limit.")
        sets = Groups.of(name, [inside[numbers[inside] <= label] for label in distinct])
    else:
        sets = Groups.from_labels(name, numbers[inside]).moved(inside)
    return Groups(name, sets.members, sets.sizes, distinct)
