"""Which random numbers a design has used, so that no later step uses them again.

Every theorem about uniform runs needs its steps to draw independently, and passing one seed to all
of them is the commonest habit. So a design remembers its random streams. A step that is given one
of them again draws from a new stream, derived from the old one.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any, Self, TypeAlias

import attrs
import numpy as np
from attrs.validators import deep_iterable, instance_of

from graticule.core.draws import Draws, RandomDraws, Seed, as_draws
from graticule.core.values import Floats, Integers, Value

Stream: TypeAlias = tuple[int, int]
"""Fingerprints of a generator's seed, and of its state when a step began to draw from it."""

_FROM_THE_START = 0
"""The state recorded for a step that was given a bare seed: it may have used any of its numbers."""

UNRECORDED: Stream = (0, _FROM_THE_START)
"""Stands for the streams of a design that was stored without them. Any two such may be related."""


def _as_streams(streams: Iterable[Stream]) -> tuple[Stream, ...]:
    return tuple(dict.fromkeys((int(seed), int(state)) for seed, state in streams))


@attrs.frozen
class Provenance(Value):
    """What is known of how a design was drawn, beyond whether its runs are uniform.

    Attributes
    ----------
    streams
        The random streams that its steps drew from.
    independent_columns
        Whether its columns are independent, conditional on any draws that they all share (such as
        an order of the runs). Choosing runs by one column then leaves the others uniform.
    by_value
        The groupings whose sets may have been chosen by the points in them. Their parts need not
        be uniform, even if the whole design is.
    replicates
        A hash of its replicates, taken when they were known to be independent, or else 0.
    """

    streams: tuple[Stream, ...] = attrs.field(default=(), converter=_as_streams)
    independent_columns: bool = attrs.field(default=True, validator=instance_of(bool))
    by_value: tuple[str, ...] = attrs.field(
        default=(), validator=deep_iterable(instance_of(str), instance_of(tuple))
    )
    replicates: int = attrs.field(default=0, validator=instance_of(int))

    @classmethod
    def of_recipe(cls, recipe: Sequence[str]) -> Self:
        """The least that is safe to assume of a design that was stored with only its recipe."""
        text = "\n".join(recipe)
        seeds = [np.random.default_rng(int(seed)) for seed in re.findall(r"rng=(\d{1,99})", text)]
        stacked = "stack of" in text
        return cls(
            (UNRECORDED, *((_seed_of(seed), _FROM_THE_START) for seed in seeds)),
            independent_columns=not stacked,
            by_value=("slice",) * (stacked and "slice_by(" in text),
        )

    @classmethod
    def of_parts(cls, parts: Sequence["Provenance"]) -> Self:
        """The provenance of a design that is made of several others."""
        return cls(
            tuple(stream for part in parts for stream in part.streams),
            independent_columns=independent(parts)
            and all(part.independent_columns for part in parts),
            by_value=tuple(dict.fromkeys(name for part in parts for name in part.by_value)),
        )

    def with_grouping(self, name: str, *, by_value: bool) -> Self:
        """The same, with a new grouping in place of any of that name."""
        others = tuple(each for each in self.by_value if each != name)
        return attrs.evolve(self, by_value=(*others, name) if by_value else others)


def independent(parts: Iterable[Provenance]) -> bool:
    """Whether no two designs can have used the same random numbers."""
    states: dict[int, set[int]] = {}
    for part in parts:
        for seed, state in part.streams:
            used = states.get(seed)
            if used and (state in used or state == _FROM_THE_START or _FROM_THE_START in used):
                return False
        for seed, state in part.streams:
            states.setdefault(seed, set()).add(state)
    return True


class StepDraws:
    """The `Draws` of one step, independent of those that made the design which it is given.

    They are those of ``rng``, unless the design with the ``earlier`` provenance has used those.
    """

    def __init__(self, rng: Seed, earlier: Provenance | None = None) -> None:
        self._earlier = earlier or Provenance()
        self.source: Draws = rng.source if isinstance(rng, StepDraws) else as_draws(rng)
        self._stream = _stream_of(self.source, bare=not _has_state(rng))
        used = self._earlier.streams
        while isinstance(self.source, RandomDraws) and not independent(
            [self._earlier, Provenance((self._stream,))]
        ):
            entropy = [*self.source.integers(2**63 - 1, (2,)).tolist(), len(used)]
            self.source = as_draws(entropy)
            self._stream = _stream_of(self.source, bare=True)

    @property
    def provenance(self) -> Provenance:
        """The provenance of the step's result. Ask for it once the step has made its draws."""
        if (
            isinstance(self.source, RandomDraws)
            and self._stream[1] != _FROM_THE_START
            and self._stream == _stream_of(self.source, bare=False)
        ):
            return self._earlier
        return attrs.evolve(self._earlier, streams=(*self._earlier.streams, self._stream))

    def permutations(self, count: int, size: int) -> Integers:
        """``count`` permutations of ``range(size)``, one to a row."""
        return self.source.permutations(count, size)

    def integers(self, stop: int | Integers, shape: tuple[int, ...]) -> Integers:
        """Integers from 0 up to but not including ``stop``, which broadcasts to ``shape``."""
        return self.source.integers(stop, shape)

    def offsets(self, shape: tuple[int, ...]) -> Floats:
        """Positions inside cells, in [0, 1)."""
        return self.source.offsets(shape)


def _has_state(rng: Seed) -> bool:
    """Whether ``rng`` goes on from where its last use left it, as a bare seed does not."""
    stateful = (np.random.Generator, np.random.BitGenerator, np.random.RandomState)
    return isinstance(rng, stateful) or hasattr(rng, "offsets")


def _stream_of(draws: Draws, *, bare: bool) -> Stream:
    if not isinstance(draws, RandomDraws):  # Its draws are independent by its contract.
        return _fingerprint(os.urandom(16).hex()), _FROM_THE_START
    generator = draws.generator
    return _seed_of(generator), (
        _FROM_THE_START if bare else _fingerprint(generator.bit_generator.state)
    )


def _seed_of(generator: np.random.Generator) -> int:
    sequence = generator.bit_generator.seed_seq
    return _fingerprint(getattr(sequence, "pool", None))


def _fingerprint(data: Any) -> int:
    """A non-zero hash of ``data``. It has 53 bits, so any reader of JSON keeps it."""
    text = json.dumps(data, default=lambda value: np.asarray(value).tolist())
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest()) >> 11 | 1
