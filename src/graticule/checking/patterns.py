"""The stratification pattern and the generalised word length pattern, in exact fractions.

Each pair of runs gives a polynomial for each column, which depends only on how many leading digits
the two runs share there. Multiply these over the columns, and average over all pairs: the pattern
is the list of coefficients. No grid is listed, so they check the verifier by another route.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from graticule.checking.runs import Checkable, Runs, runs_of
from graticule.checking.verifier import BUDGET
from graticule.core.arguments import as_budget, readable, whole
from graticule.core.cells import MAX_LEVELS, cells_of
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.net_property import exponent
from graticule.core.values import Floats, Integers
from graticule.digital.digits import digits_within
from graticule.runtime.chunks import chunk_length

_COUNTS_PER_PAIR, _COMPARISONS_PER_COUNT = 4, 32
"""The cost of tallying a pair of runs, and of comparing digits, beside that of counting one run."""


class _Kind(NamedTuple):
    """A column that is read to ``depth`` digits in ``base``."""

    base: int
    depth: int


_Profile: TypeAlias = tuple[int, ...]
"""For each kind of column and each d from 1, in how many columns two runs share d digits."""


def stratification_pattern(
    design: Checkable,
    base: int,
    *,
    depth: int | None = None,
    up_to: int | None = None,
    budget: int | None = BUDGET,
) -> tuple[Fraction, ...]:
    """How unevenly a design fills the grids of each number of digits: S_1, S_2 and so on.

    S_1 to S_t are zero exactly when every grid of s^u_1 x ... x s^u_g cells with
    u_1 + ... + u_g = t is filled evenly. Of two designs, the one with the smaller pattern at the
    first place where they differ is the more space-filling.

    Parameters
    ----------
    design
        A design, a plan, a table, or an array of symbols or of coordinates in [0, 1).
    base
        The base s of the grids.
    depth
        How many digits of each column to read. By default a discrete column, whose levels must
        then be a power of the base, is read in full. A continuous one is read on the most levels
        that do not exceed the runs.
    up_to
        The last entry wanted. By default there is one for every digit of every column.
    budget
        As for `verify`. The work grows with the square of the runs.

    Returns
    -------
    tuple of Fraction
        The first is S_1.

    Raises
    ------
    InvalidArgument
        If a discrete column's levels cannot be read in this base.
    TooLarge
        If the work is past the budget.

    See Also
    --------
    word_length_pattern : The same, where levels have no order.
    t_value : For s^m runs, m less the number of leading zeros.

    References
    ----------
    Tian, Y. and Xu, H. (2022). A minimum aberration-type criterion for selecting space-filling
    designs. Biometrika 109, 489-501.

    Examples
    --------
    >>> import graticule as gr
    >>> print(*gr.stratification_pattern(gr.strong_array(11, 2), 2, up_to=4))
    0 0 0 506/3
    """
    runs, base = runs_of(design), whole("base", base, minimum=2)
    if runs.assumed:
        raise InvalidArgument(
            f"the range of {runs.legend.columns(list(runs.assumed))} is not known, so neither are "
            "its cells. Scale the array to the unit cube, or read it with its factors."
        )
    if depth is not None and base ** min(depth := whole("depth", depth), 64) > MAX_LEVELS:
        raise TooLarge(f"{base}^{depth} cells along one axis is past the limit of 2^46.")
    kinds = [_Kind(base, _depth(runs, at, base, depth)) for at in range(len(runs.levels))]
    return _pattern(runs.points, kinds, up_to, budget)


def word_length_pattern(
    array: Checkable, *, up_to: int | None = None, budget: int | None = BUDGET
) -> tuple[Fraction, ...]:
    """An array's generalised word length pattern: A_1, A_2 and so on.

    A_j measures how far the interactions of j factors are aliased with the mean. A_1 to A_t are
    zero exactly when the array has strength t. In a regular two-level fraction, A_j is the number
    of words of length j in the defining relation.

    Parameters
    ----------
    array
        An array, a plan or a table whose columns are all discrete. Their levels may differ.
    up_to
        The last entry wanted. By default there is one for each factor.
    budget
        As for `verify`. The work grows with the square of the runs.

    Returns
    -------
    tuple of Fraction
        The first is A_1.

    Raises
    ------
    InvalidArgument
        If a column is continuous.
    TooLarge
        If the work is past the budget.

    See Also
    --------
    resolution : The place of its first entry that is not zero.
    stratification_pattern : The same, for levels that are ordered.

    References
    ----------
    Xu, H. and Wu, C. F. J. (2001). Generalized minimum aberration for asymmetrical fractional
    factorial designs. The Annals of Statistics 29, 1066-1077.

    Examples
    --------
    >>> import graticule as gr
    >>> print(*gr.word_length_pattern(gr.hadamard_array(12), up_to=4))
    0 0 55/3 110/3
    """
    runs = runs_of(array)
    return _pattern(runs.points, _symbol_kinds(runs), up_to, budget)


def resolution(array: Checkable, *, budget: int | None = BUDGET) -> int | None:
    """An array's resolution, which is its strength plus one.

    In a regular fraction, it is the length of the shortest word in the defining relation.

    At resolution III no two main effects are aliased. At IV none is aliased with an interaction of
    two factors, and at V no two such interactions are.

    Parameters
    ----------
    array
        An array, a plan or a table whose columns are all discrete.
    budget
        As for `verify`.

    Returns
    -------
    int or None
        None for a full factorial, which aliases nothing.

    Raises
    ------
    InvalidArgument
        If a column is continuous.
    TooLarge
        If the work is past the budget.

    See Also
    --------
    word_length_pattern : How much is aliased at each length.
    orthogonal_array : Builds an array of a given resolution.

    References
    ----------
    Xu, H. and Wu, C. F. J. (2001). Generalized minimum aberration for asymmetrical fractional
    factorial designs. The Annals of Statistics 29, 1066-1077.

    Examples
    --------
    >>> import graticule as gr
    >>> gr.resolution(gr.fold_over(gr.hadamard_array(12)))
    4
    """
    runs = runs_of(array)
    # Strength t takes at least 2^t runs, so the first A_j above 0 comes by then.
    most = len(runs.points).bit_length()
    pattern = _pattern(runs.points, _symbol_kinds(runs), most, budget)
    return next((length for length, words in enumerate(pattern, 1) if words), None)


def _symbol_kinds(runs: Runs) -> list[_Kind]:
    if continuous := [column for column, levels in enumerate(runs.levels) if levels is None]:
        raise InvalidArgument(
            f"word lengths need discrete columns, not {runs.legend.columns(continuous)}. "
            "coarsen(design, levels) makes an array."
        )
    return [_Kind(levels or 1, 1) for levels in runs.levels]


def _depth(runs: Runs, column: int, base: int, asked: int | None) -> int:
    if (levels := runs.levels[column]) is None:
        return asked or max(digits_within(len(runs.points), base), 1)
    depth = asked or exponent(levels, base)
    if depth is None or levels % base**depth:
        wanted = f"a multiple of {base}^{asked}" if asked else f"a power of {base}"
        shown = max(q for q in range(levels.bit_length()) if levels % base**q == 0)
        raise InvalidArgument(
            f"{runs.legend.columns([column])} has {levels} levels, which is not {wanted}."
            + f" depth={shown} reads the digits that it has." * (shown > 0)
        )
    return depth


def _pattern(
    points: Floats, kinds: Sequence[_Kind], up_to: int | None, budget: int | None
) -> tuple[Fraction, ...]:
    """The pattern, with each polynomial held as one integer: its value at a large power of 2."""
    runs, digits = len(points), sum(kind.depth for kind in kinds)
    length = digits if up_to is None else min(whole("up_to", up_to), digits)
    limit = math.inf if (allowed := as_budget(budget)) is None else allowed
    columns: dict[_Kind, list[int]] = defaultdict(list)
    for column, kind in enumerate(kinds):
        if depth := min(kind.depth, length):  # Deeper digits bear only on later entries.
            columns[_Kind(kind.base, depth)].append(column)
    compared = sum(kind.depth * len(own) for kind, own in columns.items())
    work = runs**2 // 2 * (_COUNTS_PER_PAIR + compared // _COMPARISONS_PER_COUNT)
    _check_work(work, limit, f"comparing all pairs of {runs:,} runs", "")
    profiles = _profiles(points, columns) if columns else Counter[_Profile]()

    # No entry is negative, or more than the number of contrasts of its weight.
    contrasts = min(
        sum(kind.depth * math.log2(kind.base) for kind in kinds),
        length * math.log2(sum(kind.base for kind in kinds)),
    )
    bits = math.ceil(contrasts) + 2 * runs.bit_length() + 1
    mask = (1 << bits * (length + 1)) - 1
    products = len(profiles) * sum(kind.depth + 1 for kind in columns)
    work += int(products * (bits * length / 64) ** 1.6)
    _check_work(work, limit, f"finding {length:,} entries", " Ask for fewer with up_to.")

    @cache
    def power(kind: _Kind, shared: int, count: int) -> int:
        if count < 2:
            return _kernel(kind, shared, 1 << bits) if count else 1
        return power(kind, shared, count // 2) * power(kind, shared, count - count // 2) & mask

    total = 0
    for profile, pairs in profiles.items():
        term, entries = pairs, iter(profile)
        for kind, own in columns.items():
            at_least = [len(own), *(next(entries) for _ in range(kind.depth)), 0]
            for shared in range(kind.depth + 1):
                term = term * power(kind, shared, at_least[shared] - at_least[shared + 1]) & mask
        total += term
    return tuple(Fraction((total >> bits * j) % 2**bits, runs**2) for j in range(1, length + 1))


def _kernel(kind: _Kind, shared: int, y: int) -> int:
    """One column's polynomial at ``y``, for two runs that share so many leading digits there."""
    base = kind.base
    agreeing = 1 + sum((base - 1) * base**digit * y ** (digit + 1) for digit in range(shared))
    return int(agreeing - (base**shared * y ** (shared + 1) if shared < kind.depth else 0))


