"""A study's runs as CSV, and results read back by run id, for simulators outside Python."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.wording import UNNAMED
from graticule.factors.kinds import Categorical
from graticule.files.delimited import csv_text
from graticule.files.numerals import is_numeral
from graticule.files.reading.layout import is_failure
from graticule.files.reading.sheets import RUN_NAMES, Sheet
from graticule.files.reading.splitting import heading_key
from graticule.study.state import Study

RESPONSE_NAMES = ("response", "result", "output", "y")
"""What people call a column of responses, the likeliest first."""

_OWN_COLUMNS = ("run", "batch", "failure")
_INPUT_TOLERANCE = 0.01


def check_names(study: Study) -> None:
    """Refuse factors and responses whose columns could not be told from others in a table."""
    own = [*_OWN_COLUMNS, *([UNNAMED] if study.response_names == (UNNAMED,) else [])]
    named = [("factor", name) for name in study.inputs]
    named += [("response", name) for name in study.response_names if name != UNNAMED]
    for kind, name in named:
        if heading_key(name) in own:
            raise InvalidArgument(
                f"a {kind} cannot be named {name!r}: a study's tables have the columns "
                f"{', '.join(own)}."
            )


def runs_csv(study: Study, runs: Iterable[int], *, failures: bool = False) -> str:
    """Some runs with their inputs and responses. A run made before the study is in batch -1."""
    check_names(study)
    causes, outputs = dict(study.failures), study.outputs
    rows = []
    for run in runs:
        batch = max((run - len(study.earlier)) // study.design.batch_size, -1)
        row = [run, batch, *study.inputs_of(run).values()]
        row += ["" if math.isnan(values[run]) else values.item(run) for values in outputs.values()]
        rows.append(row + [causes.get(run, "")] * failures)
    return csv_text(["run", "batch", *study.inputs, *outputs, *["failure"] * failures], rows)


def result_in(sheet: Sheet, row: int, column: int) -> float | str | None:
    """A cell as a response, as the cause of a failure, or as None if it is empty."""
    if not (text := sheet.text(row, column)):
        return None
    return f"gave {text:.60}" if is_failure(text) else sheet.number(row, column)


def told_from(study: Study, sheet: Sheet, headings: Sequence[str] = ()) -> Study:
    """The study with a table's results, or an error that names the first line it cannot take.

    An empty response is passed over, and a word such as NaN records a failure. Any factors'
    columns must agree with the runs, which catches another study's results and shifted ids.
    ``headings`` choose the columns, and several name the responses of a study that has none yet.
    """
    if len(headings := list(dict.fromkeys(headings))) > 1 and not study.others:
        check_names(study := study.named(headings))
    ids, responses = _columns(study, sheet, headings)
    shown = {name: sheet.find(name) for name in study.inputs}
    results: dict[int, dict[str, float | str]] = {}
    for row in range(len(sheet.lines)):
        cells = {name: result_in(sheet, row, column) for name, column in responses.items()}
        if not (given := {name: each for name, each in cells.items() if each is not None}):
            continue
        if not (run := sheet.number(row, ids)).is_integer():
            raise sheet.error(row, ids, f"a run id must be a whole number, not {run:g}.")
        try:
            study.outcome_for(int(run), given)
        except InvalidArgument as error:
            raise sheet.error(row, None, str(error)) from None
        so_far = results.setdefault(int(run), {})
        if any(so_far.setdefault(name, each) != each for name, each in given.items()):
            raise sheet.error(row, None, f"an earlier line gives run {run:.0f} another result.")
        for name, column in shown.items():
            if column is not None and column not in (ids, *responses.values()):
                _check_input(study, int(run), name, sheet, row, column)
    return study.told(results)


def _columns(study: Study, sheet: Sheet, headings: Sequence[str]) -> tuple[int, dict[str, int]]:
    """Where the run ids are, and each response that the table has."""
    header, names = sheet.names or (), study.response_names
    if not header and len(sheet.columns) == 1 + len(names) and not headings:
        return 0, {name: at for at, name in enumerate(names, 1)}
    taken = {*map(heading_key, study.inputs), *map(heading_key, names)}
    ids = sheet.find(*(name for name in RUN_NAMES if heading_key(name) not in taken))
    if study.others:
        columns = {study._named(name): sheet.find(name) for name in headings or names}
    elif headings:
        columns = {names[0]: sheet.find(*headings)}
    else:
        columns = {names[0]: _likeliest(study, sheet, ids)}
    found = {name: at for name, at in columns.items() if at is not None and at != ids}
    if ids is None or len(found) < max(len(headings), 1) or len({*found.values()}) < len(found):
        has = f"its header has {list(header)!r:.200}" if header else "it has no header"
        hint = "" if study.others else " --response names another column of responses."
        raise BadFile(
            f"{sheet.path} needs the columns run and {', '.join(headings or names)}, but "
            f"{has}.{hint}"
        )
    return ids, found


def _likeliest(study: Study, sheet: Sheet, ids: int | None) -> int | None:
    """The column of a study's only response: one named for it, or else the only spare one."""
    factors = set(map(heading_key, study.inputs))
    usual = (name for name in RESPONSE_NAMES if name not in factors)
    if (column := sheet.find(study.response_name, *usual)) is not None:
        return column
    known = {"", *factors, *_OWN_COLUMNS}
    header = enumerate(sheet.names or ())
    spare = [at for at, name in header if at != ids and heading_key(name) not in known]
    return spare[0] if len(spare) == 1 and study.response_name == UNNAMED else None


def _check_input(study: Study, run: int, name: str, sheet: Sheet, row: int, column: int) -> None:
    """Refuse a cell that is not the run's input, allowing for rounding."""
    value, text = study.inputs[name].item(run), sheet.text(row, column)
    if not text or text.casefold() == str(value).casefold():
        return
    if is_numeral(text) and is_numeral(str(value)):
        factor = next(factor for factor in study.factors if factor.name == name)
        spread = 0 if isinstance(factor, Categorical) else np.ptp(study.inputs[name])
        given, exact = sheet.number(row, column), float(value)
        rounded = [round(exact, decimals) for decimals in range(10)]
        if given in rounded or abs(given - exact) <= _INPUT_TOLERANCE * spread:
            return
    raise sheet.error(
        row,
        column,
        f"run {run} has {value!r} here, not {text!r:.40}. Is this another study's table?",
    )
