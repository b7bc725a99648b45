"""Runs that were made before a study, from columns, a table or another study."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.wording import UNNAMED
from graticule.factors.kinds import Factor
from graticule.files.atomic import PathLike
from graticule.files.notes import announce
from graticule.files.reading.labels import LABEL_KEYS
from graticule.files.reading.matching import columns_for, in_units
from graticule.files.reading.sheets import REMARK_NAMES, RUN_NAMES, Sheet, read_sheet
from graticule.files.reading.splitting import heading_key
from graticule.study.outcomes import as_number
from graticule.study.result_tables import result_in
from graticule.study.state import Rows, Study

Earlier: TypeAlias = Mapping[str, ArrayLike] | Study | PathLike
"""Columns by name (a dictionary or a pandas frame), another study, or the path of a table."""


class EarlierRuns(NamedTuple):
    """Each run's inputs, and each response's values: NaN for a run that is still to be made."""

    rows: Rows
    outputs: dict[str, list[float]]

    def columns(self, factors: Sequence[Factor]) -> dict[str, Any]:
        """The inputs and the responses, by name."""
        inputs = {each.name: [row[at] for row in self.rows] for at, each in enumerate(factors)}
        return inputs | self.outputs


def earlier_runs(
    source: Earlier, factors: Sequence[Factor], names: Sequence[str] | None, **reading: str | None
) -> EarlierRuns:
    """The runs in ``source``. Without ``names`` it must be plain which column is the response."""
    columns: Any = source
    if isinstance(source, Study):
        columns, names = source.inputs | source.outputs, names or source.response_names
    elif isinstance(source, str | os.PathLike):
        expected = [*RUN_NAMES, *(factor.name for factor in factors), *(names or ())]
        sheet = read_sheet(source, expected=expected, **reading)
        announce(sheet.notes)
        columns, names = _columns_in(sheet, factors, names)
    elif not hasattr(source, "keys"):
        raise InvalidArgument(
            "earlier must be columns by name, a study, or the path of a table, not "
            f"{type(source).__name__}. For a plan, pass plan.columns() | {{'response': values}}."
        )
    inputs = [factor.name for factor in factors]
    names = names or _the_response([str(name) for name in columns if name not in inputs])
    if missing := [name for name in (*inputs, *names) if name not in columns]:
        raise InvalidArgument(f"the earlier runs have no column {missing[0]!r}.")
    shapes = {np.shape(columns[name]) for name in (*inputs, *names)}
    if len(shapes) > 1 or len(shapes.pop()) != 1:
        raise InvalidArgument("the earlier runs' columns must be lists of equal length.")
    rows = zip(*(real_values(factor, columns[factor.name]) for factor in factors), strict=True)
    outputs = {name: [_response(name, value) for value in columns[name]] for name in names}
    return EarlierRuns(tuple(rows), outputs)


def real_values(factor: Factor, column: Any) -> list[Any]:
    """A factor's values as a model gets them. One that the factor cannot take is refused."""
    if np.ma.is_masked(column):
        raise InvalidArgument(f"the earlier runs have a masked value of {factor.name!r}.")
    if not len(column):
        return []
    points = factor.to_unit(list(column))
    return list((factor.to_real(points) if factor.levels else np.array(column, float)).tolist())


def _the_response(headings: Iterable[str]) -> list[str]:
    """The one column, of those that are not factors, that is not bookkeeping either."""
    bookkeeping = {"", "failure", *LABEL_KEYS, *REMARK_NAMES}
    spare = [name for name in headings if heading_key(name) not in bookkeeping]
    if len(spare := [UNNAMED] if UNNAMED in spare else spare) != 1:
        raise InvalidArgument(
            f"the earlier runs have the columns {spare!r:.200} besides the factors. Say which are "
            "responses, with responses= or --response."
            if spare
            else "the earlier runs have no column of responses."
        )
    return spare


def _response(name: str, value: object) -> float:
    if not isinstance(number := as_number(value), str):
        return number
    if isinstance(value, str):
        raise InvalidArgument(f"the earlier runs' {name!r} holds the text {value!r:.40}.")
    return math.nan


def _columns_in(
    sheet: Sheet, factors: Sequence[Factor], names: Sequence[str] | None
) -> tuple[dict[str, Any], Sequence[str]]:
    if not (found := columns_for(sheet, factors)):
        raise BadFile(f"{sheet.path} needs a header that names the factors and the responses.")
    numbers, points = in_units(sheet, found, factors)
    columns: dict[str, Any] = {
        factor.name: factor.to_real(points[:, at]) if factor.levels else numbers[:, at]
        for at, factor in enumerate(factors)
    }
    names = names or _the_response(n for at, n in enumerate(sheet.names or ()) if at not in found)
    for name in names:
        if (at := sheet.find(name)) is None:
            raise BadFile(f"{sheet.path} has no column for the response {name!r}.")
        results = (result_in(sheet, row, at) for row in range(len(sheet.lines)))
        columns[name] = [each if isinstance(each, float) else math.nan for each in results]
    return columns, names
