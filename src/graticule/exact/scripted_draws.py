"""Run a build once, on draws that are chosen for it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from graticule.core.arguments import readable
from graticule.core.errors import InvalidArgument, TooLarge
from graticule.core.observer import OBSERVER
from graticule.core.values import Floats, Integers

MAX_OFFSETS = 2048
"""The most offsets that one call of a build may draw."""

_KEY_OPTIONS = 2**31
_PASS_IT_ON = "Pass rng itself to every random step, and make any fixed design outside the build."


class ScriptedDraws:
    """`Draws` that follow a script of choices, and take the first option of every later one.

    Attributes
    ----------
    choices, options
        Each choice made so far, and how many options it had.
    outcomes
        The product of ``options``: these choices have a probability of 1 over this.
    offsets_drawn, calls
        How many offsets, and how many arrays of any kind, were asked for.
    """

    def __init__(self, script: Sequence[int], offsets: Floats | float, limit: int) -> None:
        self._script, self._offsets, self._limit = script, offsets, limit
        self.choices: list[int] = []
        self.options: list[int] = []
        self.outcomes, self.offsets_drawn, self.calls = 1, 0, 0

    def permutations(self, count: int, size: int) -> Integers:
        """``count`` permutations of ``range(size)``, one to a row."""
        self.calls += 1
        rows = []
        for _ in range(count):
            left = list(range(size))
            rows.append([left.pop(self._choose(options)) for options in range(size, 0, -1)])
        return np.array(rows, dtype=np.int64).reshape(count, size)

    def integers(self, stop: int | Integers, shape: tuple[int, ...]) -> Integers:
        """Integers from 0 up to but not including ``stop``, which broadcasts to ``shape``."""
        self.calls += 1
        stops = np.full(shape, stop).ravel().tolist()
        return np.array([self._choose(each) for each in stops], dtype=np.int64).reshape(shape)

    def offsets(self, shape: tuple[int, ...]) -> Floats:
        """The next of the offsets given, or a half once they run out."""
        self.calls += 1
        given = self._offsets
        offsets = np.full(shape, given if isinstance(given, float) else 0.5)
        first, self.offsets_drawn = self.offsets_drawn, self.offsets_drawn + offsets.size
        if self.offsets_drawn > MAX_OFFSETS:
            raise TooLarge(f"build draws more than the limit of {MAX_OFFSETS:,} offsets.")
        if not isinstance(given, float):
            chosen = given[first : self.offsets_drawn]
            offsets.flat[: chosen.size] = chosen
        return offsets

    def _choose(self, options: int) -> int:
        if options == 1:
            return 0
        if options < 1:
            raise InvalidArgument(f"build asks for an integer from 0 that is below {options}.")
        self.outcomes *= options
        if self.outcomes > self._limit:
            raise _key_refused(options) if options >= _KEY_OPTIONS else too_many(self._limit)
        made = len(self.choices)
        choice = self._script[made] if made < len(self._script) else 0
        if choice >= options:
            raise not_repeatable()
        self.choices.append(choice)
        self.options.append(options)
        return choice


class Trial(NamedTuple):
    """One call of a build.

    Attributes
    ----------
    readings
        The cells that the library read off any points on the way.
    has_own_seed
        Whether a step of the library drew from anything but ``draws``.
    """

    result: Any
    draws: ScriptedDraws
    readings: list[bytes]
    has_own_seed: bool


def run(build: Callable[[Any], object], draws: ScriptedDraws) -> Trial:
    """Call ``build(draws)``, and note what else its result may depend on."""
    readings: list[bytes] = []
    generators: list[tuple[np.random.Generator, str]] = []

    def observe(seen: Integers | np.random.Generator) -> None:
        if isinstance(seen, np.ndarray):
            readings.append(seen.tobytes())
        else:
            generators.append((seen, repr(seen.bit_generator.state)))

    token = OBSERVER.set(observe)
    try:
        result = build(draws)
    except (AttributeError, TypeError, ValueError) as error:
        if type(draws).__name__ not in str(error):
            raise
        raise InvalidArgument(
            "build uses rng as a seed or a NumPy generator, whose outcomes cannot be listed. Here "
            "it is a Draws, with permutations(count, size), integers(stop, shape) and "
            "offsets(shape)."
        ) from error
    finally:
        OBSERVER.reset(token)
    used = any(repr(generator.bit_generator.state) != state for generator, state in generators)
    return Trial(result, draws, readings, used)


def too_many(limit: int) -> TooLarge:
    """The refusal of a build that has an outcome rarer than one in ``limit``."""
    return TooLarge(
        f"build has too many outcomes: some are rarer than the limit of 1 in {limit:,}. "
        "Try fewer runs or one factor, or raise limit."
    )


def not_repeatable() -> InvalidArgument:
    """The refusal of a build that the same draws take to different results."""
    return InvalidArgument(
        "build is not repeatable: the same draws gave different results, so it has randomness or "
        f"state of its own. {_PASS_IT_ON}"
    )


def own_seed() -> InvalidArgument:
    """The refusal of a build with a step that was not given ``rng``."""
    return InvalidArgument(
        "a step of build draws from its own seed or generator, whose outcomes cannot be listed. "
        + _PASS_IT_ON
    )


def ignores_rng() -> InvalidArgument:
    """The refusal of a build that draws nothing."""
    return InvalidArgument(f"build never draws from rng, so it has no outcomes. {_PASS_IT_ON}")


def _key_refused(options: int) -> TooLarge:
    return TooLarge(
        f"build draws a key with {readable(options)} values, which are too many outcomes to list. "
        "The scrambles of nets, sfflhd and the searches each draw one."
    )
