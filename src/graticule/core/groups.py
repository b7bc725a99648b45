"""Named sets of runs: slices, layers, batches."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from graticule.core.arguments import instance, is_list
from graticule.core.errors import InvalidArgument
from graticule.core.values import HandsOutViews, Integers, Value, content, locked, locked_integers
from graticule.core.wording import listed


@attrs.frozen(slots=False, repr=False, cache_hash=True)
class Groups(Value, HandsOutViews):
    """Sets of runs, which may overlap and need not cover a design.

    Attributes
    ----------
    name
        What one set is called: "slice", "layer", "batch".
    members
        The runs of the first set in increasing order, then those of the second, and so on.
    sizes
        How many runs each set has.
    numbers
        What each set is numbered in messages: its position, unless it was selected from more.
    among
        How many sets these were selected from.

    Examples
    --------
    >>> [rows.tolist() for rows in Groups.consecutive("slice", [2, 3])]
    [[0, 1], [2, 3, 4]]
    """

    name: str
    members: Integers = attrs.field(converter=locked_integers, eq=content)
    sizes: Integers = attrs.field(converter=locked_integers, eq=content)
    numbers: Integers = attrs.field(converter=locked_integers, eq=False)
    among: int = attrs.field(eq=False, kw_only=True, validator=attrs.validators.instance_of(int))

    @numbers.default
    def _positions(self) -> Integers:
        return np.arange(self.sizes.size)

    @among.default
    def _all(self) -> int:
        return self.sizes.size

    def __attrs_post_init__(self) -> None:
        instance("the name of a set of runs", self.name, str)
        members, sizes = self.members, self.sizes
        if members.ndim != 1 or sizes.ndim != 1 or self.numbers.shape != sizes.shape:
            raise InvalidArgument("members, sizes and numbers must be flat lists that match.")
        if not sizes.size or sizes.min() < 1:
            raise InvalidArgument(f"there must be a {self.name}, and none may be empty.")
        if sizes.max() > members.size or sizes.sum() != members.size or members.min() < 0:
            raise InvalidArgument("members must be run indices from 0, as many as sizes add up to.")
        if not self._increasing():
            object.__setattr__(self, "members", locked(members[np.lexsort((members, self.owners))]))
            if not self._increasing():
                raise InvalidArgument(f"a {self.name} must not list a run twice.")

    def _increasing(self) -> bool:
        rises = self.members[1:] > self.members[:-1]
        rises[self.starts[1:] - 1] = True
        return bool(rises.all())

    @classmethod
    def of(cls, name: str, sets: Iterable[ArrayLike]) -> Self:
        """From one list of run indices for each set."""
        arrays = [locked_integers(rows) for rows in sets] if is_list(sets) else []
        if not arrays or any(rows.ndim != 1 for rows in arrays):
            raise InvalidArgument("sets of runs must be lists of run indices, like [[0, 1], [2]].")
        return cls(name, np.concatenate(arrays), [rows.size for rows in arrays])

    @classmethod
    def consecutive(cls, name: str, sizes: Sequence[int] | Integers) -> Self:
        """One set after another, from run 0."""
        counts = locked_integers(sizes)
        return cls(name, np.arange(counts.sum()), counts)

    @classmethod
    def prefixes(cls, name: str, sizes: Sequence[int]) -> Self:
        """The first runs, for each of ``sizes``: nested layers."""
        return cls.of(name, [np.arange(size) for size in sizes])

    @classmethod
    def from_labels(cls, name: str, labels: ArrayLike) -> Self:
        """One set for each distinct label, in sorted order; ``labels`` has one for each run."""
        array = np.asarray(labels)
        return cls(name, np.argsort(array, kind="stable"), np.unique(array, return_counts=True)[1])

    @cached_property
    def starts(self) -> Integers:
        """Where each set begins in `members`."""
        return locked(np.cumsum(self.sizes) - self.sizes)

    @property
    def owners(self) -> Integers:
        """For each entry of `members`, the position of its set."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def __len__(self) -> int:
        return self.sizes.size

    def __getitem__(self, position: int) -> Integers:
        start = self.starts[position]
        return self.members[start : start + self.sizes[position]]

    def __iter__(self) -> Iterator[Integers]:
        members, ends = self.members, (self.starts + self.sizes).tolist()
        return (members[start:end] for start, end in zip(self.starts.tolist(), ends, strict=True))

    def select(self, positions: Sequence[int] | Integers) -> Self:
        """Some of the sets, keeping their numbers."""
        positions = locked_integers(positions)
        if positions.ndim != 1 or np.any((positions >= len(self)) | (positions < -len(self))):
            raise InvalidArgument(
                f"positions must be a list of numbers from 0 to {len(self) - 1}, "
                f"not {positions.tolist()!r:.60}."
            )
        sizes = self.sizes[positions]
        shifts = self.starts[positions] - (np.cumsum(sizes) - sizes)
        entries = np.arange(sizes.sum()) + np.repeat(shifts, sizes)
        return attrs.evolve(
            self, members=self.members[entries], sizes=sizes, numbers=self.numbers[positions]
        )

    def positions_in(self, others: "Groups") -> Integers:
        """For each set, the position of the same set among ``others``, or -1."""
        if np.array_equal(self.sizes, others.sizes) and np.array_equal(
            self.members, others.members
        ):
            return np.arange(len(self))
        if not np.isin(self.sizes, others.sizes).any():
            return np.full(len(self), -1)
        positions = {rows.tobytes(): at for at, rows in enumerate(others)}
        return np.array([positions.get(rows.tobytes(), -1) for rows in self])

    def by_size(self) -> Iterator[tuple[int, Self]]:
        """Each distinct size, with the sets that have it."""
        return iter(self._of_each_size or [(int(self.sizes[0]), self)])

    @cached_property
    def _of_each_size(self) -> list[tuple[int, Self]]:
        """Empty if there is one size, so that it holds no reference to itself."""
        sizes = sorted(set(self.sizes.tolist()))
        return [(n, self.select(np.flatnonzero(self.sizes == n))) for n in sizes if len(sizes) > 1]

    def moved(self, new_index: Integers) -> Self:
        """The same sets, once run ``i`` has become run ``new_index[i]``."""
        return attrs.evolve(self, members=new_index[self.members])

    def labels(self, runs: int) -> Integers:
        """For each run, the position of the first set that holds it, or -1."""
        labels = np.full(runs, len(self), dtype=np.int64)
        np.minimum.at(labels, self.members, self.owners)
        labels[labels == len(self)] = -1
        return labels

    def partitions(self, runs: int) -> bool:
        """Whether every one of ``runs`` runs is in exactly one set."""
        if self.members.size != runs or self.members.max() >= runs:
            return False
        return bool(np.bincount(self.members, minlength=runs).all())

    def overlaps(self, runs: int) -> bool:
        """Whether any of ``runs`` runs is in two sets."""
        return bool(np.bincount(self.members, minlength=runs).max() > 1)

    def nests(self, runs: int) -> bool:
        """Whether each set is inside the next, and the last has all of ``runs`` runs."""
        entered = np.cumsum(np.bincount(self.labels(runs) + 1, minlength=len(self) + 1)[1:])
        return bool(entered[-1] == runs and np.array_equal(entered, self.sizes))

    def homes(self, labels: Integers) -> Integers:
        """For each set, the label that all its runs share, or -1 if their labels differ."""
        found = labels[self.members]
        lowest = np.minimum.reduceat(found, self.starts)
        return np.where(lowest == np.maximum.reduceat(found, self.starts), lowest, -1)

    def __str__(self) -> str:
        sizes = sorted(set(self.sizes.tolist()))
        span = f"{sizes[0]} to {sizes[-1]}" if len(sizes) > 4 else ", ".join(map(str, sizes))
        runs = "1 run" if sizes == [1] else f"{span} runs"
        if len(self) == 1:
            return f"{self.name} {self.numbers[0]} ({runs})"
        if self.among > len(self):
            return f"{self.plural} {listed(self.numbers.tolist())} ({runs})"
        return f"{len(self)} {self.plural} ({runs})"

    @property
    def plural(self) -> str:
        """What several of its sets are called."""
        if not self.name[-1:].isalpha():
            return f"sets of {self.name}"
        if self.name.endswith("y") and self.name[-2:-1] not in "aeiou":
            return f"{self.name[:-1]}ies"
        return f"{self.name}es" if self.name.endswith(("ch", "sh", "s", "x")) else f"{self.name}s"

    def __repr__(self) -> str:
        return f"<Groups: {self}>"


def grouping_name(name: object) -> str:
    """Refuse a name that could not head a column of labels."""
    if not isinstance(name, str) or not name.strip():
        raise InvalidArgument(f"name must be a text such as 'day', not {name!r:.60}.")
    return name


def beside(groups: Groups, others: Iterable[Groups]) -> list[Groups]:
    """A new grouping and then ``others``, of which it replaces any of its own name."""
    return [groups, *(other for other in others if other.name != groups.name)]
