"""``graticule study``: run any simulator, or hand out batches as CSV and take results back."""

import json
import math
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import graticule as gr
from graticule.cli.console import emit, say
from graticule.cli.options import Decimal, Encoding, Force, Json, Seed, SheetName, flag, option
from graticule.core.errors import InvalidArgument, Unavailable

if TYPE_CHECKING:
    from graticule.study.state import Study

STOPPED = 1
_LOCK_WAIT = 60.0

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)

_Study = Annotated[str, typer.Argument(metavar="STUDY", help="The study's file.")]
_Workers = Annotated[
    int | None, option("N", "Runs to keep under way. Past a batch, later ones are begun early.")
]


@app.callback()
def study() -> None:
    """Run a simulator batch by batch until a rule says stop.

    \b
    Example:
      graticule study start study.json --factors factors.csv --budget 200
      graticule study run study.json --workers 4 -- my-simulator {speed} {angle}

    \b
    Or make the runs yourself:
      while graticule study next study.json > batch.csv; do
        my-simulator batch.csv > results.csv || break
        graticule study tell study.json results.csv || break
      done
    """  # noqa: D301


@app.command()
def start(
    path: _Study,
    factors: Annotated[str, option("N|TABLE", "A number of factors, or a table of them.")],
    response: Annotated[list[str] | None, option("NAME", "A response; repeat for several.")] = None,
    earlier: Annotated[str | None, option("TABLE", "Runs already made, with responses.")] = None,
    batch_size: Annotated[int | None, option("N", "Runs in a batch; 8 or more by default.")] = None,
    growth: Annotated[int | None, option("A", "How many times finer a full grid gets.")] = None,
    stop: Annotated[
        Literal["rimse", "leave-one-out", "budget"],
        option("RULE", "Stop on a plateau in rimse (the default) or leave-one-out, or on budget."),
    ] = "rimse",
    stop_on: Annotated[
        list[str] | None, option("NAME", "Stop on this response's plateau, not on that of all.")
    ] = None,
    improvement: Annotated[float, option("SHARE", "A plateau gains under this; 0.05.")] = 0.05,
    window: Annotated[int, option("N", "A plateau lasts this many batches; 5.")] = 5,
    budget: Annotated[int | None, option("RUNS", "Never go past this many runs.")] = None,
    seed: Seed = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
    force: Force = False,
) -> None:
    """Begin a study, with its first batch pending.

    \b
    Example:
      graticule study start study.json --factors factors.csv --batch-size 8 --budget 200
    """  # noqa: D301
    from graticule.cli.building import factors_option, with_flags
    from graticule.study.earlier import earlier_runs
    from graticule.study.progress import check_can_finish
    from graticule.study.result_tables import check_names
    from graticule.study.stopping_rules import StoppingRule

    rules: list[StoppingRule] = [] if budget is None else [gr.study.Budget(budget)]
    if stop != "budget":
        plateau = gr.study.RimsePlateau if stop == "rimse" else gr.study.LeaveOneOutPlateau
        watched: list[str | None] = [*stop_on] if stop_on else [None]
        rules[:0] = [plateau(improvement, window=window, response=name) for name in watched]
    elif stop_on:
        raise InvalidArgument("--stop-on is for a plateau, and --stop budget has none.")
    elif budget is None:
        raise InvalidArgument("--stop budget needs --budget RUNS.")
    reading = {"encoding": encoding, "decimal": decimal, "sheet": sheet}
    count, table = factors_option(factors, {} if earlier and factors.isdigit() else reading)
    listed = table or [gr.Continuous(f"x{column}", 0, 1) for column in range(count or 0)]
    names, columns = list(dict.fromkeys(response)) if response else None, None
    if earlier is not None:
        made = earlier_runs(earlier, listed, names, **reading | ({"sheet": None} if table else {}))
        names, columns = list(made.outputs), made.columns(listed)
    try:
        begun = gr.study.start(
            listed,
            responses=names,
            earlier=columns,
            batch_size=batch_size,
            growth=growth,
            stop=rules,
            rng=seed,
        )
    except Unavailable as error:
        raise InvalidArgument(with_flags(error)) from None
    check_names(begun)
    check_can_finish(begun, _emulator_for(begun))
    gr.study.save(begun, path, overwrite=force)
    after = f", after {len(begun.earlier)} made earlier" if begun.earlier else ""
    varied = f"{len(listed)} factor{'s' * (len(listed) != 1)}"
    say(f"started {path}: {varied}, in batches of {begun.design.runs} runs{after}")


