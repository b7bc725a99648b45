"""Lists, columns and levels as they are written in a sentence."""

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

ColumnNames: TypeAlias = Sequence[str] | None
"""What each of a design's columns is called, if that is known."""

UNNAMED = "response"
"""What an only response is called if it was given no name."""

_MOST_LISTED = 12
_MOST_POWERS = 6


def listed(items: Sequence[Any], last: str = "and") -> str:
    """Some items as a phrase, shortened if there are many.

    >>> listed([0, 2, 5])
    '0, 2 and 5'
    """
    texts = [str(item) for item in items[:_MOST_LISTED]]
    if len(items) > _MOST_LISTED:
        texts[_MOST_LISTED - 2 :] = [f"{len(items) - _MOST_LISTED + 2:,} more"]
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def columns_in_words(columns: Sequence[int], names: ColumnNames = None) -> str:
    """Some columns by their names or, without any, by their numbers.

    >>> columns_in_words([2]), columns_in_words([0, 1], ["heat", "time"])
    ('column 2', 'heat and time')
    """
    if names is not None:
        return listed([names[column] for column in columns])
    if len(columns) > 3 and list(columns) == list(range(columns[0], columns[-1] + 1)):
        return f"columns {columns[0]} to {columns[-1]}"
    return f"column{'s' * (len(columns) > 1)} {listed(columns)}"


def levels_in_words(levels: int | Sequence[int]) -> str:
    """Levels as in a catalogue of arrays: in the columns' order, unless that is too long.

    >>> levels_in_words([2] * 13 + [3, 4])
    '2^13 3^1 4^1 levels'
    """
    if isinstance(levels, int):
        return f"{levels} level{'s' * (levels != 1)}"
    powers = [(count, len(list(alike))) for count, alike in itertools.groupby(levels)]
    if len(powers) == 1:
        return levels_in_words(levels[0])
    if len(powers) > _MOST_POWERS:
        powers = sorted(Counter(levels).items())
    return f"{' '.join(f'{count}^{times}' for count, times in powers)} levels"


def shape_in_words(runs: int, factors: int) -> str:
    """A design's size.

    >>> shape_in_words(8, 1)
    '8 runs x 1 factor'
    """
    return f"{runs} run{'s' * (runs != 1)} x {factors} factor{'s' * (factors != 1)}"
