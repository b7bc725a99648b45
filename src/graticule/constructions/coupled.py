"""Categorical columns beside a Latin hypercube that is Latin at each of their levels too."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import numpy as np

from graticule.algebra.join import join
from graticule.algebra.merge_columns import merge_columns
from graticule.algebra.permute_rows import permute_rows
from graticule.algebra.product import product
from graticule.algebra.project import project
from graticule.algebra.refine import refine
from graticule.algebra.restate import restate
from graticule.algebra.scramble import scramble
from graticule.constructions.arrays.linear import full_factorial
from graticule.constructions.arrays.selection import orthogonal_array
from graticule.constructions.numbered_copies import numbered_copies
from graticule.constructions.sliced.crossed import crossed_lhd
from graticule.core.arguments import MAX_ENTRIES, check_size, is_list, whole, wholes
from graticule.core.claims import Claim, Latin, Strength
from graticule.core.design import Design, amended, as_one_step
from graticule.core.draws import Draws, Seed
from graticule.core.errors import Impossible, NoKnownConstruction, TooLarge, Unavailable
from graticule.core.families import LatinHypercube, OrthogonalArray, typed
from graticule.core.provenance import StepDraws
from graticule.core.rules import call
from graticule.core.scopes import Within
from graticule.fields.finite_fields import finite_field, has_field

MAX_COUPLINGS = 2**10
"""The most sets of categorical columns that a design is coupled with. Each is a claim."""

_MULTIPLES_TRIED = 12


def coupled_lhd(
    runs: int, levels: int | Iterable[int], factors: int, *, strength: int = 1, rng: Seed = None
) -> LatinHypercube:
    """Categorical factors, and continuous ones that are Latin at each of their levels.

    Parameters
    ----------
    runs
        The number of runs. A multiple of the number of level combinations always gives strength 1.
        If all the categorical factors have s levels far fewer do: s^u runs for a prime power s take
        up to s^(u - 1) of them. Strength 2 takes a multiple of s^2 runs, and up to s of them.
    levels
        The levels of each categorical factor. These are the first columns, and form an orthogonal
        array of strength 2 or more.
    factors
        The number of continuous factors, which follow. There is no limit but the design's size.
    strength
        The continuous factors are Latin among the runs at any levels of up to so many categorical
        factors: 1 gives a marginally coupled design, and 2 a doubly coupled one.
    rng
        Decides the design.

    Returns
    -------
    LatinHypercube
        Its continuous columns are Latin over all the runs too. Every run is uniform.

    Raises
    ------
    Impossible
        If no such design exists. It names sizes that work.
    NoKnownConstruction
        If the library knows none, as for most mixed levels in few runs. `find` may search one out.

    See Also
    --------
    crossed_lhd : A slice for every combination of levels.
    assign : Names the levels, and gives the continuous factors units.

    Notes
    -----
    If all the categorical factors have s levels, a marginally coupled design of n runs exists
    exactly when an orthogonal array has those columns beside one of n/s levels. It is built
    whenever `orthogonal_array` has that array. For q such factors, a doubly coupled one is built in
    any multiple of s^2 runs if an array of s^2 runs has q + 1 columns. Two factors with any levels
    are doubly coupled in any multiple of their number of combinations.

    References
    ----------
    Yang, F., Lin, C. D., Zhou, Y. and He, Y. (2022). Doubly coupled designs for computer
    experiments with both qualitative and quantitative factors. arXiv:2203.06335. They credit
    marginally coupled designs to Deng, Hung and Lin (2015).

    Examples
    --------
    >>> import graticule as gr
    >>> print(*gr.coupled_lhd(9, [3, 3], 2, rng=1).claims, sep="; ")
    Latin in columns 2 and 3; in each cell of column 0 on 3 levels: Latin in columns 2 and 3;
    in each cell of column 1 on 3 levels: Latin in columns 2 and 3;
    strength 2 on 3 levels in columns 0 and 1
    """
    runs, factors = whole("runs", runs), whole("factors", factors)
    each = wholes("levels", levels if is_list(levels) else [levels], minimum=2)
    width = min(whole("strength", strength), len(each))
    check_size(runs, len(each) + factors)
    if sum(math.comb(len(each), size + 1) for size in range(width)) > MAX_COUPLINGS:
        raise TooLarge(
            f"{len(each)} categorical factors at strength {width} is past the limit of "
            f"{MAX_COUPLINGS:,} sets of them to be coupled with."
        )
    draws = StepDraws(rng)
    try:
        blocked = _blocked_arrays(runs, each, factors, width)
    except Unavailable as error:
        raise type(error)(str(error), _offers(runs, each, factors, width)) from None
    if blocked:
        design = _from_blocks(blocked, factors, width, draws)
    else:
        design = _from_a_table_of_slices(runs, each, factors, width, draws)
    shown = {"runs": runs, "levels": each, "factors": factors, "strength": strength}
    step = call("coupled_lhd", **shown, rng=rng)
    return as_one_step(typed(LatinHypercube, design), step, draws.provenance)


def _from_blocks(
    arrays: Sequence[OrthogonalArray], factors: int, width: int, draws: Draws
) -> Design:
    """Refine the last column of each array, which numbers blocks that have every level once."""
    categorical = range(arrays[0].factors - 1)
    claims = _claims(project(arrays[0], categorical), [len(categorical)], width)
    blocked = [restate(array, claims) for array in arrays]
    # Where blocks must serve again, runs with the same levels change places, so that the runs that
    # are neighbours in one factor are not so in the next. Double coupling keeps each copy's blocks
    # together, so it needs that from the second factor on.
    parts = blocked[: 1 if width == 2 else None]
    combinations = np.zeros(arrays[0].runs, dtype=np.int64)
    for symbols, levels in zip(arrays[0].symbols.T[:-1], arrays[0].levels, strict=False):
        combinations = np.unique(combinations * levels + symbols, return_inverse=True)[1]
    places = np.argsort(np.argsort(combinations, kind="stable"))
    for part in itertools.islice(itertools.cycle(blocked), len(parts), factors):
        shuffled = draws.permutations(1, part.runs)[0]
        order = shuffled[np.argsort(combinations[shuffled], kind="stable")][places]
        parts.append(permute_rows(part, order))
    joined = join(parts, shared=categorical)
    latin = refine(joined, columns=range(len(categorical), joined.factors), rng=draws)
    return scramble(latin, rng=draws)


def _from_a_table_of_slices(
    runs: int, levels: Sequence[int], factors: int, width: int, draws: Draws
) -> Design:
    """A Latin slice for each combination of levels, in a table with a direction a factor."""
    slice_runs, categorical = runs // math.prod(levels), range(len(levels))
    combinations = product(full_factorial(len(levels), levels), full_factorial(1, slice_runs))
    columns = restate(project(combinations, categorical), Strength(len(levels), levels))
    array = scramble(cast(OrthogonalArray, columns), rng=draws)
    joined = join([array, crossed_lhd(slice_runs, levels, factors, rng=draws)])
    continuous = range(len(levels), joined.factors)
    design = restate(joined, [Latin(columns=continuous), *_claims(array, continuous, width)])
    return amended(Design, design, groups=())  # The categorical columns say the same.


def _claims(array: OrthogonalArray, continuous: Sequence[int], width: int) -> list[Claim]:
    """The array's strength, and the coupling of each set of up to ``width`` of its columns."""
    columns = range(array.factors)
    sets = (each for size in range(width) for each in itertools.combinations(columns, size + 1))
    return [
        Strength(array.strength, array.levels, columns=columns),
        *(
            Within(Latin(columns=continuous), [array.levels[c] for c in given], columns=given)
            for given in sets
        ),
    ]


