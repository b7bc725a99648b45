"""The last step of every array construction."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Sequence
from typing import ParamSpec, TypeVar

import numpy as np

from graticule.algebra.steps.strengths import centres
from graticule.algebra.unions import STACKING
from graticule.core.arguments import MAX_ENTRIES, check_size, whole
from graticule.core.claims import Claim, Strength
from graticule.core.design import assemble
from graticule.core.errors import NoKnownConstruction, TooLarge
from graticule.core.families import OrthogonalArray
from graticule.core.rules import Rule, joined_recipe
from graticule.core.values import Integers
from graticule.runtime.chunks import chunk_length

P = ParamSpec("P")
R = TypeVar("R")


def array_from(
    symbols: Integers,
    levels: int | Sequence[int],
    claim: int | Claim,
    rule: Rule,
    recipe: Iterable[str],
) -> OrthogonalArray:
    """An array from its symbols. ``claim`` is its strength, or a stronger claim."""
    factors = symbols.shape[1]
    each = (levels,) * factors if isinstance(levels, int) else tuple(levels)
    return assemble(
        OrthogonalArray,
        centres(symbols, each),
        levels=each,
        guarantees=rule.gives(
            Strength(min(claim, factors), each) if isinstance(claim, int) else claim
        ),
        recipe=recipe,
    )


def checked_runs(levels: int, exponent: int, factors: int = 1, multiple: int = 1) -> int:
    """``multiple * levels**exponent`` runs, refused if the array would be too large."""
    if levels > 1 and exponent > MAX_ENTRIES.bit_length():
        raise TooLarge(f"{levels}^{exponent} runs is past the limit of {MAX_ENTRIES:,} numbers.")
    runs: int = multiple * levels**exponent
    check_size(runs, factors)
    return runs


def within_memory(construction: Callable[P, R]) -> Callable[P, R]:
    """Make a construction raise `TooLarge` where this process has too little memory for it."""

    @functools.wraps(construction)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> R:
        # The refusal comes after the handler, so that it keeps no half-built array alive.
        with contextlib.suppress(MemoryError):
            return construction(*arguments, **keywords)
        raise TooLarge(f"there is not enough memory for this {construction.__name__}.")

    return guarded


def check_memory(name: str, runs: int, factors: int) -> None:
    """Refuse at once an array whose symbols and points cannot both be held.

    The memory is only reserved. A small array is not checked, since the allocator would then hand
    its own spare pages back to the system, and be slow to get them again.
    """
    if runs * factors <= chunk_length(purpose="memory"):
        return
    try:
        _ = [np.empty((runs, factors)) for _ in ("symbols", "points")]
    except MemoryError:
        raise TooLarge(
            f"there is not enough memory for {name}: building {runs:,} runs of {factors:,} factors "
            f"takes at least {16 * runs * factors / 10**9:.1f} GB. Fewer factors, a lower strength "
            "or numbers of levels with common divisors need fewer runs."
        ) from None


def columns_wanted(factors: int | None, most: int, name: str = "factors") -> int:
    """How many columns to build, of the ``most`` that a construction has."""
    if factors is not None and whole(name, factors) > most:
        raise NoKnownConstruction(
            f"this construction has at most {most} columns, not {factors}.", [{name: most}]
        )
    return most if factors is None else int(factors)


def concatenated(parts: Sequence[tuple[OrthogonalArray, int]]) -> OrthogonalArray:
    """Copies of arrays with the same levels, one above another: `stack`, without the slices."""
    symbols = np.vstack([np.tile(array.symbols, (copies, 1)) for array, copies in parts])
    arrays = [array for array, _ in parts]
    recipe = joined_recipe(
        f"stack of {' + '.join(str(copies) for _, copies in parts)} copies",
        [each.recipe for each in arrays],
    )
    strength = min(array.strength for array in arrays)
    return array_from(symbols, arrays[0].levels, strength, STACKING, recipe)
