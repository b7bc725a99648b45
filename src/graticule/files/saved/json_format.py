"""The library's own file format: versioned JSON."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, NoReturn, TypeVar, overload

import numpy as np

from graticule.checking.report import ClaimFailed, Report
from graticule.checking.verifier import BUDGET, check, work_for
from graticule.core.arguments import as_budget, instance, whole
from graticule.core.design import Design, as_design
from graticule.core.errors import BadFile, InvalidArgument, TooLarge
from graticule.core.families import viewed_as
from graticule.core.values import Value, fields_of
from graticule.factors.kinds import Factor
from graticule.factors.plan import Plan
from graticule.files.atomic import PathLike, write_atomically
from graticule.files.columns import columns_of
from graticule.files.decoding import MAX_BYTES, Content, read_bytes
from graticule.files.saved.codec import check_levels, decode, encode

VERSION = 2

MAX_CONTAINERS = 2**23
"""The most JSON lists and objects in a file. Each run takes one."""

_KEYS = {"format", "version", "design", "factors", "plan", "table"}
_JSON_START = re.compile(rb'\s*(\{\s*("|\}|$)|\[\s*([\[{"\]]|$))')
_NOT_JSON = b"\x00\xef\xbb\xbf\xfe\xff"
_SAMPLED_NUMBERS = 2**15

_Kind = TypeVar("_Kind", bound=Design | Plan)


class Saved(NamedTuple):
    """A file's content: well formed, but with its claims not yet counted."""

    design: Design
    factors: tuple[Factor, ...] | None
    table: Any
    plan_fields: dict[str, Any]

    def plan(self, design: Design) -> Plan:
        """The plan that was saved, given its design once that is verified."""
        return Plan(design, self.factors or (), **self.plan_fields)


def save(design: Design | Plan, path: PathLike, *, overwrite: bool = False) -> None:
    """Write a design exactly, with its claims and recipe. A plan's factors go with it.

    Parameters
    ----------
    design
        A design or a plan.
    path
        The file, which is written whole or not at all.
    overwrite
        Whether a file that is there may be replaced.

    Returns
    -------
    None
        The file is the only result.

    Raises
    ------
    BadFile
        If the file exists already, or cannot be written.
    TooLarge
        If the file would be past what `load` reads: about 10 million coordinates.

    See Also
    --------
    load : Reads it back, and verifies its claims again.
    write : Exports a table for other programs.

    References
    ----------
    The manual, "Files: Saved designs" (docs/files.md).

    Examples
    --------
    >>> import graticule as gr
    >>> design = gr.latin_hypercube(8, 3)
    >>> gr.save(design, "design.json")
    >>> gr.load("design.json") == design
    True
    """
    write_atomically(path, json_bytes(design, with_table=False), overwrite=overwrite)


def json_bytes(subject: Design | Plan, *, with_table: bool) -> bytes:
    """The content of a saved file; ``with_table`` adds the columns of an export."""
    design = subject.design if isinstance(subject, Plan) else as_design(subject)
    columns = columns_of(subject) if with_table else {}
    _check_loadable(_least_bytes((design, *columns.values())), design.runs)
    data = {"format": "graticule", "version": VERSION, "design": encode(design)}
    if isinstance(subject, Plan):
        data["factors"] = encode(subject.factors)
        if fields := subject._further_fields():
            data["plan"] = {name: encode(value) for name, value in fields.items()}
    if with_table:
        data["table"] = {name: values.tolist() for name, values in columns.items()}
    content = f"{json.dumps(data)}\n".encode()
    _check_loadable(len(content), _containers(content))
    return content


