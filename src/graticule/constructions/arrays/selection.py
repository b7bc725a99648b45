"""Choose a construction for a requested array, or say why there is none."""

import bisect
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NoReturn

from graticule.constructions.arrays.bounds import obstacle, rao_bound, run_multiple
from graticule.constructions.arrays.embedding import Search
from graticule.constructions.arrays.making import check_memory, concatenated, within_memory
from graticule.constructions.arrays.planning import Levels, Plan, Planner, arranged, plan
from graticule.core.arguments import MAX_ENTRIES, check_size, one_per_column, whole
from graticule.core.claims import as_levels, brief
from graticule.core.errors import Impossible, InvalidArgument, NoKnownConstruction, TooLarge
from graticule.core.families import OrthogonalArray
from graticule.fields.primes import divisors, factorise, is_prime_power

_NUMERALS = ("III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_NEARBY = 256
"""How many consecutive admissible run counts a search tries, before only smooth ones."""


@within_memory
def orthogonal_array(
    factors: int,
    levels: int | Iterable[int],
    *,
    strength: int = 2,
    runs: int | None = None,
    resolution: int | str | None = None,
) -> OrthogonalArray:
    """The smallest orthogonal array that the library knows, or one of exactly ``runs`` runs.

    The result is not random; `scramble` randomises it. `explain` names the construction. With
    ``runs``, a request gets the same array in every release. Without, a later release may know a
    smaller one.

    Parameters
    ----------
    factors
        The number of columns, k.
    levels
        The number of levels s, or one for each factor.
    strength
        Any so many columns show every combination of levels equally often.
    runs
        The number of runs, N.
    resolution
        A fraction's resolution, as 3, 4, 5... or "III", "IV", "V"... Resolution R is strength
        R - 1, or the full factorial if there are fewer than R factors. If ``strength`` is given
        too, both hold.

    Returns
    -------
    OrthogonalArray
        Its columns have the ``levels`` in the order given.

    Raises
    ------
    Impossible
        If divisibility, Rao's bound, Bush's bound or Tarry's theorem forbids the array.
    NoKnownConstruction
        If it may exist, but no construction here gives it.
    TooLarge
        If it is past the limit on the size of a design, or the process has too little memory.

    See Also
    --------
    latin_squares : Arrays of s^2 runs, laid out as squares.
    latin_hypercube : With ``strength``, an array refined to continuous factors.

    Notes
    -----
    `Impossible` rests on four theorems, for an array of N runs and strength t:

    - The product of any t columns' levels divides N.
    - Rao's bound: N is at least the number of parameters in a model with all interactions of up to
      t/2 factors. For odd t, this applies to the runs at each level of the column with the most
      levels.
    - Bush's bound: if N = s^t, then k <= t + 1 for s <= t. Otherwise k <= s + t - 1, and one fewer
      for odd s and t >= 3.
    - Tarry's theorem: 6^t runs hold at most t + 1 columns of six levels.

    An array of exactly ``runs`` runs may be copies of smaller ones, and then repeats runs. Building
    takes at least 16 bytes for each entry.

    If an array can be built, so can any selection of its columns in the same runs, with two
    exceptions. The search for a construction stops after a fixed amount of work, and the error then
    says so. And past 256 runs it tries only some of the linear codes that have mixed levels.

    References
    ----------
    Hedayat, A. S., Sloane, N. J. A. and Stufken, J. (1999). Orthogonal Arrays: Theory and
    Applications. Springer, New York.

    The manual, "Orthogonal arrays" (docs/arrays.md).

    Examples
    --------
    >>> orthogonal_array(11, 5)
    <OrthogonalArray: 50 runs x 11 factors; strength 2 on 5 levels>
    >>> orthogonal_array(8, 2, resolution="V")
    <OrthogonalArray: 64 runs x 8 factors; strength 4 on 2 levels>
    >>> orthogonal_array(3, 2, runs=17)
    Traceback (most recent call last):
    graticule.core.errors.Impossible: no OA(17, 3, 2, 2) exists: runs must be a multiple of
    2^2 = 4. Try runs=16 or runs=20.
    """
    factors, strength = whole("factors", factors), whole("strength", strength)
    if resolution is not None:
        # Any resolution includes the default strength, as far as there are factors for it.
        strength = max(min(_resolution(resolution) - 1, factors), strength if strength > 2 else 1)
    runs = None if runs is None else whole("runs", runs)
    check_size(runs or 1, factors)
    wanted = one_per_column("levels", levels, factors, minimum=2)
    ordered = tuple(sorted(wanted, reverse=True))
    if strength > factors:
        raise Impossible(
            f"strength {strength} needs at least {strength} factors, not {factors}.",
            [{"strength": factors}],
        )
    check_size(ordered[0], factors)
    check_size(2 ** min(strength, 64), factors)
    runs = runs or _next_known(ordered, strength, 1, Search())
    if runs is None:
        raise TooLarge(
            f"every known {_name(None, wanted, strength)} is past the limit of "
            f"{MAX_ENTRIES:,} numbers in one design."
        )
    search = Search()
    found = _exactly(ordered, strength, runs, search) or _refuse(wanted, strength, runs, search)
    check_memory(_name(runs, wanted, strength), runs, factors)
    return arranged(found(), wanted)


def _resolution(resolution: int | str) -> int:
    if not isinstance(resolution, str):
        return whole("resolution", resolution, minimum=3)
    if resolution.upper() not in _NUMERALS:
        raise InvalidArgument(
            f"resolution must be a number from 3, or a numeral from III to X, not {resolution!r}."
        )
    return 3 + _NUMERALS.index(resolution.upper())


def first_choice_array(levels: Sequence[int], strength: int, runs: int) -> OrthogonalArray | None:
    """The array that `planning` gives, if any, for callers whose results must never change."""
    found = _stacked(tuple(sorted(levels, reverse=True)), strength, runs, plan)
    try:
        return arranged(found(), levels) if found else None
    except TooLarge:
        return None


def finest_array(runs: int, factors: int, strength: int) -> OrthogonalArray:
    """The array on the most levels s for which s^strength divides ``runs``."""

    def levels_for(count: int) -> int:
        return math.prod(prime ** (power // strength) for prime, power in factorise(count))

    search = Search()

    def works(count: int, levels: int) -> bool:
        return levels > 1 and _exactly((levels,) * factors, strength, count, search) is not None

    levels = levels_for(runs)
    if works(runs, levels):
        return orthogonal_array(factors, levels, strength=strength, runs=runs)
    complete, search = not search.gave_up, Search(brief=True)
    above = range(runs + 1, min(runs + 2**16, MAX_ENTRIES // factors))
    offers = [
        {"runs": count}
        for counts in (range(runs - 1, max(runs - 2**16, 1), -1), above)
        for count in itertools.islice((n for n in counts if works(n, levels_for(n))), 1)
    ]
    offers += [{"levels": s} for s in divisors(levels) if works(runs, s)][-1:]
    if levels == 1:
        raise Impossible(
            f"strength {strength} needs runs to be a multiple of s^{strength} for some number of "
            f"levels s, and {runs} is not.",
            offers,
        )
    raise _reason((levels,) * factors, strength, runs, offers, complete)


def _exactly(levels: Levels, strength: int, runs: int, search: Search) -> Plan | None:
    return _stacked(levels, strength, runs, plan) or _stacked(levels, strength, runs, search.plan)


def _stacked(levels: Levels, strength: int, runs: int, plan: Planner) -> Plan | None:
    """A single construction if there is one, else copies of two, one above the other."""
    if obstacle(levels, strength, runs):
        return None
    if found := plan(levels, strength, runs):
        return found
    step = run_multiple(levels, strength)
    for part in itertools.islice(range(step, runs // 2 + 1, step), 16 * _NEARBY):
        if (lower := plan(levels, strength, part)) and (
            upper := plan(levels, strength, runs - part)
        ):
            return lambda: concatenated([(upper(), 1), (lower(), 1)])
    return None


def _next_known(levels: Levels, strength: int, start: int, search: Search) -> int | None:
    """The fewest runs, from ``start`` on, of a single construction within the size limit."""
    step, most = run_multiple(levels, strength), MAX_ENTRIES // len(levels)
    first = -(-max(start, rao_bound(levels, strength)) // step)
    multiples = itertools.chain(range(first, first + _NEARBY), _smooth(step, first + _NEARBY, most))
    candidates = itertools.takewhile(lambda runs: runs <= most, (step * n for n in multiples))

    def is_known(runs: int) -> bool:
        if plan(levels, strength, runs) or search.plan(levels, strength, runs):
            return True
        # The best codes have a prime power of runs, so those are tried even after giving up.
        retry = search.gave_up and is_prime_power(runs)
        return retry and Search(brief=True).plan(levels, strength, runs) is not None

    return next(filter(is_known, candidates), None)


def _smooth(step: int, start: int, most: int) -> Iterator[int]:
    """The numbers from ``start`` with no primes but 2 and those of ``step``, in order."""
    numbers = [1]
    for prime in {2, *(prime for prime, _ in factorise(step))}:
        powers = [prime**n for n in range(most.bit_length())]
        numbers = [n * power for n in numbers for power in powers if n * power * step <= most]
    yield from sorted(number for number in numbers if number >= start)


def _refuse(wanted: Levels, strength: int, runs: int, failed: Search) -> NoReturn:
    search = Search(brief=True)
    levels = tuple(sorted(wanted, reverse=True))
    step = run_multiple(levels, strength)
    below = range((runs - 1) // step * step, 0, -step)[:_NEARBY]
    above = range((runs // step + 1) * step, MAX_ENTRIES // len(levels) + 1, step)[:8]
    nearest = [
        next((count for count in below if _exactly(levels, strength, count, search)), None),
        next((count for count in above if _exactly(levels, strength, count, search)), None)
        or _next_known(levels, strength, runs, search),
    ]
    offers = [{"runs": count} for count in nearest if count]
    if levels[0] == levels[-1] and runs % step == 0:
        fewer = range(strength, len(levels))
        known = bisect.bisect(
            fewer, False, key=lambda k: not _exactly(levels[:k], strength, runs, search)
        )
        offers += [{"factors": fewer[known - 1]}] if known else []
    raise _reason(wanted, strength, runs, offers, not failed.gave_up)


def _reason(
    levels: Levels, strength: int, runs: int, offers: list[dict[str, int]], complete: bool
) -> Impossible | NoKnownConstruction:
    name = _name(runs, levels, strength)
    if theorem := obstacle(tuple(sorted(levels, reverse=True)), strength, runs):
        return Impossible(f"no {name} exists: {theorem}.", offers)
    outcome = "is known here" if complete else "was found before the search reached its limit"
    return NoKnownConstruction(
        f"no construction of an {name} {outcome}, though the divisibility, Rao and Bush bounds "
        "allow one.",
        offers,
    )


def _name(runs: int | None, levels: Levels, strength: int) -> str:
    return f"OA({runs or 'N'}, {len(levels)}, {brief(as_levels(levels))}, {strength})"
