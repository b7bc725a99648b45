"""Whether a study can finish, asked before any run, and whether it goes on, after each batch."""

import math
import warnings
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from graticule.analysis import emulation
from graticule.analysis.emulation import Emulator, EmulatorChoice
from graticule.analysis.integrated_variance import IntegratedVariance
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.study.state import Study
from graticule.study.stopping_rules import NO_RIMSE, Budget, Plateau, RimsePlateau

_REMEMBERED_RESPONSES = 8
"""For how many responses the RIMSE is updated and not found afresh. Each takes 32 kB a run."""

_TRIAL_RANGES = ((0.1, 0.9), (1e6, 9e6), (-9, -1))
"""Made-up responses, of several sizes in case an emulator takes their logit or logarithm."""


def check_rules(study: Study) -> None:
    """Refuse a rule about a response that the study does not have."""
    for rule in study.stop:
        if isinstance(rule, Plateau) and rule.response is not None:
            study.of(rule.response)


def check_can_finish(study: Study, emulator: EmulatorChoice) -> None:
    """Refuse, before any run is made, a study that its rules or its emulator could not finish."""
    if not study.stop:
        raise InvalidArgument(
            "the study needs a stopping rule: pass stop=. A file does not keep the rules "
            "if any of them is your own."
        )
    check_rules(study)
    if emulator is None:
        if any(isinstance(rule, Plateau) for rule in study.stop):
            raise InvalidArgument(
                "a plateau rule needs an emulator. Without one, stop on a Budget."
            )
    elif isinstance(emulator, str):
        if not study.reason and (runs := _fewest_runs(study)) > _limit(study):
            raise TooLarge(
                f"this study cannot stop before {runs:,} runs, but {_limit_in_words(study)}. Use "
                "fewer runs, another emulator, or a budget alone: emulator=None, or --stop budget."
            )
    elif study.pending:
        _rehearse(study, emulator)


def variances_for(study: Study, emulator: EmulatorChoice) -> list[IntegratedVariance]:
    """What saves the default emulator time, if it is passed to `advanced` after every batch."""
    if not isinstance(emulator, str):
        return []
    points = emulation.integration_points(study.factors)
    return [IntegratedVariance(points) for _ in range(_REMEMBERED_RESPONSES)]


def reviewed(
    study: Study,
    emulator: EmulatorChoice,
    *,
    refit: bool = True,
    variances: Sequence[IntegratedVariance] = (),
) -> Study:
    """The study assessed and decided. It stops too where the default emulator could not go on.

    Without ``refit``, a batch that is in the history already is not assessed again.
    """
    limit = _limit(study) if isinstance(emulator, str) else math.inf
    assessed = all(each.history != each.before(study.batches) for each in study.all_responses)
    if study.runs <= limit and (refit or not assessed):
        study = study._assessed(emulator, variances)
    study = study.decided()
    if study.reason or study.pending or study.runs + study.design.batch_size <= limit:
        return study
    return attrs.evolve(study, reason=_limit_in_words(study))


def is_due(study: Study, unfinished: Iterable[int]) -> bool:
    """Whether none of these runs is in the batch that the stopping rules will judge next."""
    return min(unfinished, default=math.inf) >= study._runs_in_turn


def advanced(
    study: Study,
    emulator: EmulatorChoice,
    workers: int | None = None,
    *,
    refit: bool = True,
    variances: Sequence[IntegratedVariance] = (),
) -> Study:
    """The study once its rules have been asked about the next batch in turn, which has ended.

    The rules see no later batch. If they say go on, as many batches are begun as ``workers``
    can use. If they say stop, none is, and the study ends unless later ones were begun already.
    So the result does not depend on the order in which runs end.
    """
    turn = reviewed(study._in_turn(), emulator, refit=refit, variances=variances)
    if not study.ahead:
        return turn if turn.reason else _widened(turn.with_next_batch(), emulator, workers)
    responses = [
        attrs.evolve(assessed, values=each.values, emulator=None)
        for each, assessed in zip(study.all_responses, turn.all_responses, strict=True)
    ]
    study = study._with(responses, ahead=study.ahead - 1, reason=None)
    return study if turn.reason else _widened(study, emulator, workers)


def begun_for(study: Study, emulator: EmulatorChoice, workers: int | None) -> Study:
    """The study with batches for all the workers, if its rules have yet to be asked anything."""
    is_new = study.batches - study.ahead == 1 and not is_due(study, study.pending)
    return _widened(study, emulator, workers) if is_new else study


def _widened(study: Study, emulator: EmulatorChoice, workers: int | None) -> Study:
    """With enough batches begun early to occupy every worker while one batch's last run ends."""
    size = study.design.batch_size
    wanted = math.ceil(workers / size) if workers and workers > size else 0
    limits = [rule.runs for rule in study.stop if isinstance(rule, Budget)]
    limits += [_limit(study)] if isinstance(emulator, str) else []
    while study.ahead < wanted and all(study.runs + size <= limit for limit in limits):
        study = study.with_next_batch()._with(ahead=study.ahead + 1)
    return study


def _limit(study: Study) -> int:
    return emulation.most_runs(emulation.feature_count(study.factors))


def _limit_in_words(study: Study) -> str:
    features = emulation.feature_count(study.factors)
    return f"the default emulator takes at most {_limit(study):,} runs of {features:,} features"


def _fewest_runs(study: Study) -> int:
    """The runs that the study will have when the first of its rules can say stop."""
    size = study.design.batch_size

    def batches_to_go(rule: object) -> int:
        if isinstance(rule, Budget):
            return (rule.runs - study.runs) // size
        if isinstance(rule, Plateau):
            return rule.window - sum(each.batches < study.batches for each in study.history)
        return 0

    return study.runs + size * max(0, min(map(batches_to_go, study.stop)))


def _rehearse(study: Study, emulator: Emulator) -> None:
    """Try what `Study.assessed` will ask of the emulator, on made-up responses."""
    features = emulation.features_of(study.factors, study.points)
    shares = np.random.default_rng(0).random(len(features))
    errors: list[Exception] = []
    for low, high in _TRIAL_RANGES:
        try:
            with warnings.catch_warnings(action="ignore"):
                fit = emulation.fitted(emulator, features[1:], low + (high - low) * shares[1:])
                np.reshape(fit.predict(features[:1]), 1)
                rimse = emulation.rimse(fit, study.factors)
        except Exception as error:
            errors.append(error)
            continue
        if rimse is None and any(isinstance(rule, RimsePlateau) for rule in study.stop):
            raise InvalidArgument(NO_RIMSE)
        return
    raise InvalidArgument(
        f"the emulator failed in a trial on {len(features) - 1} runs with made-up responses, so no "
        f"run was made. It raised {type(errors[0]).__name__}: {errors[0]!s:.300}"
    ) from errors[0]
