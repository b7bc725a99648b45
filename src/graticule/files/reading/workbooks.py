"""Reading Excel workbooks, through openpyxl."""

import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Collection
from contextlib import suppress
from typing import Any

from graticule.core.errors import BadFile, GraticuleError
from graticule.extras import needs_extra
from graticule.files.atomic import PathLike
from graticule.files.decoding import MAX_BYTES, Content
from graticule.files.numerals import Numeric
from graticule.files.reading.rows import Row, Rows
from graticule.files.reading.splitting import SAMPLE, check_cells, known_headings

CLAIMS_SHEET = "guarantees"

_MOST_FACTS = 2**17


def is_workbook(data: Content, path: PathLike) -> bool:
    """Whether a file is a zip archive, as an .xlsx file is. An older workbook is refused."""
    if data[:4].startswith(b"\xd0\xcf\x11\xe0"):
        raise BadFile(f"{path} is an old .xls or an encrypted workbook. Save it as .xlsx or CSV.")
    return data[:4].startswith(b"PK\x03\x04")


def split_workbook(
    data: bytes, path: PathLike, sheet: str | None, known: Collection[str]
) -> tuple[Rows, list[str]]:
    """The rows of one sheet (by default the likeliest), and a note of the others."""
    with needs_extra("excel"):
        import openpyxl  # noqa: F401
    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise BadFile(f"{path} unpacks to more than the limit of {MAX_BYTES // 2**20} MiB.")
        with warnings.catch_warnings(action="ignore"):  # They concern styles, which are not read.
            written, computed = (_opened(data, results=results) for results in (False, True))
            titles = [each.title for each in written.worksheets]
            if sheet is not None and sheet not in titles:
                raise BadFile(f"{path} has no sheet {sheet!r:.60}; it has {titles!r:.200}.")
            hidden = [each.title for each in written.worksheets if each.sheet_state != "visible"]
            if sheet is None:
                titles = [title for title in titles if title not in (*hidden, CLAIMS_SHEET)]
            else:
                titles, hidden = [sheet], []
            sheets = {title: _rows(written[title], computed[title], path) for title in titles}
    except GraticuleError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, XML or openpyxl.
        raise BadFile(f"{path} is damaged, or is not an .xlsx workbook ({error!s:.100}).") from None
    sheets = {title: rows for title, rows in sheets.items() if rows}
    choose = "Choose with sheet= or --sheet."
    if not sheets and hidden:
        raise BadFile(f"{path} is empty but for the hidden sheets {hidden!r:.200}. {choose}")
    if not sheets:
        return Rows([], [], ""), []
    title = max(sheets, key=lambda title: _likeness(sheets[title][:SAMPLE], known))
    others = [other for other in sheets if other != title]
    unread = [f"{others!r:.200}"] * bool(others) + [f"the hidden {hidden!r:.200}"] * bool(hidden)
    note = f"{path}: read sheet {title!r}, not {' or '.join(unread)}. {choose}"
    return Rows(sheets[title], [], ""), [note] if unread else []


def facts_in(data: bytes) -> dict[str, list[str]]:
    """The texts under each label on the second sheet of an export, once the first has been read."""
    facts: dict[str, list[str]] = {}
    with warnings.catch_warnings(action="ignore"), suppress(Exception):  # It may be anyone's sheet.
        rows = _opened(data, results=True)[CLAIMS_SHEET].iter_rows(max_col=2, values_only=True)
        for label, text in itertools.islice(rows, _MOST_FACTS):
            if _text(text):
                indent = " " * (len(str(text)) - len(str(text).lstrip(" ")))
                facts.setdefault(_text(label), []).append(indent + _text(text))
    return facts


def _opened(data: bytes, *, results: bool) -> Any:
    """A workbook with its formulas or their ``results``, whose texts keep all their escapes.

    openpyxl undoes only the escape of an underscore, and only in shared texts. After that the
    text _x000D_ could not be told from a carriage return.
    """
    from openpyxl.cell.text import Text
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
    from openpyxl.xml.functions import iterparse

    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=results)

    def read_strings() -> None:
        if (part := reader.package.find(SHARED_STRINGS)) is not None:
            with reader.archive.open(part.PartName[1:]) as source:
                for _, node in iterparse(source):
                    if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                        text: Any = Text.from_tree(node)
                        reader.shared_strings.append(text.content)
                        node.clear()

    reader.read_strings = read_strings
    reader.read()
    return reader.wb


def _likeness(rows: list[Row], known: Collection[str]) -> tuple[bool, bool]:
    """Whether a sheet has known column names, and whether it has several columns."""
    return (
        any(known_headings(row, known) > 1 for row in rows),
        sum(sum(map(bool, row.cells)) > 1 for row in rows) > 1,
    )


def _rows(written: Any, computed: Any, path: PathLike) -> list[Row]:
    written.reset_dimensions()
    computed.reset_dimensions()
    rows, formulas, count = {}, [], 0
    for line, cells in enumerate(written.iter_rows(), 1):
        count += len(cells) + 1
        check_cells(count, path)
        if any(texts := [_text(cell.value) for cell in cells]):
            rows[line] = texts
            formulas += [(line, at) for at, cell in enumerate(cells) if cell.data_type == "f"]
    results = list(computed.iter_rows()) if formulas else []
    for line, column in formulas:
        result = results[line - 1][column]
        if result.value is None and result.data_type == "n":
            raise BadFile(
                f"{path}, line {line}: the formula {rows[line][column]!r:.40} has no saved result. "
                "Open and save the workbook in a spreadsheet program, or make the cell text."
            )
        rows[line][column] = _text(result.value)
    return [Row(line, cells) for line, cells in rows.items() if any(cells)]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Numeric(value)
    text = "" if value is None else str(value)
    if "_x" in text:  # OOXML writes a UTF-16 unit that XML cannot hold as _xHHHH_.
        units = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda escape: chr(int(escape[1], 16)), text)
        text = units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return " ".join(unicodedata.normalize("NFC", text).split())