def _least_bytes(value: object) -> float:
    """Just under what the arrays in a value take as JSON, judged from a sample of their rows."""
    if isinstance(value, Design | Value):
        value = tuple(fields_of(value).values())
    if isinstance(value, tuple):
        return sum(map(_least_bytes, value))
    if not isinstance(value, np.ndarray) or value.size <= _SAMPLED_NUMBERS:
        return 0
    count = -(-len(value) * _SAMPLED_NUMBERS // value.size)
    sample = value[np.random.default_rng(0).integers(len(value), size=count)]
    return 0.99 * len(json.dumps(sample.tolist())) * len(value) / count


def _check_loadable(size: float, containers: int) -> None:
    if size > MAX_BYTES or containers > MAX_CONTAINERS:
        raise TooLarge(
            f"this design is past what a saved file holds: {MAX_BYTES // 2**20} MiB, and "
            f"{MAX_CONTAINERS:,} runs. Keep its seed, or write its points with numpy.save."
        )


def _containers(data: bytes) -> int:
    return data.count(b"[") + data.count(b"{")


@overload
def load(
    path: PathLike, *, kind: None = None, budget: int | None = ..., drop_unchecked: bool = ...
) -> Design: ...
@overload
def load(
    path: PathLike, *, kind: type[_Kind], budget: int | None = ..., drop_unchecked: bool = ...
) -> _Kind: ...
def load(
    path: PathLike,
    *,
    kind: type[_Kind] | None = None,
    budget: int | None = BUDGET,
    drop_unchecked: bool = False,
) -> Design | Plan:
    """Read a saved design or plan, and verify its claims again.

    Parameters
    ----------
    path
        A file from `save`, or a JSON file from `write`.
    kind
        The type to return, such as `Plan` or `SlicedLHD`. Type checkers then know it too.
    budget
        As for `verify`.
    drop_unchecked
        If some claims are past the budget, return the design without them, as `certify` would
        make it, in place of raising `TooLarge`.

    Returns
    -------
    Design or Plan
        A ``kind``. Without one, the design, even if it was saved as part of a plan.

    Raises
    ------
    BadFile
        If the file is damaged, past a limit, of a newer format, or does not hold a ``kind``.
    ClaimFailed
        If a claim in it is false.

    See Also
    --------
    save, read

    References
    ----------
    The manual, "Files: Saved designs" (docs/files.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.save(gr.latin_hypercube(8, 3), "design.json")
    >>> gr.load("design.json", budget=0, drop_unchecked=True)
    <Design: 8 runs x 3 factors>
    >>> plan = gr.assign(gr.latin_hypercube(8, 1), [gr.Continuous("speed", 20, 60)])
    >>> gr.save(plan, "plan.json")
    >>> gr.load("plan.json", kind=gr.Plan) == plan
    True
    """
    if kind is not None and not (isinstance(kind, type) and issubclass(kind, Design | Plan)):
        raise InvalidArgument(
            f"kind must be Plan or a type of design, such as SlicedLHD, not {kind!r:.60}."
        )
    saved = open_saved(read_bytes(path), path)
    design = verified(saved, path, budget, drop_unchecked=drop_unchecked)
    if kind is None or isinstance(design, kind):
        return design
    if kind is Plan and saved.factors is not None:
        return saved.plan(design)
    if issubclass(kind, Design):
        with suppress(InvalidArgument):
            return viewed_as(kind, design)
    hint = " It has no factors: assign(load(path), factors) makes a plan." * (kind is Plan)
    raise BadFile(
        f"{path} holds a design of type {type(design).__name__}, not {kind.__name__}.{hint}"
    )


def verified(
    saved: Saved, path: PathLike, budget: int | None, *, drop_unchecked: bool = False
) -> Design:
    """The design in a parsed file, once nothing about it is false or unchecked."""
    design, report = saved.design, audit(saved, path, budget)
    for failure in report.failures:
        raise ClaimFailed(failure)
    if report.undecided and drop_unchecked:
        from graticule.checking.certification import certify

        verified = [each.claim for each in report.findings if each.status == "verified"]
        return certify(design, verified, groups=design.groups, budget=None)
    for finding in report.undecided:
        raise TooLarge(
            f"{path}: the claim '{finding.claim}' is past the budget, so it was not checked. Pass "
            "budget=None to count it all the same, or drop_unchecked=True to do without it."
        )
    return design


def is_json(data: Content) -> bool:
    """Whether a file starts as JSON does, in any of JSON's encodings."""
    return bool(_JSON_START.match(data[:400].translate(None, _NOT_JSON)))


def open_saved(data: bytes, path: PathLike) -> Saved:
    """Parse a saved file. `audit` does the rest of the checking."""
    if not is_json(data):
        raise BadFile(f"{path} is not a saved design, which is JSON. read() takes tables.")
    if _containers(data) > MAX_CONTAINERS:
        raise BadFile(f"{path} is past the limit of {MAX_CONTAINERS:,} JSON lists and objects.")
    with damage_in(path):
        content = json.loads(
            data, parse_constant=_refuse_constant, object_pairs_hook=_without_repeats
        )
        if not isinstance(content, dict) or content.get("format") != "graticule":
            raise BadFile(f"{path} is JSON, but is not a design that graticule saved.")
        if (version := whole("version", content.get("version"))) > VERSION:
            raise BadFile(
                f"{path} has format version {version}, which is newer than this graticule's "
                f"({VERSION}). Upgrade graticule to read it."
            )
        if unknown := content.keys() - _KEYS:
            raise InvalidArgument(f"it has an unknown entry, {min(unknown)!r:.40}.")
        design = instance("design", decode(content.get("design")), Design)
        for claim in design.claims:
            work_for(claim, *design.points.shape)  # Refuses a claim that does not fit the shape.
        fields = {k: decode(v) for k, v in instance("plan", content.get("plan", {}), dict).items()}
        factors = None
        if "factors" in content or fields:
            factors = Plan(design, decode(content.get("factors")), **fields).factors
    return Saved(design, factors, content.get("table"), fields)


def audit(saved: Saved, path: PathLike, budget: int | None, sample: int = 0) -> Report:
    """Count a file's claims and, unless one is false, check that its parts agree."""
    design = saved.design
    limit = as_budget(budget)
    with damage_in(path):
        report = check(design.points, design.claims, limit, sample)
        if not report.failures:
            check_levels(design)
            design._check_type()
            if design.source is not None:
                design.source.check(design)
            if saved.table is not None:
                _check_table(saved)
    return report


def _check_table(saved: Saved) -> None:
    columns = columns_of(saved.plan(saved.design) if saved.factors else saved.design)
    if instance("table", saved.table, dict).keys() != columns.keys():
        # Version 0.1 kept only the last of the columns that share a name.
        factors = list(columns.items())[-saved.design.factors :]
        columns = {"run": columns["run"], **saved.design.labels(), **dict(factors)}
    if saved.table.keys() != columns.keys():
        raise InvalidArgument("its table does not have the design's columns.")
    for name, values in columns.items():
        given = saved.table[name]
        # Logarithms and quantiles may differ in their last digits on another machine.
        if given != values.tolist() and not (
            values.dtype.kind == "f"
            and np.shape(given) == values.shape
            and np.allclose(given, values, 1e-10, 1e-12 * np.ptp(values))
        ):
            raise InvalidArgument(f"column {name!r:.60} of its table does not match the design.")


@contextmanager
def damage_in(path: PathLike) -> Iterator[None]:
    """Report whatever data of the wrong shape or type raises inside the block as a `BadFile`."""
    try:
        yield
    except BadFile:
        raise
    except RecursionError:
        raise BadFile(f"{path} is damaged: it is nested too deeply.") from None
    except (
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        MemoryError,
    ) as error:
        cause = error.args[0] if isinstance(error, TypeError) and error.args else error
        raise BadFile(f"{path} is damaged: {cause!s:.300}") from None


def _refuse_constant(name: str) -> NoReturn:
    raise InvalidArgument(f"it holds {name}, which is not a number.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise InvalidArgument("an object in it has the same key twice.")
    return entries
