"""Split all the draws of a build into outcomes, each with its exact probability.

Permutations and integers are listed. Offsets are continuous, so an outcome gives each of them a
range, on which the build is *linear*: it makes the same choices and reads the same cells, and each
number in its result is fixed or moves in step with one offset. A range on which the build is not
linear is split at the fraction where it changes.

The library's steps place a point linearly in its cell and read it only through `cells_of`, which
is monotone. So for them, equal readings at both ends of the ranges settle all that lies between.
A user's own arithmetic is invisible, and is tested at other positions as well.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from graticule.core.arguments import whole
from graticule.core.draws import Draws
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats, Integers
from graticule.exact import scripted_draws
from graticule.exact.scripted_draws import ScriptedDraws, Trial, not_repeatable, too_many

Build: TypeAlias = Callable[[Draws], object]
"""A function of ``rng`` that takes all its randomness from it."""

View: TypeAlias = Callable[[object], tuple[object, Floats]]
"""Divides a result into the numbers that may move with the offsets, and all the rest."""

LIMIT = 500_000
"""By default, every outcome must have a probability of at least 1 over this."""

_NEAR_END = 2.0**-32
_NARROW = 2.0**-17
_TOLERANCE = 1e-10
_BISECTIONS = 30
_FINEST_SPLIT = 4096
_SPLIT_TOLERANCE = 1e-8
_SPREAD_TESTS, _CORNER_TESTS, _REPEATS = 512, 128, 32


class Outcome(NamedTuple):
    """A result with its probability.

    Attributes
    ----------
    result
        What the build gives at some offsets in the ranges.
    starts, ends, offsets
        For each number in the result: its values at the two ends of the ranges, and which offset
        it moves with if they differ.
    """

    result: object
    probability: Fraction
    starts: Floats
    ends: Floats
    offsets: Integers


class _Branch(NamedTuple):
    """The draws that begin with some choices, and whose offsets are in some ranges."""

    script: list[int]
    options: list[int]
    ranges: Mapping[int, tuple[Fraction, Fraction]]


class _Sample(NamedTuple):
    """A trial at some offsets, with what must stay the same in an outcome, and what may move."""

    offsets: Floats
    trial: Trial
    fixed: tuple[object, ...]
    numbers: Floats


class _Line(NamedTuple):
    """Each number of a result, as a linear function of one offset."""

    origin: _Sample
    offsets: Integers
    slopes: Floats

    def at(self, offsets: Floats) -> Floats:
        return self.origin.numbers + self.slopes * (offsets - self.origin.offsets)[self.offsets]

    def predicts(self, sample: _Sample) -> bool:
        if sample.fixed != self.origin.fixed or sample.trial.readings != self.origin.trial.readings:
            return False
        allowed = _TOLERANCE * (1 + np.abs(sample.numbers)) * (self.slopes != 0)
        return bool((np.abs(self.at(sample.offsets) - sample.numbers) <= allowed).all())


class _MoreOffsets(Exception):
    """A trial drew more offsets than any before, so the branch must be started again."""


def outcomes(
    build: Build, view: View, limit: int, offset: float | None = None, *, at_middles: bool = False
) -> Iterator[Outcome]:
    """Every outcome of ``build``. If ``offset`` is a number, every offset is taken to be that.

    With ``at_middles``, each result is the one with every offset in the middle of its range.
    """
    if not callable(build):
        raise InvalidArgument(
            f"build must be a function of rng, not of type {type(build).__name__}. "
            "For example: lambda rng: latin_hypercube(3, 1, rng=rng)."
        )
    return _Enumeration(build, view, whole("limit", limit), offset, at_middles).outcomes()


class _Enumeration:
    def __init__(
        self, build: Build, view: View, limit: int, offset: float | None, at_middles: bool
    ) -> None:
        self._at_middles = at_middles
        self._build, self._view, self._limit, self._offset = build, view, limit, offset
        self._positions = np.random.default_rng(0)
        self._splits: dict[int, set[Fraction]] = defaultdict(set)
        self._branch = _Branch([], [], {})
        self._pending = [self._branch]
        self._samples: list[_Sample] = []
        # The first call also fills any caches, which would make it differ from the later ones.
        first = self._run(np.zeros(0))
        if not first.draws.calls:
            raise scripted_draws.own_seed() if first.has_own_seed else scripted_draws.ignores_rng()
        self._count = first.draws.offsets_drawn if offset is None else 0

    def outcomes(self) -> Iterator[Outcome]:
        while self._pending:
            self._branch, self._samples = self._pending.pop(), []
            try:
                outcome = self._first_outcome()
            except _MoreOffsets:
                self._pending.append(self._branch)
                continue
            if outcome is not None:
                yield outcome

    def _first_outcome(self) -> Outcome | None:
        """Take the first option after the script, and leave the others for later; or split."""
        low, high = np.zeros(self._count), np.ones(self._count)
        volume = Fraction(1)
        for index, (start, end) in self._branch.ranges.items():
            low[index], high[index], volume = start, end, volume * (end - start)
        shown = first = self._sample(low + self._insets(low.size))
        draws, numbers = first.trial.draws, first.numbers
        probability = volume / draws.outcomes
        if probability * self._limit < 1:
            raise too_many(self._limit)
        if self._count and draws.offsets_drawn:
            line = self._line(first, high)
            tests = self._tests(low, high, float(probability))
            if line and self._at_middles and line.slopes.any():
                tests.append((low + high) / 2)
            if line is None or not all(line.predicts(self._sample(test)) for test in tests):
                self._split(low, high)
                return None
            shown, moving = self._samples[-1], (line.at(low), line.at(high), line.offsets)
        else:
            for _ in range(self._share(_REPEATS, float(probability))):
                self._require_repeated(first)
            moving = numbers, numbers, np.zeros(numbers.size, dtype=np.int64)
        for made in range(len(self._branch.script), len(draws.choices)):
            script, options = draws.choices[:made], draws.options[: made + 1]
            self._pending += [
                _Branch([*script, choice], options, self._branch.ranges)
                for choice in range(options[-1] - 1, 0, -1)
            ]
        return Outcome(shown.trial.result, probability, *moving)

    def _run(self, offsets: Floats) -> Trial:
        given = offsets if self._offset is None else self._offset
        draws = ScriptedDraws(self._branch.script, given, self._limit)
        return scripted_draws.run(self._build, draws)

    def _sample(self, offsets: Floats) -> _Sample:
        trial = self._run(offsets)
        draws, expected = trial.draws, self._branch.options
        if trial.has_own_seed:
            raise scripted_draws.own_seed()
        if draws.options[: len(expected)] != expected:
            raise not_repeatable()
        if self._offset is None and draws.offsets_drawn > self._count:
            self._count = draws.offsets_drawn
            raise _MoreOffsets
        rest, numbers = self._view(trial.result)
        fixed = (draws.options, draws.offsets_drawn, numbers.size, rest)
        self._samples.append(_Sample(offsets, trial, fixed, numbers))
        return self._samples[-1]

    def _require_repeated(self, sample: _Sample) -> _Sample:
        again = self._sample(sample.offsets)
        if again.fixed != sample.fixed or not np.array_equal(again.numbers, sample.numbers):
            raise not_repeatable()
        return again

    def _share(self, total: int, probability: float) -> int:
        """An outcome's share of some tests, rounded at random so that none is always left out."""
        return math.floor(total * probability + self._positions.random())

    def _line(self, first: _Sample, high: Floats) -> _Line | None:
        """The line from ``first`` to the far ends of the ranges, if the build follows one.

        A sample in between, at a different fraction of each range, shows which number moves with
        which offset.
        """
        last = self._sample(high - self._insets(high.size))
        fractions, span = self._positions.random(high.size), last.offsets - first.offsets
        between = self._sample(first.offsets + fractions * span)
        if not (
            first.fixed == last.fixed == between.fixed
            and first.trial.readings == last.trial.readings
        ):
            return None
        rise, part = last.numbers - first.numbers, between.numbers - first.numbers
        offsets = np.abs(part[:, None] - rise[:, None] * fractions).argmin(axis=1)
        line = _Line(first, offsets, rise / span[offsets])
        return line if line.predicts(between) else None

    def _tests(self, low: Floats, high: Floats, probability: float) -> list[Floats]:
        """Offsets at which to test a line: a Latin hypercube over the ranges, and some corners."""
        spread, random = self._share(_SPREAD_TESTS, probability), self._positions.random
        ranks = random((spread, low.size)).argsort(axis=0)
        tests = list(low + (ranks + random(ranks.shape)) / max(spread, 1) * (high - low))
        for _ in range(self._share(_CORNER_TESTS, probability)):
            insets = self._insets(low.size)
            tests.append(np.where(random(low.size) < 0.5, low + insets, high - insets))
        return tests

    def _insets(self, count: int) -> Floats:
        """How far to keep from the ends of the ranges. They differ, so that no two points tie."""
        return _NEAR_END * (1 + self._positions.random(count))

    def _split(self, low: Floats, high: Floats) -> None:
        """Find an offset and a fraction at which the build changes, and cut its range there."""
        line = self._local_line(low, high)
        stray = next((sample for sample in self._samples if not line.predicts(sample)), None)
        if stray is None:
            raise self._undecidable(line.origin)
        if (
            self._require_repeated(stray).trial.readings != stray.trial.readings
        ):  # It filled a cache.
            self._pending.append(self._branch)
            return
        position, target = line.origin.offsets, stray.offsets
        for index in range(low.size):
            moved = _with(position, index, target[index])
            if not line.predicts(self._sample(moved)):
                break
            position = moved
        cut = self._change(line, position, index, float(target[index]))
        script, options, ranges = self._branch
        start, end = ranges.get(index, (Fraction(0), Fraction(1)))
        if not start < cut < end:
            raise self._undecidable(line.origin)
        self._splits[index].add(cut)
        for part in (cut, end), (start, cut):
            self._pending.append(_Branch(script, options, {**ranges, index: part}))

    def _local_line(self, low: Floats, high: Floats) -> _Line:
        """The line that the build follows near some position in the ranges."""
        for _ in range(3):
            start = low + self._positions.random(low.size) * (high - low - _NARROW)
            if line := self._line(self._sample(start), start + _NARROW):
                return line
        raise self._undecidable(self._sample(start))

    def _change(self, line: _Line, position: Floats, index: int, beyond: float) -> Fraction:
        """Where the build leaves ``line``, as one offset goes from ``position`` to ``beyond``."""

        def is_on_line(value: float) -> bool:
            return line.predicts(self._sample(_with(position, index, value)))

        within = float(position[index])
        step = math.copysign(_SPLIT_TOLERANCE, beyond - within)
        for known in sorted(self._splits[index]):
            is_between = min(within, beyond) < known < max(within, beyond)
            if is_between and is_on_line(known - step) and not is_on_line(known + step):
                return known
        for _ in range(_BISECTIONS):
            middle = (within + beyond) / 2
            within, beyond = (middle, beyond) if is_on_line(middle) else (within, middle)
        cut = Fraction(within).limit_denominator(_FINEST_SPLIT)
        if abs(cut - within) > _SPLIT_TOLERANCE:
            raise self._undecidable(line.origin)
        return cut

    def _undecidable(self, sample: _Sample) -> InvalidArgument:
        for _ in range(_REPEATS):
            self._require_repeated(sample)
        return InvalidArgument(
            "the result of build depends on its offsets in a way that cannot be listed. Each "
            "number in it must be linear in one offset, between cuts at simple fractions. Sums, "
            "powers, comparisons of two offsets and the bytes of jittered points are not."
        )


def _with(offsets: Floats, index: int, value: float) -> Floats:
    changed = offsets.copy()
    changed[index] = value
    return changed
