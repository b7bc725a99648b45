"""What the verifier found."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

import attrs

from graticule.checking.legend import Legend
from graticule.core.arguments import readable
from graticule.core.claims import Claim
from graticule.core.errors import GraticuleError
from graticule.core.wording import listed
from graticule.display.markup import table_html

NO_LEGEND = Legend()


class DefaultsWhenUnpickled:
    """A base for attrs classes: a field that is newer than a pickle reads as its default."""

    __slots__ = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            field = attrs.fields_dict(type(self)).get(name)
            if field is None or field.default is attrs.NOTHING:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return field.default


@attrs.frozen
class Failure(DefaultsWhenUnpickled):
    """A witness that a claim is false: one cell with the wrong count.

    Attributes
    ----------
    claim
        The claim.
    scope, rows
        The set of runs that was counted, in words and as indices.
    columns, levels, cell
        The grid cuts ``columns`` into ``levels``; ``cell`` is the offending one, from 0.
    expected
        How many runs each cell should hold.
    inside
        The runs that are in the cell.
    exact
        False if the claim, like `Balanced`, allows ``expected`` to be rounded either way.
    legend
        The names and real units in which it is worded.
    """

    claim: Claim
    scope: str
    rows: range | tuple[int, ...] = attrs.field(repr=False)
    columns: tuple[int, ...]
    levels: tuple[int, ...]
    cell: tuple[int, ...]
    expected: Fraction
    inside: tuple[int, ...]
    exact: bool = attrs.field(default=True, eq=False, repr=False)
    legend: Legend = attrs.field(default=NO_LEGEND, eq=False, repr=False)

    @property
    def found(self) -> int:
        """How many runs are in the cell."""
        return len(self.inside)

    @property
    def statement(self) -> str:
        """The claim in words, with the factors' names where they are known."""
        return _in_words(self.claim, self.legend)

    def __str__(self) -> str:
        scope = "" if self.scope == "all runs" else f"in {self.scope}, "
        runs = self.legend.runs(self.inside)
        who = {0: "no run has", 1: f"only {runs} has", 2: f"{runs} both have"}
        if self.found > self.expected:
            who[1] = f"{runs} has"
        cell = listed(list(map(self.legend.cell, self.columns, self.cell, self.levels)))
        return f"{scope}{who.get(self.found, f'{runs} all have')} {cell}, {self._should()}"

    def _should(self) -> str:
        if self.expected.denominator == 1:
            return (
                f"which should hold {'one run' if self.expected == 1 else f'{self.expected} runs'}"
            )
        if self.exact:
            cells = readable(math.prod(self.levels))
            return f"and {len(self.rows):,} runs cannot fall evenly into {cells} cells"
        if self.expected < 1:
            return "which should hold one run at most"
        return f"which should hold {math.floor(self.expected)} or {math.ceil(self.expected)} runs"


@attrs.frozen
class Finding(DefaultsWhenUnpickled):
    """What the verifier found of one claim.

    Its status is "unknown" where no count can settle it, and ``remark`` then says what would.

    Attributes
    ----------
    claim
        The claim.
    status
        "verified" or "failed". A claim past the budget is "unchecked", or "sampled" if a sample of
        its grids showed no fault. It is "unknown" if no count can settle it.
    grids, work
        How many grids the claim has, and the budget that counting them all takes.
    failure
        The witness, if the claim is false.
    remark
        What was assumed or, for an unknown claim, what would settle it.
    legend
        The names and real units in which it is worded.
    """

    claim: Claim
    status: Literal["verified", "failed", "sampled", "unchecked", "unknown"]
    grids: int
    work: int
    failure: Failure | None = None
    remark: str = ""
    legend: Legend = attrs.field(default=NO_LEGEND, eq=False, repr=False)

    @property
    def statement(self) -> str:
        """The claim in words, with the factors' names where they are known."""
        return _in_words(self.claim, self.legend)

    @property
    def detail(self) -> str:
        """The witness, or why the claim is not verified."""
        if self.status == "verified":
            return f"{self.grids:,} grid{'s' * (self.grids != 1)} counted {self.remark}".strip()
        if self.status == "unknown":
            return self.remark
        if self.status == "failed":
            return str(self.failure)
        cost = f"its {readable(self.grids)} grids need a budget of {readable(self.work)}"
        if self.status == "sampled":
            return f"no fault in a sample, which verifies nothing; {cost}"
        return f"{cost}; raise the budget, or look for faults in a sample of grids"


@attrs.frozen(repr=False)
class Report(DefaultsWhenUnpickled):
    """One finding for each claim. It is true only if every claim was verified in full.

    Attributes
    ----------
    findings
        A `Finding` for each claim, in order.
    notes
        Remarks, such as on a range that had to be assumed.
    """

    findings: tuple[Finding, ...]
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether every claim was counted on every one of its grids, and holds."""
        return all(finding.status == "verified" for finding in self.findings)

    @property
    def failures(self) -> tuple[Failure, ...]:
        """A witness for each false claim."""
        return tuple(finding.failure for finding in self.findings if finding.failure is not None)

    @property
    def undecided(self) -> tuple[Finding, ...]:
        """The findings for claims that were neither verified nor shown false."""
        return tuple(each for each in self.findings if each.status not in ("verified", "failed"))

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        lines = [f"{each.status:<9} {each.statement} [{each.detail}]" for each in self.findings]
        lines += [f"{'note':<9} {note}" for note in self.notes]
        return "\n".join(lines) or "no claims to verify"

    def _repr_html_(self) -> str:
        rows: list[tuple[str, str, str]] = [
            (each.statement, each.status, each.detail) for each in self.findings
        ]
        rows += [("", "note", note) for note in self.notes]
        caption = "All claims verified" if self.ok else "Not verified"
        return table_html(caption, ["claim", "status", "detail"], rows)


class ClaimFailed(GraticuleError, ValueError):
    """A claim about data from outside is false. ``failure`` is the witness."""

    def __init__(self, failure: Failure) -> None:
        super().__init__(failure)
        self.failure = failure

    def __str__(self) -> str:
        return f"the claim '{self.failure.statement}' is false: {self.failure}."


def _in_words(claim: Claim, legend: Legend) -> str:
    return str(claim) if legend.names is None else claim.describe(legend.names)
