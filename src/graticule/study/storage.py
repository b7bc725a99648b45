"""The study file: versioned JSON, replaced atomically, and changed by one process at a time."""

import hashlib
import json
import math
from collections.abc import Callable
from typing import Any, Self

import attrs

from graticule.analysis.emulation import feature_count
from graticule.analysis.likelihood import Tuning
from graticule.constructions.sequential.continuation import SequentialPlan
from graticule.constructions.sequential.sequential_lhd import SequentialLHD, plan_of
from graticule.constructions.sequential.sfflhd import planned_design
from graticule.core.arguments import check_size, instance, whole
from graticule.core.errors import BadFile, InvalidArgument
from graticule.core.wording import UNNAMED
from graticule.extras import needs_extra
from graticule.factors.kinds import Factor, as_factors, as_real
from graticule.files.atomic import PathLike, check_writable, is_stream, write_atomically
from graticule.files.decoding import read_bytes
from graticule.files.saved.codec import decode, encode
from graticule.files.saved.json_format import damage_in, is_json
from graticule.study.earlier import real_values
from graticule.study.responses import Assessment, Response
from graticule.study.state import Study
from graticule.study.stopping_rules import Budget, LeaveOneOutPlateau, RimsePlateau, StoppingRule

FORMAT = "graticule-study"
VERSION = 2

_RULES: dict[str, Callable[..., StoppingRule]] = {
    rule.__name__: rule for rule in (Budget, LeaveOneOutPlateau, RimsePlateau)
}
_COMMON_ENTRIES = {"format", "version", "factors", "plan", "recipe", "digest", "responses"}
_ENTRIES = {
    1: _COMMON_ENTRIES | {"failures", "stop", "reason", "history"},
    2: _COMMON_ENTRIES | {"failures", "stop", "reason", "earlier", "ahead"},
}


class StudyInUse(BadFile):
    """Another process holds a study's file."""


class StudyFile:
    """A study's file, held against other writers for the length of a ``with`` block.

    The lock is the operating system's, on an empty file beside it, so it ends with its process.
    """

    def __init__(self, path: PathLike, *, may_be_new: bool = False, wait: float = 1.0) -> None:
        with needs_extra("study"):
            from filelock import FileLock

        if is_stream(path):
            raise BadFile(f"cannot keep a study in {path}: it is not a regular file.")
        self._path, self._target = path, check_writable(path, overwrite=True)
        if not may_be_new and not self.exists():
            raise BadFile(f"there is no study at {path}.")
        self._lock = FileLock(f"{self._target}.lock", timeout=wait)
        self._digested: tuple[SequentialLHD | None, str] = None, ""

    def __enter__(self) -> Self:
        try:
            self._lock.acquire()
        except TimeoutError:
            raise StudyInUse(
                f"{self._path} is in use by another process. Try again when that has ended."
            ) from None
        except OSError as error:
            raise BadFile(f"cannot lock {self._path}: {error.strerror}.") from None
        return self

    def __exit__(self, *error: object) -> None:
        self._lock.release()

    def exists(self) -> bool:
        """Whether anything is saved there yet."""
        return self._target.exists()

    def read(self) -> Study:
        """The saved study."""
        return load(self._path)

    def write(self, study: Study, *, overwrite: bool = True) -> None:
        """Replace the saved study."""
        if self._digested[0] is not study.design:
            self._digested = study.design, _digest(study)
        content = f"{json.dumps(_encoded(study, self._digested[1]))}\n".encode()
        # By its full name, in case a model changes the working folder.
        write_atomically(self._target, content, overwrite=overwrite)


def save(study: Study, path: PathLike, *, overwrite: bool = False) -> None:
    """Write a study without its emulator. Its rules are kept if all are the library's own.

    Parameters
    ----------
    study
        The study, finished or not.
    path
        The JSON file, which is written whole or not at all.
    overwrite
        Whether a file that is there may be replaced.

    Returns
    -------
    None
        The file is the only result, apart from an empty lock file beside it.

    Raises
    ------
    BadFile
        If the file exists already, or cannot be written.
    StudyInUse
        If another process is changing the file.

    See Also
    --------
    load : Reads it back.
    run : With a ``path``, saves each result as it arrives.

    References
    ----------
    The manual, "Studies: Failures, kills and resuming" (docs/studies.md).

    Examples
    --------
    >>> import graticule as gr
    >>> study = gr.study.start({"x": (0, 1), "y": (5, 9)}).told({3: 0.25})
    >>> gr.study.save(study, "study.json")
    >>> gr.study.load("study.json") == study
    True
    """
    instance("study", study, Study)
    with StudyFile(path, may_be_new=True) as file:
        file.write(study, overwrite=overwrite)


