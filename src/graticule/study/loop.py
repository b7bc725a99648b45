"""The side effects of a study: call the model, save each result as it arrives, and loop."""

import math
import sys
import warnings
from collections import deque
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing, suppress
from functools import partial

from graticule.analysis.emulation import EmulatorChoice, check_emulator
from graticule.core.arguments import as_flag, instance, whole
from graticule.core.errors import GraticuleError, InvalidArgument
from graticule.study.executors import workers_for
from graticule.study.outcomes import Outcome, Simulator, as_number, evaluate
from graticule.study.progress import advanced, begun_for, check_can_finish, is_due, variances_for
from graticule.study.state import Study
from graticule.study.storage import StudyFile
from graticule.study.workers import Workers

_MAX_WORKERS = 2**16


class Runner:
    """Takes a study to its end, holding its latest state so that no error can lose a result."""

    _study: Study
    _file: StudyFile | None

    def __init__(
        self,
        model: Simulator,
        emulator: EmulatorChoice,
        executor: Executor | None,
        workers: int | None,
        time_limit: float | None,
        retry: bool,
    ) -> None:
        if not callable(model):
            raise InvalidArgument(f"model must be a function of one run, not {model!r:.60}.")
        if executor is not None:
            instance(
                "executor", executor, Executor, "For a Dask client, pass client.get_executor()."
            )
        check_emulator(emulator)
        self._model, self._emulator, self._executor = model, emulator, executor
        self._count, self._time_limit = as_workers(workers), _as_time_limit(time_limit)
        self._retry = as_flag("retry", retry)
        self._ignored: set[str] = set()

    def finish(self, study: Study, file: StudyFile | None = None) -> Study:
        """Run batches until there is a reason to stop."""
        self._study, self._file = study, file
        evaluation = partial(evaluate, self._model, study.response_names)
        try:
            check_can_finish(study, self._emulator)
            workers = workers_for(evaluation, self._executor, self._count, self._time_limit)
            with closing(workers):
                try:
                    self._loop(workers)
                except BaseException:
                    self._salvage(workers)
                    raise
        except BaseException as error:
            vars(error)["study"] = self._study
            error.add_note("The study so far is this error's attribute 'study'.")
            raise
        return self._study

    def _loop(self, workers: Workers) -> None:
        self._keep(study := begun_for(self._study, self._emulator, self._count))
        queue = deque(sorted(study.pending + (study.failed if self._retry else ())))
        variances = variances_for(study, self._emulator)
        while True:
            while queue and len(workers.under_way) + len(workers.arrived) < workers.capacity:
                workers.start(run := queue.popleft(), self._study.inputs_of(run))
            if is_due(self._study, [*queue, *workers.under_way, *workers.arrived]):
                runs = self._study.runs
                self._keep(advanced(self._study, self._emulator, self._count, variances=variances))
                if self._study.reason:
                    return
                queue.extend(range(runs, self._study.runs))
            else:
                workers.wait()
                self._take_arrivals(workers)

    def _keep(self, study: Study) -> None:
        self._study = study
        if self._file is not None:
            self._file.write(study)

    def _take_arrivals(self, workers: Workers) -> None:
        """Keep the outcomes that have arrived, and then raise any error that came instead."""
        arrived = dict(workers.arrived)
        errors = [each for each in arrived.values() if isinstance(each, BaseException)]
        outcomes = {run: it for run, it in arrived.items() if not isinstance(it, BaseException)}
        if outcomes:
            self._keep(_with_outcomes(self._study, outcomes))
        workers.arrived.clear()
        if errors:
            raise errors[0]
        if self._study.can_be_named:
            return
        named = {name for each in outcomes.values() if isinstance(each, dict) for name in each}
        if ignored := named - {*self._study.response_names, *self._study.inputs, *self._ignored}:
            self._ignored |= ignored
            warnings.warn(
                f"the model gives {sorted(ignored)} too, but the study keeps only "
                f"{list(self._study.response_names)}.",
                stacklevel=5,
            )

    def _salvage(self, workers: Workers) -> None:
        """After an error or an interrupt, wait for the runs under way, and keep their responses."""
        workers.drop_queued()
        if workers.under_way and sys.stderr is not None:
            with suppress(OSError):
                print("Waiting for the runs under way. Ctrl-C abandons them.", file=sys.stderr)
        while True:
            # A run that fails now may have been hit by the same Ctrl-C, so it stays pending.
            arrived = workers.arrived.items()
            responses = {run: each for run, each in arrived if isinstance(each, float | dict)}
            with suppress(GraticuleError):  # If the file cannot be written, the error has them.
                self._keep(_with_outcomes(self._study, responses))
            workers.arrived.clear()
            if not workers.under_way:
                return
            workers.wait()


def as_workers(workers: int | None) -> int | None:
    """A number of workers, if one is given."""
    if workers is not None and whole("workers", workers) > _MAX_WORKERS:
        raise InvalidArgument(f"workers must be at most {_MAX_WORKERS:,}, not {workers:,}.")
    return None if workers is None else int(workers)


def _as_time_limit(time_limit: float | None) -> float:
    if time_limit is None or time_limit == math.inf:
        return math.inf
    if isinstance(seconds := as_number(time_limit), str) or seconds <= 0:
        raise InvalidArgument(
            f"the time limit must be a positive number of seconds, not {time_limit!r:.60}."
        )
    return seconds


def _with_outcomes(study: Study, outcomes: Mapping[int, Outcome]) -> Study:
    """The study with what its model gave. Nothing is refused, since the runs are already spent."""
    for outcome in outcomes.values():
        if isinstance(outcome, dict) and study.can_be_named:
            names = [name for name in outcome if name not in study.inputs]
            if any(isinstance(outcome[name], float) for name in names):
                with suppress(InvalidArgument):  # They are no names, so the run fails below.
                    study = study.named(names)
    return study.told({run: _as_told(study, run, each) for run, each in outcomes.items()})


def _as_told(study: Study, run: int, outcome: Outcome) -> Outcome:
    """An outcome that settles its run, and conflicts with no response that the run has."""
    names = study.response_names
    if isinstance(outcome, float) and study.others:
        return f"gave one number in place of {list(names)}"
    if not isinstance(outcome, dict):
        return outcome
    absent = f"gave only {list(outcome)!r:.80}"
    if study.can_be_named:  # None of them was a number, so they did not name its responses.
        absent = next((f"{k!r} {v}" for k, v in outcome.items() if isinstance(v, str)), absent)
    results = {name: outcome.get(name, absent) for name in names}
    if run in study.failed and all(isinstance(each, float) for each in results.values()):
        return results
    return {name: results[name] for name, known in study.outputs.items() if math.isnan(known[run])}