def _blocked_arrays(
    runs: int, levels: Sequence[int], factors: int, width: int
) -> list[OrthogonalArray]:
    """Up to ``factors`` arrays that differ only in a last column, which numbers their blocks.

    There are none where a table of slices is to be used. A refusal says why neither will do.
    """
    count, s = len(levels), levels[0]
    for chosen in itertools.combinations(levels, min(max(width, 2), count)):
        if runs % math.prod(chosen):
            raise Impossible(
                f"runs must be a multiple of {math.prod(chosen)} for each of "
                f"{' x '.join(map(str, chosen))} levels to come equally often, and {runs} is not."
            )
    alike = len(set(levels)) == 1 and width <= 2
    digits = 2 if width == 2 else max(u for u in range(runs.bit_length()) if runs % s**u == 0)
    by_subspaces = alike and has_field(s) and 2 <= count <= s ** (digits - 1)
    by_slices = runs % math.prod(levels) == 0 and (width == 1 or count == 2)
    if by_subspaces and (runs == s**digits or not by_slices):
        arrays = list(itertools.islice(_from_subspaces(s, digits, count), factors))
    elif by_slices:
        return []
    elif alike:
        arrays = [_from_the_catalogue(runs if width == 1 else s * s, levels)]
    else:
        raise NoKnownConstruction(
            f"no construction is known of strength {width} for these levels in {runs} runs."
        )
    return [_in_copies(array, runs // array.runs) for array in arrays]


def _from_subspaces(s: int, digits: int, count: int) -> Iterator[OrthogonalArray]:
    """Runs are the vectors over GF(s), and blocks are the lines in one direction (1, -x).

    Each categorical column is a sum of coordinates. A direction serves if they all change along it.
    """
    points, later = full_factorial(digits, s), [s] * (digits - 1)
    if count <= digits:
        sums = np.eye(count, digits, dtype=np.int64)
    else:
        sums = np.column_stack([[1] * count, *np.unravel_index(np.arange(count), later)])
    columns = [[dict(enumerate(coefficients))] for coefficients in sums.tolist()]
    for index in np.flatnonzero((finite_field(s).span(sums.T[1:]) != sums.T[0]).all(axis=1)):
        block = [{at: 1, 0: int(x)} for at, x in enumerate(np.unravel_index(index, later), 1)]
        yield merge_columns(points, [*columns, block])


def _from_the_catalogue(runs: int, levels: Sequence[int]) -> OrthogonalArray:
    """An array of these columns, all of s levels, and one that numbers its blocks of s runs."""
    count, s = len(levels), levels[0]
    try:
        return orthogonal_array(count + 1, [*levels, runs // s], runs=runs)
    except Unavailable as error:
        verdict = "none exists" if isinstance(error, Impossible) else "the library knows none"
        raise type(error)(
            f"this coupling of {count} factors of {s} levels needs an array of {runs} runs with "
            f"those columns and one more of {runs // s} levels, and {verdict}."
        ) from None


def _in_copies(array: OrthogonalArray, count: int) -> OrthogonalArray:
    """Copies of an array, with the blocks of each numbered after those of the one before."""
    if count == 1:
        return array
    *categorical, blocks = range(1, array.factors + 1)
    digits = [*([column] for column in categorical), [0, blocks]]
    return merge_columns(numbered_copies(array, count), digits)


def _offers(runs: int, levels: Sequence[int], factors: int, width: int) -> list[dict[str, int]]:
    """Requests that work, at the highest strength that has any."""
    for strength in range(width, 0, -1):
        lowered = {"strength": strength} if strength < width else {}
        if lowered and _works(runs, levels, strength):
            return [lowered]
        if sizes := _sizes_near(runs, levels, factors, strength):
            return [{"runs": size} | lowered for size in sizes]
    return []


def _sizes_near(runs: int, levels: Sequence[int], factors: int, width: int) -> list[int]:
    """The nearest run counts below and above that work, among some that are quick to try."""
    pairs = itertools.combinations(levels, min(2, len(levels)))
    step, every = math.lcm(*map(math.prod, pairs)), math.prod(levels)
    tried = {step * (runs // step + more) for more in range(-_MULTIPLES_TRIED, _MULTIPLES_TRIED)}
    tried |= {every * (runs // every + 1), *(levels[0] ** power for power in range(2, 28))}
    limit = min(MAX_ENTRIES // (len(levels) + factors), max(every, 2**16) + 2 * runs)
    below = sorted((size for size in tried if 0 < size < runs), reverse=True)
    above = sorted(size for size in tried if runs < size <= limit)
    working = ((size for size in sizes if _works(size, levels, width)) for sizes in (below, above))
    return [size for sizes in working for size in itertools.islice(sizes, 1)]


def _works(runs: int, levels: Sequence[int], width: int) -> bool:
    try:
        _blocked_arrays(runs, levels, 1, width)
    except (Unavailable, TooLarge):
        return False
    return True
