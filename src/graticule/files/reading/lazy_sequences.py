"""Long sequences whose items are made a piece at a time, when they are asked for."""

import bisect
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Generic, Protocol, TypeVar, overload

Item = TypeVar("Item")
Item_co = TypeVar("Item_co", covariant=True)


class Piece(Protocol[Item_co]):
    """Some consecutive items. It knows how many they are without making them."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Item_co]: ...


class Chained(Sequence[Item], Generic[Item]):
    """Pieces end to end. It stands for the tuple of their items, which it equals and pickles as.

    >>> lines = Chained([(1, 3), range(4, 10**9)])
    >>> lines[2], lines[1:4]
    (4, (3, 4, 5))
    """

    def __init__(self, pieces: Sequence[Piece[Any]]) -> None:
        self.pieces = pieces
        self.starts = [0, *itertools.accumulate(map(len, pieces))]
        self._latest: tuple[int, Sequence[Item]] = -1, ()

    def _piece(self, position: int) -> Piece[Item]:
        return self.pieces[position]

    def _items(self, position: int) -> Sequence[Item]:
        """A piece's items. The latest are kept, since its other items are usually wanted next."""
        if (latest := self._latest)[0] != position:
            piece = self._piece(position)
            latest = self._latest = position, piece if isinstance(piece, Sequence) else list(piece)
        return latest[1]

    def __len__(self) -> int:
        return self.starts[-1]

    def __iter__(self) -> Iterator[Item]:
        return itertools.chain.from_iterable(map(self._piece, range(len(self.pieces))))

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        chosen = range(len(self))[index]
        if isinstance(chosen, int):
            position = bisect.bisect(self.starts, chosen) - 1
            return self._items(position)[chosen - self.starts[position]]
        if chosen.step != 1:
            return tuple(self)[index]
        return chained(self._between(chosen.start, chosen.stop) if chosen else ())

    def _between(self, start: int, stop: int) -> Iterator[Piece[Item]]:
        for at in range(
            bisect.bisect(self.starts, start) - 1, bisect.bisect_left(self.starts, stop)
        ):
            first, end = self.starts[at : at + 2]
            if start <= first and end <= stop:
                yield self._piece(at)
            else:
                yield tuple(self._items(at)[max(start - first, 0) : stop - first])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, tuple | Chained) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)

    def __repr__(self) -> str:
        return repr(tuple(self))


def chained(pieces: Iterable[Piece[Item]]) -> Sequence[Item]:
    """The pieces' items: a plain tuple if all are already made."""
    pieces = [piece for piece in pieces if len(piece)]
    if all(isinstance(piece, list | tuple) for piece in pieces):
        return tuple(itertools.chain.from_iterable(pieces))
    return Chained(pieces)


def pieces_of(items: Sequence[Item]) -> Sequence[Piece[Item]]:
    """The pieces of a chained sequence. Any other is one piece."""
    return items.pieces if isinstance(items, Chained) else [items]
