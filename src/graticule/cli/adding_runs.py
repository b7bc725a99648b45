"""``graticule add``: from a file of runs to a longer one."""

import secrets
from typing import Any

import attrs

import graticule as gr
from graticule.checking.verifier import BUDGET
from graticule.cli.building import checked_output, deliver
from graticule.cli.console import say
from graticule.cli.sources import factor_table, reading_of, saved_in
from graticule.core.arguments import whole
from graticule.core.errors import BadFile, InvalidArgument
from graticule.factors.constraints.conditions import all_constraints, with_constraints
from graticule.factors.kinds import Factor
from graticule.files.decoding import read_bytes, read_stdin
from graticule.files.reading.read import sheets_in, tables_in
from graticule.files.reading.sheets import Reading
from graticule.files.reading.workbooks import is_workbook
from graticule.files.saved.json_format import is_json, verified
from graticule.files.writing.continued_sheet import continued_sheet
from graticule.files.writing.run_sheet import as_responses, run_sheet, with_responses
from graticule.files.writing.write import check_options, exported, in_format

_Factors = tuple[Factor, ...] | None


def run(
    *,
    plan: str,
    runs: int,
    factors: str | None,
    constraints: list[str] | None,
    responses: list[str] | None,
    seed: int | None,
    output: str | None,
    format: str | None,
    digits: int | None,
    force: bool,
    quiet: bool,
    columns: list[str] | None,
    ignore: list[str] | None,
    labels: list[str] | None,
    **options: Any,
) -> None:
    """Read the runs, add to them, and write them all."""
    whole("--runs", runs)
    output = None if output == "-" else output
    format = checked_output(output, format, force, [plan, factors])
    names, texts = as_responses(responses or ()), constraints or []
    check_options(format, digits, names)
    reading = reading_of(columns, ignore, labels, **options)
    known = factor_table(factors, reading)
    path, data = ("stdin", read_stdin()) if plan == "-" else (plan, read_bytes(plan))
    drawn = secrets.randbelow(10**9) if seed is None else seed
    if is_json(data):
        old = _with_constraints(_saved_runs(data, path, known, reading), texts)
        grown = gr.add_runs(old, runs, rng=drawn)
        content, notes = exported(grown, format, digits, names)
    else:
        sheet, *others = (each for each, _ in sheets_in(data, path, known, reading))
        if others:
            raise BadFile(f"{path} holds {len(others) + 1} arrays, and one design is needed.")
        present = {name: at for name in names if (at := sheet.find(name)) is not None}
        reading = attrs.evolve(reading, ignore=[*(reading.ignore or ()), *present.values()])
        (table,) = tables_in(data, path, known and with_constraints(known, texts), reading)
        for note in table.notes:
            if ": ignored the column" not in note:  # Here every column is kept.
                say(f"note: {note}")
        old = _with_constraints(table.to_plan(), texts)
        grown = gr.add_runs(old, runs, rng=drawn)
        if format == "json":
            content, notes = exported(grown, format, digits)
            if len(sheet.columns) > len(table.names) + len(table.groups) + bool(table.ids):
                notes.append(f"a saved plan has no responses or other columns. Keep {path} too.")
        else:
            ours, notes = run_sheet(grown, digits)
            theirs = continued_sheet(sheet, table, ours, is_text=not is_workbook(data, path))
            theirs = with_responses(theirs, [name for name in names if name not in present])
            content, notes = in_format(grown, theirs, format, digits, notes)
    again = None if seed is not None else f"--seed {drawn} adds the same runs again."
    deliver(grown, content, notes, output, force=force, quiet=quiet, again=again)


def _saved_runs(data: bytes, path: str, factors: _Factors, reading: Reading) -> gr.Plan | gr.Design:
    saved = saved_in(data, path, factors, reading)
    design = verified(saved, path, BUDGET)
    if saved.factors:
        plan = saved.plan(design)
        return _with_constraints(plan, [str(each) for each in all_constraints(factors or ())])
    return design if factors is None else gr.assign(design, factors)


def _with_constraints(old: gr.Plan | gr.Design, texts: list[str]) -> gr.Plan | gr.Design:
    """The same runs, with constraints that only new ones need meet."""
    if not texts:
        return old
    if not isinstance(old, gr.Plan):
        raise InvalidArgument("--constraint is in real units, so it needs a factor table.")
    return attrs.evolve(old.as_made(), constraints=(*old.constraints, *texts))
