"""What holds of any array."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import attrs

from graticule.checking.coding import Coded, Levels, per_column
from graticule.checking.legend import Legend
from graticule.checking.metrics.correlation import Correlations
from graticule.checking.metrics.summary import Metrics, metrics_of
from graticule.checking.report import DefaultsWhenUnpickled, Failure
from graticule.checking.runs import GIVE_FACTORS, Checkable, Runs, runs_of
from graticule.checking.strength import Found, StrengthSearch
from graticule.checking.strong_strength import FoundStrong, StrongSearch
from graticule.checking.t_value import t_bound
from graticule.checking.verifier import BUDGET, certain_failure, find_failure
from graticule.core.arguments import as_budget
from graticule.core.claims import Balanced, Claim, GridClaim, Latin, Strength, in_columns
from graticule.core.design import Design
from graticule.core.groups import Groups
from graticule.core.net_property import NetProperty, exponent
from graticule.core.real_units import FactorLike
from graticule.core.scopes import said_of
from graticule.core.values import Floats
from graticule.core.wording import ColumnNames, levels_in_words
from graticule.display.markup import table_html
from graticule.fields.primes import divisors

_NETS_SHARE = 10
"""The searches for nets and strong arrays each get the budget divided by this."""


class FoundNet(NamedTuple):
    """A base in which `inspect` found the points to be a (t, m, s)-net.

    Attributes
    ----------
    base, t, m
        The net's parameters. It has ``base**m`` runs.
    least
        Whether no smaller t holds. It is False if the budget ran out before that was settled.
    """

    base: int
    t: int
    m: int
    least: bool


class _Verdict(NamedTuple):
    """Whether a claim holds, with a witness if not; or None, with the columns that leave doubt."""

    holds: bool | None
    witness: Failure | None = None
    rounded: Sequence[int] = ()
    unfitted: Sequence[int] = ()


@attrs.frozen(slots=False, repr=False, eq=False)
class Inspection(DefaultsWhenUnpickled):
    """What counting finds in an array. Each property is counted when it is first asked for.

    Attributes
    ----------
    runs, factors, names
        The array's size, and its columns' names if it has any.
    latin, latin_columns, not_latin
        Whether it is Latin, which columns are, and a `Failure` that shows why if it is not.
    strength, levels, not_stronger
        Its strength, the levels on which that holds, and a `Failure` that shows why the next higher
        strength does not.
    nets, strong
        The bases in which it is a net, and those in which it is a strong orthogonal array.
    metrics, second_order
        Its space-filling and correlations, and its correlations in a second-order model.
    ranges, notes
        The ranges assumed for columns in real units, and remarks on what is assumed or unknown.
    """

    _coded: Coded
    _design: Design | None
    _wanted: tuple[int | None, ...]
    _budget: int | None
    _described: Runs | None = None

    @cached_property
    def _runs(self) -> Runs:
        points, levels, _ = self._coded
        return self._described or Runs(points, levels, Legend(levels=levels), (), self._design)

    @property
    def runs(self) -> int:
        """The number of rows."""
        return len(self._runs.points)

    @property
    def factors(self) -> int:
        """The number of columns."""
        return len(self._runs.levels)

    @property
    def names(self) -> tuple[str, ...] | None:
        """The names of the columns, if they have any."""
        return self._runs.legend.names

    @property
    def ranges(self) -> dict[int, tuple[float, float, bool]]:
        """For each column in real units, the range that is assumed: low, high, and whether log."""
        return dict(self._runs.assumed)

    @property
    def latin(self) -> bool | None:
        """Whether every column has one run in each of ``runs`` cells, on its `ranges`.

        It is None where that depends on a distribution that is not known, or on digits that were
        rounded away.
        """
        return self._latin.holds

    @property
    def not_latin(self) -> Failure | None:
        """A witness that it is not Latin."""
        return self._latin.witness

    @cached_property
    def latin_columns(self) -> tuple[int, ...]:
        """The columns that are Latin."""
        every = range(self.factors)
        return tuple(at for at in every if self.latin or self._holds(Latin(columns=[at])))

    @cached_property
    def _latin(self) -> _Verdict:
        return self._verdict(Latin())

    def _holds(self, claim: Claim) -> bool:
        return find_failure(self._runs.points, claim) is None

    def _verdict(self, claim: Claim) -> _Verdict:
        if self._holds(claim):
            return _Verdict(True)
        rounded = self._runs.spoilt_by_rounding(claim)
        unfitted = [column for column in self._runs.in_doubt(claim) if column not in rounded]
        witness = certain_failure(self._runs, claim, [*rounded, *unfitted])
        return _Verdict(False, witness) if witness else _Verdict(None, None, rounded, unfitted)

    @cached_property
    def _found(self) -> Found:
        wanted = zip(self._wanted, self._runs.levels, strict=True)
        search = StrengthSearch(self._runs.points, self._runs.levels, self._budget)
        return search.finest(tuple(count or own for count, own in wanted))

    @property
    def strength(self) -> int:
        """The highest strength on `levels` and `ranges`. A note says if a higher one may hold."""
        return self._found.strength

    @property
    def levels(self) -> tuple[int, ...]:
        """Each column's number of levels.

        A continuous column gets the most levels on which strength 2 holds or, failing that,
        strength 1.
        """
        return self._found.levels

    @property
    def not_stronger(self) -> Failure | None:
        """A cell with the wrong count, which shows that the next higher strength fails."""
        return self._stronger.witness

    @cached_property
    def _stronger(self) -> _Verdict:
        if self.strength == self.factors or not self._found.decided:
            return _Verdict(False)
        return self._verdict(Strength(self.strength + 1, self.levels))

    @cached_property
    def nets(self) -> tuple[FoundNet, ...]:
        """For continuous points, each base in which they are a net with t under m, and m >= 2."""
        if any(self._runs.levels) or (self._runs.assumed and not self.latin):
            return ()
        powers = {base: exponent(self.runs, base) for base in divisors(self.runs)[1:-1]}
        sizes = {base: m for base, m in powers.items() if m}
        found = []
        for base, m in sizes.items():
            budget = None if self._budget is None else self._budget // (_NETS_SHARE * len(sizes))
            bound = t_bound(self._runs.design or self._runs.points, base, budget)
            found.append(FoundNet(base, bound.t, m, bound.exact))
        return tuple(net for net in found if net.t < net.m)

    @cached_property
    def _strong(self) -> StrongSearch:
        budget = None if self._budget is None else self._budget // _NETS_SHARE
        known: list[Claim] = [Strength(self.strength, self.levels), *[Latin()] * bool(self.latin)]
        known += [NetProperty(net.t, net.base) for net in self.nets]
        levels = self._runs.levels if self.latin or not self._runs.assumed else ()
        return StrongSearch(self._runs.points, levels, budget, known)

    @property
    def strong(self) -> tuple[FoundStrong, ...]:
        """Each base in which it is a strong orthogonal array, with its highest strength there."""
        return tuple(self._strong.found)

    @cached_property
    def metrics(self) -> Metrics:
        """Its `metrics` in the unit cube, for a first-order model."""
        return metrics_of(*self._without_constants)

    @cached_property
    def second_order(self) -> Correlations | None:
        """The correlations among the terms of a second-order model, if they are quick to find."""
        return metrics_of(*self._without_constants, order=2).correlations

    @property
    def _without_constants(self) -> tuple[Floats, ColumnNames]:
        """The points and their names, apart from named factors that have one level."""
        kept = [at for at, levels in enumerate(self._runs.levels) if levels != 1]
        if self.names is None or len(kept) in (0, self.factors):
            return self._runs.points, self.names
        return self._runs.points[:, kept], [self.names[at] for at in kept]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, what is unknown, and what was past the budget."""
        notes = [self._runs.assumption, self._runs.unlikely_factors]
        if self._continuous_latin.holds is None:
            notes.append(f"whether it is Latin is unknown: {self._doubt(self._continuous_latin)}")
        if witness := self._continuous_latin.witness:
            notes.append(self._runs.unit_assumption(witness.columns))
            notes.append(self._runs.repeats_from_rounding(witness.claim, witness.columns))
        if not self._found.decided:
            notes.append(f"strength {self.strength + 1} is past the budget, and may hold too")
        elif self._stronger.holds is None:
            notes.append(
                f"whether it has strength {self.strength + 1} is unknown: that depends on the true "
                "ranges, or on digits that were rounded away"
            )
        notes += [
            f"strong strength {each.strength} in base {each.base} is past the budget, and may hold"
            for each in self._strong.undecided
            if self._found.decided and all(net.least for net in self.nets)
        ]
        return tuple(filter(None, notes))

    def _doubt(self, verdict: _Verdict) -> str:
        named = self._runs.legend.columns
        if verdict.unfitted:
            return (
                f"no linear or log range makes {named(verdict.unfitted)} so, but another "
                f"distribution would. To settle it, {GIVE_FACTORS}"
            )
        return (
            f"{named(verdict.rounded)} may have been so before rounding, but not as written. To "
            f"settle it, export more digits and {GIVE_FACTORS}"
        )

    @cached_property
    def _continuous(self) -> list[int]:
        """The columns that should be Latin if any should: the continuous ones, or else all."""
        scales = self._runs.legend.scales or [None] * self.factors
        return [
            column
            for column, (levels, scale) in enumerate(zip(self._runs.levels, scales, strict=True))
            if levels in (None, self.runs) and getattr(scale, "invertible", True)
        ] or list(range(self.factors))

    @property
    def _is_mixed(self) -> bool:
        return len(self._continuous) < self.factors

    @cached_property
    def _continuous_latin(self) -> _Verdict:
        return self._verdict(Latin(columns=self._continuous)) if self._is_mixed else self._latin

    @cached_property
    def _balance(self) -> Balanced | None:
        """The claim that the columns with repeated levels are balanced, if there are any."""
        own = self._runs.levels
        discrete = {at: count for at, count in enumerate(own) if count and count != self.runs}
        columns = None if len(discrete) == self.factors else discrete
        return Balanced(1, discrete.values(), columns=columns) if discrete else None

    def _each_latin(self, groups: Groups) -> bool | None:
        return self._verdict(said_of(Latin(columns=self._continuous), groups)).holds

    def as_dict(self) -> dict[str, Any]:
        """Every property as plain data, ready for JSON."""
        second_order = self.second_order
        return {
            "runs": self.runs,
            "factors": self.factors,
            "names": None if self.names is None else list(self.names),
            "latin": self.latin,
            "not_latin": _as_data(self.not_latin),
            "latin_columns": list(self.latin_columns),
            "levels": list(self.levels),
            "strength": self.strength,
            "not_stronger": _as_data(self.not_stronger),
            "nets": [net._asdict() for net in self.nets],
            "strong": [strong._asdict() for strong in self.strong],
            "groups": {
                groups.name: {"sizes": groups.sizes.tolist(), "latin": self._each_latin(groups)}
                for groups in self._runs.groups
            },
            "assumed_ranges": [
                {"column": column, **each._asdict()} for column, each in self._runs.assumed.items()
            ],
            "metrics": self.metrics.as_dict(),
            "second_order": None if second_order is None else attrs.asdict(second_order),
            "notes": list(self.notes),
        }

    def _rows(self) -> list[tuple[str, object]]:
        rows: list[tuple[str, object]] = [("runs", self.runs), ("factors", self.factors)]
        rows += self._latin_rows()
        rows += self._strength_rows()
        for base, t, m, least in self.nets:
            doubt = "" if least else "; a smaller t is past the budget, and may hold too"
            rows.append(("net", f"({t}, {m}, {self.factors}) in base {base}{doubt}"))
        for each in filter(self._strong.unexplained, self.strong):
            name = f"SOA({self.runs}, {self.factors}, {each.levels}, {each.strength})"
            rows.append(("strong array", f"{name}: strength {each.strength} in base {each.base}"))
        rows += [("labels", self._labelled(groups)) for groups in self._runs.groups]
        rows += [(line[:28].strip(), line[28:]) for line in str(self.metrics).splitlines()]
        rows.append(("second-order correlation", self.second_order))
        rows += [("note", note) for note in self.notes]
        return [(name, value) for name, value in rows if value is not None]

    def _latin_rows(self) -> Iterator[tuple[str, object]]:
        verdict, named = self._continuous_latin, self._runs.legend.columns
        if verdict.holds:
            where = f", in {named(self._continuous)}" * (not self.latin)
            yield "latin", f"yes{where}{', on the ranges assumed below' * bool(self.ranges)}"
            return
        if verdict.holds is None:
            yield "latin", "unknown; see the notes"
        elif all(levels and 2 * levels <= self.runs for levels in self._runs.levels):
            yield "latin", "no: every factor is discrete"
        else:
            yield "latin", f"no: {verdict.witness}"
        if self.latin_columns:
            yield "latin only", f"in {named(self.latin_columns)}"

    def _strength_rows(self) -> Iterator[tuple[str, object]]:
        """The strength where it says something. For other discrete columns, their balance."""
        is_array = None not in self._runs.levels and not self._is_mixed
        if self._balance and self.strength < 2 and (self._is_mixed or not self.strength):
            witness = find_failure(self._runs.points, self._balance, legend=self._runs.legend)
            where = in_columns(self._balance.columns, self.names)
            said = f"yes, on {levels_in_words(self._balance.levels)}{where}"
            yield "balanced", f"no: {witness}" if witness else said
            if not any(self._wanted):
                return
        if self._stronger.holds is None and not self.strength:
            yield "strength", "unknown; see the notes"
            return
        yield "strength", f"{self.strength} on {levels_in_words(self.levels)}"
        if any(self._wanted) or (is_array and not self.latin):
            yield f"not strength {self.strength + 1}", self.not_stronger

    def _labelled(self, groups: Groups) -> str:
        """What holds of each of some labelled sets."""
        claims: list[tuple[GridClaim, bool | None]] = []
        if self._is_mixed or not self._balance:
            latin = Latin(columns=self._continuous if self._is_mixed else None)
            claims.append((latin, self._each_latin(groups)))
        if self._balance:
            claims.append((self._balance, self._holds(said_of(self._balance, groups))))
        words = {True: "each", False: "not each", None: "unknown whether each is"}
        said = [f"{words[holds]} {claim.describe(self.names)}" for claim, holds in claims]
        return f"{groups}: {'; '.join(said)}"

    def __repr__(self) -> str:
        return "\n".join(f"{name:<28}{value}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        return table_html("Inspection", ["property", "found"], self._rows())


def inspect(
    array: Checkable,
    *,
    levels: Levels = None,
    budget: int | None = BUDGET,
    factors: Iterable[FactorLike] | None = None,
) -> Inspection:
    """Find what holds of any array, whoever made it.

    Parameters
    ----------
    array
        A design, a plan, a table, or a row for each run. A column may hold coordinates in [0, 1),
        the symbols of a discrete factor numbered in any way (from 0, from 1, as -1 and +1), or
        real units. For real units a range is assumed, and a note names it. If some linear or log
        range makes the column Latin, that is the one.
    levels
        The levels on which to find the strength: one number, or one for each column.
    budget
        As for `verify`. A property that would cost more is left out, with a note.
    factors
        The factors whose real units an array is in. With them no range is assumed.

    Returns
    -------
    Inspection
        It prints as a table, and counts each property when it is first asked for.

    Raises
    ------
    InvalidArgument
        If the array is not a matrix of finite numbers, or a value is outside its factor's range.

    See Also
    --------
    verify : Check claims that you state.

    Notes
    -----
    The strength of coordinates depends on how finely they are cut. Without ``levels``, they are cut
    into the most levels that give strength 2, or failing that strength 1. A column of evenly spaced
    or mostly repeated values is read as symbols. For a strong array of strength t in base s, a
    discrete column must have exactly s^t levels.

    If all the continuous columns lie in [0, 1], that is taken as their range. The exception is a
    table that leaves two or more cells empty at the ends of a column, and is Latin on narrower
    ranges. Those are then used here, and `verify` of such a file says "unknown".

    References
    ----------
    The manual, "Checking and finding by claims: Inspecting any array" (docs/verification.md).

    Examples
    --------
    >>> inspect([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]).strength
    2
    >>> found = inspect([[12.4], [12.6], [17.4], [19.9]])
    >>> found.latin, found.ranges
    (True, {0: Range(low=10.0, high=20.0, log=False)})
    """
    runs = runs_of(array, factors).on_narrower_ranges()
    asked = tuple(per_column(levels, len(runs.levels)))
    runs = on_likely_ranges(runs, asked)
    return Inspection(Coded(runs.points, runs.levels), runs.design, asked, as_budget(budget), runs)


def on_likely_ranges(runs: Runs, asked: tuple[int | None, ...] = ()) -> Runs:
    """The runs, with their assumed ranges fitted to the strongest claims that could hold."""
    return runs.fitted(*_likely_claims(runs, asked))


def _likely_claims(runs: Runs, asked: tuple[int | None, ...]) -> Iterator[list[Claim]]:
    """The sets of claims that a range is fitted to, the strongest first."""
    if not runs.assumed:
        return
    size = len(runs.points)
    each = [said_of(Latin(), groups) for groups in runs.groups]
    yield [Latin(), *each]
    if each:
        yield [Latin()]
        yield each
    yield [Strength(1, count, columns=[at]) for at, count in enumerate(asked) if count]
    for count in reversed(divisors(size)[1:]):
        if size % count**2 == 0:
            yield [Strength(1, count)]


def _as_data(failure: Failure | None) -> dict[str, Any] | None:
    if failure is None:
        return None
    return {
        "columns": list(failure.columns),
        "levels": list(failure.levels),
        "cell": list(failure.cell),
        "expected": float(failure.expected),
        "found": failure.found,
        "runs": list(failure.inside),
    }