@app.command()
def run(
    path: _Study,
    command: Annotated[list[str], typer.Argument(metavar="-- COMMAND...", help="The simulator.")],
    workers: _Workers = None,
    time_limit: Annotated[
        float | None, option("SECONDS", "Kill a run that takes longer, and record its failure.")
    ] = None,
    retry: Annotated[bool, flag("--retry", "Make the failed runs again first.")] = False,
) -> None:
    """Run a command for each run, saving each result, until a rule says stop.

    In the command, {name} becomes that factor's value; the inputs also come on stdin, as JSON. The
    last line that it prints is the result: a number for each response, or a JSON object of them.

    \b
    Example:
      graticule study run study.json --workers 4 --time-limit 600 -- ./simulate {speed} {angle}
    """  # noqa: D301
    from graticule.study.programs import Program

    state = gr.study.resume(
        Program(tuple(command)),
        path,
        emulator=_emulator_for(gr.study.load(path)),
        workers=1 if workers is None else workers,
        time_limit=time_limit,
        retry=retry,
    )
    say(f"{_advice(state)}\n{_counts(state)}")


@app.command("next")
def hand_out(
    path: _Study,
    retry: Annotated[bool, flag("--retry", "Hand out the failed runs again.")] = False,
    anyway: Annotated[bool, flag("--anyway", "Add a batch although a rule says stop.")] = False,
    workers: _Workers = None,
) -> None:
    """Print the runs to make next, as CSV.

    These are the pending runs, or else a new batch, so asking twice is harmless. Once the study
    should stop, it prints no table and exits with 1.

    \b
    Example:
      graticule study next study.json > batch.csv
    """  # noqa: D301
    from graticule.study.loop import as_workers
    from graticule.study.progress import advanced, begun_for, is_due
    from graticule.study.result_tables import runs_csv
    from graticule.study.storage import StudyFile

    with StudyFile(path, wait=_LOCK_WAIT) as file:
        saved = file.read()
        again, emulator = saved.failed if retry else (), _emulator_for(saved)
        state = begun_for(saved, emulator, as_workers(workers))
        while not state.reason and is_due(state, state.pending + again):
            state = advanced(state, emulator, workers, refit=False)
        if anyway and not state.pending + again:
            state = state.with_next_batch()
        if state is not saved:
            file.write(state)
    if not (runs := sorted(state.pending + again)):
        say(f"stop: {state.reason}. --anyway adds another batch.")
        raise typer.Exit(STOPPED)
    emit(runs_csv(state, runs))