def load(path: PathLike) -> Study:
    """Read a saved study, which may be running. `Study.assessed` fits an emulator to it.

    Parameters
    ----------
    path
        A file from `save`, or from `run` with a ``path``.

    Returns
    -------
    Study
        As it was when last saved, without an emulator.

    Raises
    ------
    BadFile
        If the file is missing, damaged, not a study, or of a newer format.

    See Also
    --------
    save : Writes it.
    resume : Goes on with it.

    References
    ----------
    The manual, "Studies: Failures, kills and resuming" (docs/studies.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.study.save(gr.study.start({"x": (0, 1), "y": (5, 9)}), "study.json")
    >>> gr.study.load("study.json")
    <Study: 8 runs in batches of 8; 8 pending>
    """
    data = read_bytes(path)
    with damage_in(path):
        content = json.loads(data) if is_json(data) else None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise BadFile(f"{path} is not a study that graticule saved.")
        if (version := whole("version", content.get("version"))) > VERSION:
            raise BadFile(
                f"{path} has format version {version}, which is newer than this graticule's "
                f"({VERSION}). Upgrade graticule to read it."
            )
        if odd := content.keys() ^ _ENTRIES[version]:
            raise InvalidArgument(f"its entry {min(odd)!r:.40} is missing or unknown.")
        return _decoded(_from_version_1(content) if version == 1 else content)


def _from_version_1(content: dict[str, Any]) -> dict[str, Any]:
    """Version 1 had one response, without a name, and only the design's runs, batch by batch."""
    values, history = content["responses"], content["history"]
    response = {"name": UNNAMED, "values": values, "history": history, "tunings": []}
    return content | {"responses": [response], "earlier": [], "ahead": 0}


def _encoded(study: Study, digest: str) -> dict[str, Any]:
    # The runs follow from the plan, so the file stays small enough to write after every result.
    plan = plan_of(study.design)
    rules: tuple[Any, ...] = study.stop
    return {
        "format": FORMAT,
        "version": VERSION,
        "factors": encode(study.factors),
        "plan": attrs.asdict(plan) | {"symbols": plan.symbols.tolist()},
        "recipe": study.design.recipe,
        "digest": digest,
        "earlier": study.earlier,
        "responses": [
            {
                "name": response.name,
                "values": [None if math.isnan(x) else x for x in response.values.tolist()],
                "history": [assessment._asdict() for assessment in response.history],
                "tunings": [tuning._asdict() for tuning in response.tunings],
            }
            for response in study.all_responses
        ],
        "failures": study.failures,
        "stop": [{"rule": type(rule).__name__} | attrs.asdict(rule) for rule in rules]
        if all(type(rule) in _RULES.values() for rule in rules)
        else [],
        "ahead": study.ahead,
        "reason": study.reason,
    }


def _decoded(content: dict[str, Any]) -> Study:
    plan = SequentialPlan(**content["plan"])
    factors = as_factors(decode(content["factors"]))
    responses = [_response(factors, **entry) for entry in content["responses"]]
    columns = list(zip(*content["earlier"], strict=True)) or [()] * len(factors)
    earlier = [real_values(*pair) for pair in zip(factors, columns, strict=True)]
    runs = len(responses[0].values) - len(earlier[0])
    if runs <= 0 or runs % plan.batch_size:
        raise InvalidArgument("it must list a response, or null, for each run of whole batches.")
    check_size(runs, plan.symbols.shape[1])
    recipe = [instance("each step of its recipe", step, str) for step in content["recipe"]]
    plan.check_array()
    study = Study(
        factors=factors,
        earlier=tuple(zip(*earlier, strict=True)),
        design=planned_design(plan, plan.points(runs), recipe),
        responses=responses[0].values,
        stop=[_rule(**entry) for entry in content["stop"]],
        ahead=content["ahead"],
        reason=None if content["reason"] is None else instance("reason", content["reason"], str),
    )
    study = study._with(responses, failures=content["failures"])
    if _digest(study) != content["digest"]:
        raise InvalidArgument("its plan does not give the runs that it was saved with.")
    return study


def _response(
    factors: tuple[Factor, ...], name: str, values: Any, history: Any, tunings: Any
) -> Response:
    def tuning(runs: int, parameters: Any) -> Tuning:
        if len(parameters) != feature_count(factors) + 2 or max(map(abs, parameters)) > 100:
            raise InvalidArgument("its emulator's parameters do not fit its factors.")
        return Tuning(whole("runs", runs), tuple(map(as_real, parameters)))

    return Response(
        instance("a response's name", name, str),
        [math.nan if each is None else as_real(each) for each in values],
        tuple(_assessment(**entry) for entry in history),
        tuple(tuning(**entry) for entry in tunings),
    )


def _rule(rule: str, **settings: object) -> StoppingRule:
    if rule not in _RULES:
        raise InvalidArgument(f"there is no stopping rule named {rule!r:.40}.")
    return _RULES[rule](**settings)


def _assessment(batches: int, runs: int, rimse: float | None, leave_one_out: float) -> Assessment:
    errors = None if rimse is None else as_real(rimse), as_real(leave_one_out)
    return Assessment(whole("batches", batches), whole("runs", runs), *errors)


def _digest(study: Study) -> str:
    return hashlib.sha256(study.points[len(study.earlier) :].astype("<f8").tobytes()).hexdigest()
