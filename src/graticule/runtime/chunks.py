"""Large arrays are worked through a chunk at a time. The size of every chunk is set here."""

from typing import Literal, TypeAlias

Purpose: TypeAlias = Literal[
    "cache", "memory", "text", "latin draws", "sliced draws", "shuffle draws"
]

CHUNK_ENTRIES: dict[Purpose, int] = {
    "cache": 2**15,  # Few enough to stay in the processor's cache over several passes.
    "memory": 2**20,  # Few enough to take little memory beside the result.
    "text": 2**17,  # The bytes of a file that are split into cells at once.
    # These decide the order or the number of draws, so seeded designs depend on them.
    "latin draws": 2**20,
    "sliced draws": 2**21,
    "shuffle draws": 2**15,
}


def chunk_length(width: int = 1, purpose: Purpose = "cache") -> int:
    """How many items of ``width`` entries each make a chunk: at least one."""
    return max(CHUNK_ENTRIES[purpose] // width, 1)


def chunks(count: int, width: int = 1, purpose: Purpose = "cache") -> list[slice]:
    """``count`` items of ``width`` entries each, as consecutive chunks.

    >>> chunks(5, width=2**14)
    [slice(0, 2, None), slice(2, 4, None), slice(4, 5, None)]
    """
    length = chunk_length(width, purpose)
    return [slice(start, min(start + length, count)) for start in range(0, count, length)]