def _check_work(work: int, limit: float, task: str, advice: str) -> None:
    if work > limit:
        raise TooLarge(
            f"{task} takes a budget of {readable(work)}, which is past {limit:,}.{advice}"
        )


def _profiles(points: Floats, columns: dict[_Kind, list[int]]) -> Counter[_Profile]:
    """How many ordered pairs of runs have each profile."""
    prefixes = [
        cells_of(points.T[own], kind.base**depth).astype(np.min_scalar_type(kind.base**depth))
        for kind, own in columns.items()
        for depth in range(1, kind.depth + 1)
    ]
    found: Counter[_Profile] = Counter()
    for first, second, weight in _blocks(len(points)):
        agreements = np.array([_agreements(cells, first, second) for cells in prefixes])
        keys = np.zeros(agreements.shape[1], dtype=np.int64)
        for counts, cells in zip(agreements, prefixes, strict=True):
            if keys.max() >= 2**44:
                keys = np.unique(keys, return_inverse=True)[1]
            keys = keys * (len(cells) + 1) + counts
        _, examples, pairs = np.unique(keys, return_index=True, return_counts=True)
        for profile, count in zip(agreements.T[examples].tolist(), pairs.tolist(), strict=True):
            found[tuple(profile)] += weight * count
    return found


def _blocks(runs: int) -> Iterator[tuple[slice, slice, int]]:
    """Blocks of the table of pairs. One off the diagonal stands for its mirror image too."""
    side = math.isqrt(chunk_length(_COUNTS_PER_PAIR, "memory"))
    for first in range(0, runs, side):
        for second in range(first, runs, side):
            yield slice(first, first + side), slice(second, second + side), 1 + (second > first)


def _agreements(cells: Integers, first: slice, second: slice) -> Integers:
    """For each pair of runs in a block, the number of columns in which they share a cell."""
    shape = cells[0, first].size, cells[0, second].size
    counts = np.zeros(shape, dtype=np.min_scalar_type(len(cells)))
    for column in cells:
        counts += column[first, None] == column[second]
    return counts.ravel()
