"""A study as a value, and the pure steps from one state to the next."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, repeat
from typing import Any, Self, TypeAlias

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from graticule.algebra.project import project
from graticule.analysis import emulation
from graticule.analysis.emulation import Emulator, EmulatorChoice
from graticule.analysis.integrated_variance import IntegratedVariance
from graticule.analysis.likelihood import Tuning
from graticule.constructions.sequential.sequential_lhd import SequentialLHD, plan_of
from graticule.constructions.sequential.sfflhd import next_batch, planned_design
from graticule.core.arguments import instance, whole
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, HandsOutViews, Value, content, locked
from graticule.core.wording import UNNAMED
from graticule.factors.assignment import assign
from graticule.factors.kinds import Factor, as_factors
from graticule.study.outcomes import Outcome, as_number, by_name
from graticule.study.responses import Assessment, Response, as_names, as_values
from graticule.study.stopping_rules import StoppingRule, as_rules

Rows: TypeAlias = tuple[tuple[str | float, ...], ...]
"""A row of real values for each run."""


_HOPELESS_FAILURES = 8


def _as_failures(failures: Iterable[tuple[int, str]]) -> tuple[tuple[int, str], ...]:
    checked = {whole("a run id", run, 0): instance("a failure", why, str) for run, why in failures}
    return tuple(sorted(checked.items()))


@attrs.frozen(slots=False, repr=False, kw_only=True)
class Study(HandsOutViews, Value):
    """The runs of a study so far, and what came of them. `run` returns one; `start` begins one.

    Runs have ids from 0: first any that were made before the study, then the design's.

    Attributes
    ----------
    factors
        The model's inputs.
    earlier
        The inputs of each run that was made before the study, in real units.
    design
        The `SequentialLHD` of the study's own runs. With one factor it has a second, idle column.
    response_name, responses, history, tunings, emulator
        The fields of its first `Response`, which is often the only one. `of` selects any other,
        and `outputs` has the values of all.
    others
        Its other responses.
    failures
        A (run id, cause) pair for each run that has failed, in any of its responses.
    stop
        The stopping rules.
    ahead
        How many batches were begun early, after the one that the rules are next asked about.
    reason
        Why the study should stop, or None.
    """

    factors: tuple[Factor, ...] = attrs.field(converter=as_factors)
    earlier: Rows = ()
    design: SequentialLHD
    response_name: str = UNNAMED
    responses: Floats = attrs.field(converter=as_values, eq=content)
    history: tuple[Assessment, ...] = ()
    tunings: tuple[Tuning, ...] = ()
    emulator: Emulator | None = attrs.field(default=None, eq=False)
    others: tuple[Response, ...] = ()
    failures: tuple[tuple[int, str], ...] = attrs.field(default=(), converter=_as_failures)
    stop: tuple[StoppingRule, ...] = attrs.field(default=(), converter=as_rules)
    ahead: int = 0
    reason: str | None = None

    def __attrs_post_init__(self) -> None:
        plan_of(instance("design", self.design, SequentialLHD))
        if self.design.factors != max(len(self.factors), 2):
            raise InvalidArgument("the design must have a column for each factor.")
        if any(len(row) != len(self.factors) for row in self.earlier):
            raise InvalidArgument("each earlier run must have a value for each factor.")
        as_names(self.response_names)
        if any(v.shape != (self.runs,) or np.isinf(v).any() for v in self.outputs.values()):
            raise InvalidArgument("there must be one response for each run, finite or NaN.")
        if not self._incomplete.issuperset(self.failed):
            raise InvalidArgument("each failure must be of a run that has no response.")
        if whole("ahead", self.ahead, 0) >= self.batches:
            raise InvalidArgument("the batches begun early must be fewer than all the batches.")

    @property
    def runs(self) -> int:
        """The number of runs: earlier, pending and failed ones included."""
        return len(self.earlier) + self.design.runs

    @property
    def batches(self) -> int:
        """The number of batches, unfinished ones included."""
        return self.design.runs // self.design.batch_size

    @cached_property
    def points(self) -> Floats:
        """The runs in the unit cube, with the levels of discrete factors balanced by `assign`."""
        own = assign(project(self.design, range(len(self.factors))), self.factors).design.points
        if not self.earlier:
            return own
        columns = zip(self.factors, zip(*self.earlier, strict=True), strict=True)
        return locked(np.vstack([np.transpose([f.to_unit(list(v)) for f, v in columns]), own]))

    @cached_property
    def _inputs(self) -> dict[str, NDArray[Any]]:
        columns = {}
        for at, factor in enumerate(self.factors):
            values = np.array(factor.to_real(self.points[:, at]))
            values[: len(self.earlier)] = [row[at] for row in self.earlier]  # To the last digit.
            columns[factor.name] = locked(values)
        return columns

    @property
    def inputs(self) -> dict[str, NDArray[Any]]:
        """Each factor's value in every run, in real units."""
        return {name: values.view() for name, values in self._inputs.items()}

    def inputs_of(self, run: int) -> dict[str, Any]:
        """One run's inputs by name, as a model gets them."""
        return {name: values.item(self._known(run)) for name, values in self._inputs.items()}

    @property
    def response_names(self) -> tuple[str, ...]:
        """The names of its responses. One that was given no name is called "response"."""
        return self.response_name, *(each.name for each in self.others)

    @property
    def outputs(self) -> dict[str, Floats]:
        """Each response's value in every run: NaN where it is pending or has failed."""
        return {self.response_name: self.responses} | {e.name: e.values for e in self.others}

    @property
    def all_responses(self) -> tuple[Response, ...]:
        """The first response and the others, each with its history."""
        fields = self.response_name, self.responses, self.history, self.tunings, self.emulator
        return Response(*fields), *self.others

    def of(self, response: str) -> Self:
        """The study of one response alone, without rules, for its `history` or its `predict`."""
        chosen = self.all_responses[self.response_names.index(self._named(response))]
        failures = [(run, why) for run, why in self.failures if math.isnan(chosen.values[run])]
        return self._with([chosen], failures=failures, stop=())

    @property
    def failed(self) -> tuple[int, ...]:
        """The ids of the runs that have failed."""
        return tuple(run for run, _ in self.failures)

    @property
    def pending(self) -> tuple[int, ...]:
        """The ids of the runs that have not failed, and still lack a response."""
        return tuple(sorted(self._incomplete.difference(self.failed)))

    @property
    def can_be_named(self) -> bool:
        """Whether its response has neither a name nor a value yet, so that `named` may be used."""
        return self.response_names == (UNNAMED,) and len(self._incomplete) == self.runs

    def named(self, responses: str | Iterable[str]) -> Self:
        """The study with these responses. They are fixed once it has a name or a value."""
        if (names := as_names(responses)) == self.response_names:
            return self
        if not self.can_be_named:
            raise InvalidArgument(
                f"the study's responses are already fixed as {list(self.response_names)}, so they "
                f"cannot become {list(names)}. Name them when a study is started."
            )
        for factor in self.factors:
            if factor.name in names:
                raise InvalidArgument(f"{factor.name!r} cannot name both a factor and a response.")
        return self._with([Response(name, self.responses) for name in names])

    def told(self, results: Mapping[int, Any]) -> Self:
        """The study with more results, by run id. A text, or NaN, records a failure.

        A result for several responses is a list of them all, or a dictionary of any of them. A
        response may repeat itself, and a whole result replaces a failed one. An unknown id or
        name, or any other change to a response, is refused.
        """
        values = {name: column.copy() for name, column in self.outputs.items()}
        failures = dict(self.failures)
        for run, result in instance("results", results, Mapping).items():  # type: ignore[type-abstract]
            outcome = self.outcome_for(run, result)
            if isinstance(outcome, str):
                failures[run] = outcome
                continue
            causes = []
            for name, each in self._spread(outcome).items():
                if isinstance(each, str):
                    causes.append(f"{each}, for {name}" if self.others else each)
                else:
                    values[name][run] = each
            if causes:
                failures[run] = "; ".join(causes)
            elif not any(math.isnan(column[run]) for column in values.values()):
                failures.pop(run, None)
        before = self.all_responses
        after = [each.with_values(values[each.name], self.batches) for each in before]
        reason = self.reason if tuple(after) == before else None
        return self._with(after, failures=failures.items(), reason=reason)

    def outcome_for(self, run: int, result: object) -> Outcome:
        """What `told` would record for one run, unless it would refuse."""

        def taken(value: object) -> float | str:
            return value if isinstance(value, str) else as_number(value)

        outcome: Outcome
        if isinstance(result := by_name(result, self.response_names), Mapping):
            outcome = {self._named(name): taken(value) for name, value in result.items()}
        elif not isinstance(outcome := taken(result), str) and self.others:
            raise InvalidArgument(
                f"run {run} needs its results by name, {list(self.response_names)}, not {result!r}."
            )
        known = {name: column.item(self._known(run)) for name, column in self.outputs.items()}
        given = self._spread(outcome)
        is_whole = sum(isinstance(each, float) for each in given.values()) == len(known)
        if (is_whole and run in self.failed) or (
            isinstance(outcome, str) and run in self._incomplete
        ):
            return outcome
        for name, each in given.items():
            if not math.isnan(known[name]) and each != known[name]:
                shown = result[name] if isinstance(result, Mapping) else result
                raise InvalidArgument(
                    f"run {run} already has the {name} {known[name]!r}, which conflicts with "
                    f"{shown!r:.60}."
                )
        return outcome

    def assessed(self, emulator: EmulatorChoice = "gp") -> Self:
        """The study with ``emulator`` fitted to each response, and its error in the history.

        Nothing is fitted while runs are pending, or to fewer than two values.
        """
        return self._assessed(emulator, ())

    def decided(self) -> Self:
        """The study with its `reason`: that of the first rule to say stop once none is pending."""
        return self._with(reason=None if self.pending else self._first_reason())

    def with_next_batch(self) -> Self:
        """The study with another batch pending, whatever its rules say."""
        design, blank = next_batch(self.design), np.full(self.design.batch_size, np.nan)
        longer = [attrs.evolve(e, values=np.append(e.values, blank)) for e in self.all_responses]
        return self._with(longer, design=design, reason=None)

    def predict(self, runs: Mapping[str, ArrayLike]) -> Floats:
        """The emulator's prediction at inputs in real units: a value or a list for each factor."""
        if self.others:
            raise InvalidArgument(
                f"say which response to predict, as in of({self.response_name!r}).predict(...)."
            )
        if self.emulator is None:
            raise InvalidArgument("this study has no fitted emulator: assessed() fits one.")
        if missing := [factor.name for factor in self.factors if factor.name not in runs]:
            raise InvalidArgument(f"predict needs a value for {', '.join(missing)}.")
        columns = [factor.to_unit(runs[factor.name]).ravel() for factor in self.factors]
        if len({len(column) for column in columns} - {1}) > 1:
            raise InvalidArgument("predict needs equally many values for each factor, or one.")
        points = np.column_stack(np.broadcast_arrays(*columns))
        return np.asarray(self.emulator.predict(emulation.features_of(self.factors, points)))

    @property
    def _runs_in_turn(self) -> int:
        """The number of runs without the batches that were begun early."""
        return self.runs - self.ahead * self.design.batch_size

    def _assessed(self, emulator: EmulatorChoice, variances: Sequence[IntegratedVariance]) -> Self:
        """As `assessed`, going on from what ``variances`` remember of the first responses."""
        emulation.check_emulator(emulator)
        if emulator is None or self.pending:
            return self
        settings = emulator, self.factors, self.points, self.batches
        remembered = chain((variance.of for variance in variances), repeat(None))
        pairs = zip(self.all_responses, remembered, strict=False)
        with emulation.threads_for(emulator):
            return self._with([each.assessed(*settings, variance) for each, variance in pairs])

    def _in_turn(self) -> Self:
        """The study as it would be had no batch been begun early."""
        if not self.ahead:
            return self
        runs, batches = self._runs_in_turn, self.batches - self.ahead
        points = self.design.points[: runs - len(self.earlier)]
        return self._with(
            [
                Response(each.name, each.values[:runs], each.before(batches + 1), each.tunings)
                for each in self.all_responses
            ],
            design=planned_design(plan_of(self.design), points, self.design.recipe),
            failures=[(run, why) for run, why in self.failures if run < runs],
            ahead=0,
        )

    def _with(self, responses: Sequence[Response] = (), **changes: Any) -> Self:
        """A changed copy, which need not work out the same inputs again."""
        if responses:
            first, *others = responses
            changes |= {"response_name": first.name, "responses": first.values}
            changes |= {name: getattr(first, name) for name in ("history", "tunings", "emulator")}
            changes["others"] = tuple(others)
        changed = attrs.evolve(self, **changes)
        if changed.design is self.design:
            vars(changed).update(
                {k: v for k, v in vars(self).items() if k in ("points", "_inputs")}
            )
        return changed

    @cached_property
    def _incomplete(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.isnan([*self.outputs.values()]).any(axis=0)).tolist())

    def _spread(self, outcome: Outcome) -> dict[str, float | str]:
        return outcome if isinstance(outcome, dict) else dict.fromkeys(self.response_names, outcome)

    def _named(self, response: str) -> str:
        if response not in self.response_names:
            raise InvalidArgument(
                f"the study has no response {response!r:.60}, only {list(self.response_names)}. "
                "Name them when it is started, with responses= or --response."
            )
        return response

    def _known(self, run: int) -> int:
        if whole("a run id", run, minimum=0) >= self.runs:
            raise InvalidArgument(
                f"there is no run {run}: the ids so far are 0 to {self.runs - 1}."
            )
        return run

    def _first_reason(self) -> str | None:
        last = max(self.design.batch_size, _HOPELESS_FAILURES)
        if self.failed[-last:] == tuple(range(self.runs - last, self.runs)):
            return f"the last {last} runs all failed; the latest {self.failures[-1][1]}"
        for rule in self.stop:
            if verdict := rule(self):
                name = getattr(rule, "__name__", type(rule).__name__)
                return verdict if isinstance(verdict, str) else f"the rule {name} said to stop"
        return None

    def __repr__(self) -> str:
        counts = {"pending": len(self.pending), "failed": len(self.failures)}
        notes = [f"responses {', '.join(self.response_names)}"] if self.others else []
        notes += [f"{count} {what}" for what, count in counts.items() if count]
        notes += [f"stopped: {self.reason}"] if self.reason else []
        size = f"{self.design.runs} runs in batches of {self.design.batch_size}"
        size += f", after {len(self.earlier)} made earlier" if self.earlier else ""
        return f"<Study: {'; '.join([size, *notes])}>"
