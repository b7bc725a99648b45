"""Find each factor's column in a table, and map its real values back to the unit cube."""

import bisect
from collections.abc import Sequence

import numpy as np

from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.values import Floats
from graticule.factors.kinds import Categorical, Factor
from graticule.files.numerals import Notation
from graticule.files.reading.sheets import Sheet, cell_text
from graticule.files.reading.splitting import level_key
from graticule.runtime.chunks import chunks


def columns_for(sheet: Sheet, factors: Sequence[Factor]) -> list[int]:
    """The column of each factor, or no columns if none is named like a factor."""
    exact = {name: at for at, name in enumerate(sheet.names or ())}
    taken = {exact[factor.name] for factor in factors if factor.name in exact}
    found: list[int | None] = []
    for factor in factors:
        if factor.name not in exact and (shown := f"{factor.name} [{factor.unit}]") in exact:
            found.append(exact[shown])
            continue
        column = sheet.find(factor.name, f"{factor.name} {factor.unit}")
        found.append(
            None if factor.name not in exact and (column in taken or column in found) else column
        )
    if None in found and set(found) != {None}:
        raise BadFile(
            f"{sheet.path} has no column for the factor {factors[found.index(None)].name!r}: its "
            f"header has {list(sheet.names or ())!r:.200}."
        )
    return [column for column in found if column is not None]


def in_units(
    sheet: Sheet, columns: Sequence[int], factors: Sequence[Factor]
) -> tuple[Floats, Floats]:
    """The factors' columns as numbers, and as coordinates. A category has only the second."""
    numbers = sheet.plain_numbers(columns)
    points = np.empty_like(numbers)
    for at, (column, factor) in enumerate(zip(columns, factors, strict=True)):
        if isinstance(factor, Categorical):
            numbers[:, at] = points[:, at] = _of_categories(sheet, column, factor)
            continue
        values = sheet.completed(column, numbers[:, at])
        for rows in chunks(len(values)):
            try:
                points[rows, at] = factor.to_unit(values[rows])
            except InvalidArgument:
                row, refusal = _first_refused(factor, values[rows])
                raise sheet.error(rows.start + row, None, refusal) from None
    return numbers, points


def _first_refused(factor: Factor, values: Floats | list[str | float]) -> tuple[int, str]:
    """The position of the first value that a factor does not take, and why not."""

    def refusal(last: int) -> str:
        try:
            factor.to_unit(values[: last + 1])
        except InvalidArgument as error:
            return str(error)
        return ""

    position = bisect.bisect(range(len(values)), False, key=lambda last: bool(refusal(last)))
    return position, refusal(position)


def _of_categories(sheet: Sheet, column: int, factor: Categorical) -> Floats:
    """Each cell's coordinate. A level may be spelt in any unambiguous case or notation."""

    def loosely(text: str, notation: Notation) -> str | float:
        try:
            return notation.parse(text)
        except ValueError:
            return level_key(text)

    exact = {str(value): value for value in factor.values}
    loose = {loosely(text, Notation(".")): value for text, value in exact.items()}
    if len(loose) < len(exact):
        loose = {}
    cells = sheet.columns[column]
    distinct = list(dict.fromkeys(cells))
    levels = [
        exact[text] if text in exact else loose.get(loosely(text, sheet.notation), text)
        for text in map(cell_text, distinct)
    ]
    try:
        points = dict(zip(distinct, factor.to_unit(levels).tolist(), strict=True))
    except InvalidArgument:
        position, refusal = _first_refused(factor, levels)
        raise sheet.error(cells.index(distinct[position]), None, refusal) from None
    return np.fromiter(map(points.get, cells), np.float64, len(cells))