@app.command()
def tell(
    path: _Study,
    results: Annotated[
        str, typer.Argument(metavar="RESULTS", help="A table of run and response; - for stdin.")
    ],
    response: Annotated[
        list[str] | None, option("NAME", "A column of responses; repeat for several.")
    ] = None,
    encoding: Encoding = None,
    decimal: Decimal = None,
    sheet: SheetName = None,
) -> None:
    """Take results back by run id, in any order and in parts.

    An empty response is passed over; NaN or "failed" records a failure. If any id is unknown or
    conflicts with a saved response, nothing is taken.

    \b
    Example:
      graticule study tell study.json results.csv --response flow
    """  # noqa: D301
    from graticule.files.reading.sheets import RUN_NAMES, read_sheet
    from graticule.study.result_tables import RESPONSE_NAMES, told_from
    from graticule.study.storage import StudyFile

    # The table is read before the lock is taken, since a pipe may be slow to fill.
    saved = gr.study.load(path)
    names = [*(factor.name for factor in saved.factors), *saved.response_names]
    table = read_sheet(
        "/dev/stdin" if results == "-" else results,
        expected=[*RUN_NAMES, *(response or RESPONSE_NAMES), *names],
        encoding=encoding,
        decimal=decimal,
        sheet=sheet,
    )
    for note in table.notes:
        say(f"note: {note}")
    with StudyFile(path, wait=_LOCK_WAIT) as file:
        before = file.read()
        # The results are made safe before any emulator is fitted to them.
        file.write(state := told_from(before, table, response or ()))
        file.write(state := _reviewed(state))
    say(f"saved {_responses(state) - _responses(before)} new response(s); {_advice(state)}")


@app.command()
def status(path: _Study, as_json: Json = False) -> None:
    """Say whether to stop, with the counts of runs and the history of errors.

    \b
    Example:
      graticule study status study.json --json
    """  # noqa: D301
    state = _reviewed(gr.study.load(path))
    if as_json:
        report = {"stop": state.reason is not None, "reason": state.reason, "runs": state.runs}
        report |= {"batches": state.batches, "finished": _finished(state)}
        lists = {"pending": state.pending, "failed": state.failed}
        histories = {
            each.name: [assessment._asdict() for assessment in each.history]
            for each in state.all_responses
        }
        errors = {"history": histories[state.response_name], "histories": histories}
        emit(json.dumps({**report, **lists, **errors}, indent=2) + "\n")
        return
    lines = [_advice(state), _counts(state)]
    for response in state.all_responses:
        if response.history:
            lines += [f"{response.name}:"] * bool(state.others)
            lines.append("batches    runs       RIMSE  leave-one-out")
        for batches, runs, rimse, leave_one_out in response.history:
            shown = "" if rimse is None else f"{rimse:.4g}"
            lines.append(f"{batches:7} {runs:7} {shown:>11} {leave_one_out:14.4g}")
    emit("\n".join(lines) + "\n")


@app.command()
def results(path: _Study) -> None:
    """Print every run with its inputs, its responses and the cause of any failure, as CSV.

    \b
    Example:
      graticule study results study.json > all-runs.csv
    """  # noqa: D301
    from graticule.study.result_tables import runs_csv

    state = gr.study.load(path)
    emit(runs_csv(state, range(state.runs), failures=True))


def _emulator_for(state: "Study") -> Literal["gp"] | None:
    """An emulator is fitted only if a rule is waiting for one."""
    from graticule.study.stopping_rules import Plateau

    return "gp" if any(isinstance(rule, Plateau) for rule in state.stop) else None


def _reviewed(state: "Study") -> "Study":
    """The study with its verdict, once no run is pending."""
    from graticule.study.progress import advanced, reviewed

    while state.ahead and not state.pending:
        state = advanced(state, _emulator_for(state), refit=False)
    return state if state.reason else reviewed(state, _emulator_for(state), refit=False)


def _responses(state: "Study") -> int:
    return sum(math.isfinite(value) for values in state.outputs.values() for value in values)


def _counts(state: "Study") -> str:
    earlier = f"{len(state.earlier)} earlier runs and " if state.earlier else ""
    return (
        f"{earlier}{state.design.runs} runs in batches of {state.design.batch_size}: "
        f"{_finished(state)} finished, {len(state.failed)} failed, {len(state.pending)} pending"
    )


def _finished(state: "Study") -> int:
    return state.runs - len(state.pending) - len(state.failed)


def _advice(state: "Study") -> str:
    if state.pending:
        return f"wait: {len(state.pending)} run(s) pending"
    return f"stop: {state.reason}" if state.reason else "continue: no rule says stop"
