"""The source of every random draw that a construction makes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np

from graticule.core.errors import InvalidArgument
from graticule.core.observer import observed
from graticule.core.shuffle_kernel import permuted_ranges, shuffled_ranges
from graticule.core.values import Floats, Integers
from graticule.runtime.compiled import worth_compiling


@runtime_checkable
class Draws(Protocol):
    """A source of independent uniform draws. Each array returned is the caller's to overwrite."""

    def permutations(self, count: int, size: int) -> Integers:
        """``count`` permutations of ``range(size)``, one to a row."""

    def integers(self, stop: int | Integers, shape: tuple[int, ...]) -> Integers:
        """Integers from 0 up to but not including ``stop``, which broadcasts to ``shape``."""

    def offsets(self, shape: tuple[int, ...]) -> Floats:
        """Positions inside cells, in [0, 1)."""


Seed: TypeAlias = (
    "int | np.integer[Any] | Sequence[int] | np.random.SeedSequence | np.random.BitGenerator"
    " | np.random.Generator | Draws | None"
)
"""What ``rng`` accepts: anything `numpy.random.default_rng` does, or a `Draws`."""


class RandomDraws:
    """`Draws` from a NumPy generator, with the seed that it was made from if that is known."""

    def __init__(self, generator: np.random.Generator, seed: str | None = None) -> None:
        self.generator = generator
        self.seed = seed
        observed(generator)

    def permutations(self, count: int, size: int) -> Integers:
        """``count`` permutations of ``range(size)``, one to a row."""
        if size <= 1:
            return np.zeros((count, size), dtype=np.int64)
        large = worth_compiling("shuffle", count * size)
        return (shuffled_ranges if large else permuted_ranges)(count, size, self.generator)

    def integers(self, stop: int | Integers, shape: tuple[int, ...]) -> Integers:
        """Integers from 0 up to but not including ``stop``, which broadcasts to ``shape``."""
        if isinstance(stop, int) and 2**32 < stop <= 2**63 and stop.bit_count() == 1:
            # NumPy would give these same top bits, after a test that takes longer than the draw.
            bits = self.generator.integers(2**64, size=shape, dtype=np.uint64)
            bits >>= np.uint64(65 - stop.bit_length())
            return bits.view(np.int64)
        return self.generator.integers(stop, size=shape, dtype=np.int64)

    def offsets(self, shape: tuple[int, ...]) -> Floats:
        """Positions inside cells, in [0, 1)."""
        return self.generator.random(shape)


def as_draws(rng: Seed) -> Draws:
    """One source of draws, for a recipe to pass to each of its steps.

    Parameters
    ----------
    rng
        A seed, a NumPy `Generator`, or None for fresh entropy. A `Draws` is returned as it is.

    Returns
    -------
    Draws
        Each step that is given it goes on from where the last one stopped. A bare seed would start
        again, so two parts made with it would be the same.

    Raises
    ------
    InvalidArgument
        If NumPy cannot make a generator from ``rng``.

    See Also
    --------
    graticule.exact.distribution : Runs a recipe on every outcome of its draws.

    References
    ----------
    The manual, "What a design is: Randomness" (docs/designs.md).

    Examples
    --------
    >>> import graticule as gr
    >>> rng = gr.as_draws(1)
    >>> gr.latin_hypercube(4, 2, rng=rng) == gr.latin_hypercube(4, 2, rng=rng)
    False
    """
    if hasattr(rng, "offsets") and isinstance(rng, Draws):
        return rng
    try:
        return RandomDraws(np.random.default_rng(rng), seed_in_words(rng))
    except (TypeError, ValueError):
        raise InvalidArgument(
            f"rng must be None, a whole number from 0 or a NumPy Generator, not {rng!r:.60}."
        ) from None


def seed_in_words(rng: object) -> str | None:
    """What to write in a recipe for ``rng``: None if it does not say how to draw the same again."""
    if isinstance(rng, RandomDraws):
        return None if rng.seed is None else f"draws from seed {rng.seed}"
    if isinstance(rng, np.random.SeedSequence):
        spawned = f", spawn_key={rng.spawn_key}" * bool(rng.spawn_key)
        return f"SeedSequence({seed_in_words(rng.entropy)}{spawned})"
    if isinstance(rng, int | np.integer | list | tuple | range | np.ndarray):
        return str(np.asarray(rng, dtype=object).tolist())
    return None


def draw_key(draws: Draws) -> int:
    """63 random bits, to key a hash or seed a compiled search."""
    return int(draws.integers(2**63 - 1, (1,))[0])
