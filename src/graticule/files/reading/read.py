"""Read anyone's table of runs."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from graticule.algebra.steps.independence import REPLICATE, independent_copies
from graticule.checking.verifier import BUDGET
from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.values import Floats, locked
from graticule.core.wording import listed
from graticule.factors.constraints.conditions import conditions_of, with_constraints
from graticule.factors.kinds import Factor, as_factors
from graticule.factors.plan import Plan
from graticule.files.atomic import PathLike
from graticule.files.columns import CONSTRAINT, RECIPE, columns_of
from graticule.files.decoding import Content, opened
from graticule.files.notes import announce
from graticule.files.reading.bare_arrays import digit_table, oapackage_arrays
from graticule.files.reading.labels import LABEL_KEYS, set_aside
from graticule.files.reading.layout import Layout, counts_up, is_missing, lay_out
from graticule.files.reading.lazy_columns import detached
from graticule.files.reading.matching import columns_for, in_units
from graticule.files.reading.sheets import (
    Reading,
    Sheet,
    cell_text,
    has_numeral,
    sheet_of,
    split_file,
)
from graticule.files.reading.splitting import heading_key, level_key
from graticule.files.reading.tables import Table
from graticule.files.reading.workbooks import facts_in, is_workbook
from graticule.files.saved.json_format import Saved, is_json, open_saved, verified
from graticule.runtime.chunks import chunks


def read(
    path: PathLike,
    *,
    factors: Iterable[Factor] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    columns: Iterable[str | int] | None = None,
    ignore: Iterable[str | int] | None = None,
    labels: Iterable[str | int] | None = None,
) -> Table:
    r"""Read a table of runs: CSV, spaces or tabs, bare digits, .xlsx, or OApackage's .oa.

    Run ids, row labels, slice, layer or batch columns, and the bookkeeping of programs such as
    Minitab and JMP are set apart from the factors. Whatever is ignored or guessed is in the
    result's ``notes``, and is reported as a `FileNote` warning. Of a file with several arrays this
    is the first.

    Parameters
    ----------
    path
        The file.
    factors
        The factors that the table is in the real units of. Its columns are found by their names,
        and mapped back to the unit cube.
    encoding, decimal, sheet, header
        The text's encoding, the decimal mark, the workbook's sheet, and whether the first row
        holds names. Each is needed only where a message or note asks for it.
    columns, ignore
        The columns that are the factors, in order, or columns to leave out. Each is a name, or a
        position in the file from 0.
    labels
        Columns, likewise, that hold the labels of groupings such as "day". They need naming only
        where neither their headings nor their places in an export show it.

    Returns
    -------
    Table
        The factors' values and names, with the run ids and labels.

    Raises
    ------
    BadFile
        If the file cannot be read, or can be read in two ways. The message names the line.

    See Also
    --------
    read_all : Each array of a file that has several.
    load : A saved design, with its claims.

    References
    ----------
    The manual, "Files: Reading tables" (docs/files.md).

    Examples
    --------
    >>> import graticule as gr, numpy as np, pathlib
    >>> _ = pathlib.Path("runs.csv").write_text("Run;a;b\n1;0,25;0,75\n2;0,75;0,25\n")
    >>> np.asarray(gr.read("runs.csv"))
    array([[0.25, 0.75],
           [0.75, 0.25]])
    """
    reading = Reading(
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
        header=header,
        columns=columns,
        ignore=ignore,
        labels=labels,
    )
    with opened(path) as data:
        first, *others = tables_in(data, path, factors, reading)
    if others:
        note = f"{path} holds {len(others) + 1} arrays, and this is the first. read_all gives each."
        first = attrs.evolve(first, notes=(*first.notes, note))
    announce(first.notes)
    return first


def read_all(
    path: PathLike,
    *,
    factors: Iterable[Factor] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    columns: Iterable[str | int] | None = None,
    ignore: Iterable[str | int] | None = None,
    labels: Iterable[str | int] | None = None,
) -> tuple[Table, ...]:
    r"""Like `read`, with a table for each array of an OApackage file.

    Parameters
    ----------
    path
        The file, in any format that `read` takes.
    factors, encoding, decimal, sheet, header, columns, ignore, labels
        As for `read`. They apply to every array.

    Returns
    -------
    tuple of Table
        In the order of the file. A file of any other format gives one table.

    Raises
    ------
    BadFile
        If the file cannot be read, or can be read in two ways. The message names the line.

    See Also
    --------
    read : The first table alone.

    References
    ----------
    The manual, "Files: Reading tables" (docs/files.md).

    Examples
    --------
    >>> import graticule as gr, pathlib
    >>> _ = pathlib.Path("two.oa").write_text("1 2 2\n1\n0\n1\n2\n1\n0\n-1\n")
    >>> gr.read_all("two.oa")
    (<Table: 2 runs x 1 factor>, <Table: 2 runs x 1 factor>)
    """
    reading = Reading(
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
        header=header,
        columns=columns,
        ignore=ignore,
        labels=labels,
    )
    with opened(path) as data:
        tables = tables_in(data, path, factors, reading)
    announce(note for table in tables for note in table.notes)
    return tables


def tables_in(
    data: Content, path: PathLike, factors: Iterable[Factor] | None, reading: Reading
) -> tuple[Table, ...]:
    """Each table in the content of a file."""
    chosen = None if factors is None else as_factors(factors)
    if is_json(data):
        reading.refuse_choice(path)
        return (_of_saved(open_saved(data[:], path), path, chosen),)
    sheets = sheets_in(data, path, chosen, reading)
    tables = tuple(_table(sheet, chosen, reading, bare=bare) for sheet, bare in sheets)
    if is_workbook(data, path):
        return tuple(_with_facts(table, facts_in(data[:]), path) for table in tables)
    return tables


def _with_facts(table: Table, facts: Mapping[str, list[str]], path: PathLike) -> Table:
    """A table with the recipe and the constraints that its workbook records."""
    factors, notes = table.factors, list(table.notes)
    for text in facts.get(CONSTRAINT, ()) if factors else ():
        try:
            conditions_of(factors or (), [text])
            factors = with_constraints(factors or (), [text])
        except InvalidArgument:
            notes.append(f"{path}: left out its constraint {text!r:.60}, which these factors lack")
    recipe = tuple(facts.get(RECIPE, ()))
    return attrs.evolve(table, factors=factors, notes=tuple(notes), recipe=recipe)


def sheets_in(
    data: Content, path: PathLike, factors: Iterable[Factor] | None, reading: Reading
) -> Iterator[tuple[Sheet, bool]]:
    """The cells of each table in a text file or workbook, and whether it is a bare array."""
    known = {*LABEL_KEYS, *(heading_key(factor.name) for factor in factors or ())}
    given = (*(reading.columns or ()), *(reading.ignore or ()), *(reading.labels or ()))
    known |= {heading_key(name) for name in given if isinstance(name, str) and not name.isdecimal()}
    split, notes = split_file(data, path, known, reading)
    layouts = oapackage_arrays(split, path)
    if layouts is None and not reading.header and (digits := digit_table(split, path)):
        layouts = [digits]
    bare = layouts is not None
    if layouts is None:
        layouts = [lay_out(split, path, known, reading.header, numeric=True)]
        notes += _doubts(layouts[0], path, reading)
    return ((sheet_of(split, layout, path, reading, notes), bare) for layout in layouts)


def _doubts(layout: Layout, path: PathLike, reading: Reading) -> list[str]:
    """Refuse or note the two things that a table without names cannot show."""
    line, cells = layout.body[0]
    if layout.header is not None:
        return []
    fractions = "," not in cells[0] and all(
        re.fullmatch(r"0,\d+(,0,\d+)*", ",".join(row.cells)) for row in layout.body
    )
    if fractions and reading.decimal is None and any(len(row.cells[1]) > 1 for row in layout.body):
        raise BadFile(
            f"{path}, line {line}: in {','.join(cells)!r:.40} the commas may be decimal commas. "
            "If so, put semicolons between the cells; if not, pass decimal='.' or --decimal ."
        )
    if reading.header is None and len(cells) > 2 and counts_up(cells):
        return [
            f"{path}, line {line}: read as a run. If it numbers the columns, pass header=True or "
            "--header."
        ]
    return []


def _of_saved(saved: Saved, path: PathLike, factors: tuple[Factor, ...] | None) -> Table:
    """A saved design as a table in the unit cube, which it is in whatever its factors."""
    design = verified(saved, path, BUDGET, drop_unchecked=True)
    if known := factors or saved.factors:
        columns, values = Plan(design, known).columns(), np.array(design.points)
    else:
        columns = columns_of(design)
        values = np.array(list(columns.values())[-design.factors :]).T
    names, ids = list(columns)[-design.factors :], tuple(map(str, range(design.runs)))
    return Table(
        values=locked(values),
        written=None,
        names=tuple(names),
        ids=ids,
        groups=tuple(
            attrs.evolve(groups, name=f"{REPLICATE} group")
            if groups.name == REPLICATE and independent_copies(design) is None
            else groups
            for groups in design.groups
        ),
        factors=known,
        lines=(1,) * design.runs,
        notes=(),
    )


def _table(
    sheet: Sheet, factors: tuple[Factor, ...] | None, reading: Reading, *, bare: bool
) -> Table:
    matched = columns_for(sheet, factors or ())
    ignored, asked = sheet.positions(reading.ignore or ()), sheet.positions(reading.columns or ())
    if reading.columns is not None and (not asked or (factors and len(asked) != len(factors))):
        raise InvalidArgument("columns must name one column for each factor.")
    if asked and factors and set(asked) != set(matched):
        matched = asked
    for column in set(ignored).intersection([*asked, *matched]):
        name = repr(sheet.names[column]) if sheet.names else column
        raise InvalidArgument(f"column {name} is a factor, so it cannot be ignored too.")
    ids, groups, columns, notes, label_positions = set_aside(
        sheet, asked or matched, reading, guess=not bare
    )
    columns, texts = asked or columns, list[tuple[int, tuple[str, ...]]]()
    if not columns:
        raise BadFile(f"{sheet.path} has only run ids and labels, and no factor.")
    given = sheet.names or ("",) * len(sheet.columns)
    names = {column: given[column] or f"x{index}" for index, column in enumerate(columns)}
    if factors is None:
        written = sheet.plain_numbers(list(names))
        for at, (column, name) in enumerate(names.items()):
            if levels := _complete(written[:, at], sheet, column, name, notes):
                texts.append((at, levels))
        values, written = _whole_if_possible(written)
    else:
        if not matched and len(columns) != len(factors):
            raise BadFile(
                f"{sheet.path} has no column named like a factor, and its {len(columns)} columns "
                f"are not one for each of the {len(factors)} factors."
            )
        if not matched:
            notes.append(f"{sheet.path}: no column is named like a factor, so they go in order")
        elif others := [name for column, name in names.items() if column not in matched]:
            notes.append(
                f"{sheet.path}: ignored the columns {others!r:.200}, which are not factors"
            )
        columns = matched or columns
        names = {column: factor.name for column, factor in zip(columns, factors, strict=True)}
        written, values = in_units(sheet, columns, factors)
    rest = [at for at in range(len(sheet.columns)) if at not in names]
    cells = dict(zip(rest, detached([sheet.columns[at] for at in rest]), strict=True))
    return Table(
        values=locked(values),
        written=locked(written),
        names=tuple(names.values()),
        ids=None if ids is None else cells[ids],
        groups=groups,
        factors=factors,
        lines=sheet.lines,
        notes=(*sheet.notes, *notes),
        texts=tuple(texts),
        positions=tuple(names),
        label_positions=label_positions,
        other_cells=attrs.evolve(
            sheet, columns=tuple(cells.get(at, ()) for at in range(len(sheet.columns)))
        ),
    )


def _whole_if_possible(numbers: Floats) -> tuple[NDArray[Any], NDArray[Any]]:
    """The numbers as integers if all are whole, and as written. Integers take over their memory."""
    flat, has_minus_zero = numbers.ravel("F"), False
    for part in (flat[span] for span in chunks(flat.size)):
        if not np.array_equal(part, np.rint(part)) or np.abs(part).max() >= 2**53:
            return numbers, numbers
        has_minus_zero |= bool(np.signbit(part[part == 0]).any())
    if has_minus_zero:
        return numbers.astype(np.int64), numbers
    for span in chunks(flat.size):
        flat.view(np.int64)[span] = flat[span].astype(np.int64)
    return numbers.view(np.int64), numbers.view(np.int64)


def _complete(
    numbers: Floats, sheet: Sheet, column: int, name: str, notes: list[str]
) -> tuple[str, ...]:
    """Finish a column of plain numbers. Of one with only texts, number them and give them."""
    cells = sheet.columns[column]
    if has_numeral(cells) or not all(cells) or all(map(is_missing, cells)):
        if np.isnan(numbers).any() and "" in cells:
            hint = " If this column is no factor, give the factor table (factors=, or --factors)."
            said = "the cell is empty." + hint * bool(sheet.names)
            raise sheet.error(cells.index(""), column, said)
        sheet.completed(column, numbers)
        return ()
    texts = {cell: cell_text(cell) for cell in set(cells)}
    commonest: dict[str, str] = {}
    spellings = {  # In a short text, such as mW or MW, the letter case may be the whole point.
        text: commonest.setdefault(level_key(text), text) if len(text) > 2 else text
        for text, _ in Counter(map(texts.__getitem__, cells)).most_common()
    }
    if merged := [
        f"{text!r:.40} as {usual!r:.40}" for text, usual in spellings.items() if text != usual
    ]:
        notes.append(
            f"{sheet.path}: in {name!r}, read {listed(merged)}. If they are different levels, give "
            "the factor table."
        )
    levels = {text: level for level, text in enumerate(sorted(set(spellings.values())))}
    notes.append(f"{sheet.path}: {name!r} is text, read as the levels {list(levels)!r:.100}")
    by_cell = {cell: levels[spellings[text]] for cell, text in texts.items()}
    numbers[:] = np.fromiter(map(by_cell.get, cells), np.float64, len(cells))
    return tuple(levels)
