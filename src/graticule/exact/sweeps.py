"""Check a recipe's claims at every small size."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, Literal

import attrs

from graticule.checking.report import ClaimFailed
from graticule.checking.verifier import as_claims, verify
from graticule.core.arguments import is_list, whole
from graticule.core.claims import Claim
from graticule.core.design import Design
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.real_units import PlanLike, design_of
from graticule.exact.uniformity import is_uniform

MAX_CASES = 100_000
"""The most combinations of arguments in one sweep."""

_SHOWN_CASES = 10


@attrs.frozen
class Case:
    """What became of a recipe at one size.

    Attributes
    ----------
    arguments
        The recipe's keyword arguments, except ``rng``.
    status
        "refused" if the recipe raised `InvalidArgument`, as the library does for a size that it
        cannot build. "unchecked" if there was no claim, or one was too costly to count.
    detail
        The seed and witness of a failure, or the reason for a refusal.
    uniform
        Whether every run is uniform, if the design says so and has few enough outcomes to list.
    """

    arguments: Mapping[str, Any]
    status: Literal["verified", "failed", "refused", "unchecked"]
    detail: str = ""
    uniform: bool | None = None

    def __str__(self) -> str:
        size = ", ".join(f"{name}={value!r}" for name, value in self.arguments.items())
        return f"{self.status:<9} {size}{': ' * bool(self.detail)}{self.detail}"


@attrs.frozen(repr=False)
class Sweep:
    """What `sweep` found. It is true if some sizes were verified, and the rest were refused.

    Attributes
    ----------
    cases
        A `Case` for each size, in the order in which they were tried.
    """

    cases: tuple[Case, ...]

    @property
    def ok(self) -> bool:
        """Whether the recipe built at least one design, and all that it claimed was verified."""
        return {case.status for case in self.cases} - {"refused"} == {"verified"}

    @property
    def failures(self) -> tuple[Case, ...]:
        """The cases with a false claim, in the order in which they were tried."""
        return tuple(case for case in self.cases if case.status == "failed")

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        counts = Counter(case.status for case in self.cases)
        heading = ", ".join(f"{count} {status}" for status, count in counts.items())
        if uniform := sum(case.uniform is True for case in self.cases):
            heading += f"; {uniform} shown to be uniform"
        faults = [case for case in self.cases if case.status in ("failed", "unchecked")]
        shown = faults if faults or self.ok else list(self.cases)
        lines = [f"{len(self.cases)} sizes: {heading}", *map(str, shown[:_SHOWN_CASES])]
        return "\n".join(lines + ["..."] * (len(shown) > _SHOWN_CASES))


def sweep(
    recipe: Callable[..., Design | PlanLike],
    /,
    *,
    claims: Claim | Iterable[Claim] = (),
    seeds: int = 3,
    limit: int = 200,
    **sizes: Iterable[Any],
) -> Sweep:
    """Call a recipe with every combination of some arguments, and verify what each result claims.

    Parameters
    ----------
    recipe
        A function of those arguments and ``rng``, all by keyword, that returns a design.
    claims
        Claims to check besides each design's own.
    seeds
        How many seeds to try at each size, from 0.
    limit
        If a design's ``uniform`` is true, `is_uniform` checks that too, with this limit on its
        outcomes. Past the limit, that promise is not checked.
    **sizes
        For each argument of the recipe, a list of its values.

    Returns
    -------
    Sweep
        True if every design that was built passed. It prints the first failures, with witnesses.

    Raises
    ------
    InvalidArgument
        If an argument has no list of values. An error that is not the library's passes through,
        with a note of the size.

    See Also
    --------
    graticule.strategies : Random designs for Hypothesis, of larger sizes.

    References
    ----------
    The manual, "Your own variant: Does it hold at other sizes?" (docs/custom.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.exact.sweep(gr.latin_hypercube, runs=range(2, 10), factors=[2])
    8 sizes: 8 verified; 2 shown to be uniform
    >>> gr.exact.sweep(gr.latin_hypercube, claims=gr.Stratified(2), runs=[8], factors=[1, 2])
    2 sizes: 1 verified, 1 failed
    failed    runs=8, factors=2: with rng=...
    """
    if not callable(recipe):
        raise InvalidArgument(f"recipe must be a function, not of type {type(recipe).__name__}.")
    wanted, seeds, limit = as_claims(claims), whole("seeds", seeds), whole("limit", limit)
    cases = []
    for arguments in _combinations(sizes):
        try:
            cases.append(_case(recipe, arguments, wanted, seeds, limit))
        except Exception as error:
            error.add_note(f"The recipe's arguments were {arguments}.")
            raise
    return Sweep(tuple(cases))


def _combinations(sizes: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    lists = []
    for name, values in sizes.items():
        lists.append(list(itertools.islice(values, MAX_CASES + 1)) if is_list(values) else [])
        if not lists[-1]:
            raise InvalidArgument(f"{name} must be a list of values to try, not {values!r:.60}.")
    combinations = list(itertools.islice(itertools.product(*lists), MAX_CASES + 1))
    if len(combinations) > MAX_CASES:
        raise TooLarge(f"a sweep of more than {MAX_CASES:,} sizes is past the limit.")
    return [dict(zip(sizes, values, strict=True)) for values in combinations]


def _case(
    recipe: Callable[..., Design | PlanLike],
    arguments: Mapping[str, Any],
    wanted: tuple[Claim, ...],
    seeds: int,
    limit: int,
) -> Case:
    for seed in range(seeds):
        try:
            result = recipe(**arguments, rng=seed)
        except ClaimFailed as error:
            return Case(arguments, "failed", f"with rng={seed}, {error}")
        except InvalidArgument as error:
            if not seed:
                return Case(arguments, "refused", str(error))
            return Case(arguments, "failed", f"rng=0 gives a design, but with rng={seed}, {error}")
        design = design_of(result, "the recipe's result")
        try:
            report = verify(design, [*design.claims, *wanted])
        except InvalidArgument as error:  # No design of this size could have the claim.
            return Case(arguments, "failed", str(error))
        if report.failures:
            return Case(arguments, "failed", f"with rng={seed}, {ClaimFailed(report.failures[0])}")
        if report.undecided or not report.findings:
            reason = report.undecided[0].detail if report.undecided else "it claims nothing"
            return Case(arguments, "unchecked", reason)
    uniform = None
    if design.uniform:
        with suppress(InvalidArgument):
            uniform = is_uniform(lambda rng: recipe(**arguments, rng=rng), limit=limit)
    if uniform is False:
        return Case(arguments, "failed", "it says that every run is uniform, and one is not", False)
    return Case(arguments, "verified", uniform=uniform)
