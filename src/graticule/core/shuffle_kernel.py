"""Fisher-Yates shuffles, compiled. Large ones have their own method, and small ones NumPy's."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray

from graticule.core.values import Integers
from graticule.runtime.chunks import chunk_length
from graticule.runtime.compiled import compiled, worth_compiling


def permuted_ranges(count: int, size: int, generator: np.random.Generator) -> Integers:
    """``count`` permutations of ``range(size)``, exactly as ``generator.permuted`` makes them."""
    is_compiled = worth_compiling("small shuffles", count * size) and _kernel_agrees_with_numpy()
    return (_by_kernel if is_compiled else _by_numpy)(count, size, generator)


def _by_numpy(count: int, size: int, generator: np.random.Generator) -> Integers:
    rows = np.empty((count, size), dtype=np.int64)
    rows[:] = np.arange(size)
    return generator.permuted(rows, axis=1, out=rows)


def _by_kernel(count: int, size: int, generator: np.random.Generator) -> Integers:
    rows, bits = np.empty((count, size), dtype=np.int64), generator.bit_generator
    with bits.lock:
        shuffle_as_numpy(rows, bits.ctypes.next_uint32, bits.ctypes.state_address)
    return rows


@cache
def _kernel_agrees_with_numpy() -> bool:
    """NumPy may change its method, and a design must not depend on whether numba is loaded."""
    ours, numpys = np.random.default_rng(0), np.random.default_rng(0)
    return all(
        np.array_equal(_by_kernel(2, size, ours), _by_numpy(2, size, numpys))
        for size in (3, 70_000, 100)
    )


@compiled
def shuffle_as_numpy(rows: Integers, next_uint32: Callable[[int], int], state: int) -> None:
    """Fill each row with a permutation, from the top down, by masking draws and rejecting some."""
    size, widest = rows.shape[1], 0
    while widest < size - 1:
        widest = 2 * widest + 1
    for row in rows:
        for index in range(size):
            row[index] = index
        top, mask = size - 1, widest
        while mask:
            while top > mask >> 1:
                # A rejected draw swaps the top with itself: a branch here could not be predicted.
                drawn = next_uint32(state) & mask
                last, other = np.uint64(top), np.uint64(min(drawn, top))
                row[last], row[other] = row[other], row[last]
                top -= drawn <= top
            mask >>= 1


def shuffled_ranges(count: int, size: int, generator: np.random.Generator) -> Integers:
    """``count`` exactly uniform permutations of ``range(size)``, for a size under 2^31."""
    rows = np.empty((count, size), dtype=np.int64)
    scratch = np.empty(size, dtype=np.int32)
    row, filled = 0, 0
    while row < count:
        randoms = generator.integers(2**64, size=chunk_length(1, "shuffle draws"), dtype=np.uint64)
        row, filled = advance(rows, scratch, row, filled, randoms.view(np.uint32))
    return rows


@compiled
def advance(
    rows: Integers, scratch: NDArray[np.int32], row: int, filled: int, randoms: NDArray[np.uint32]
) -> tuple[int, int]:
    """Go on with the inside-out shuffle until the random integers or the rows run out.

    Many positions are drawn before any is used, so that the processor can overlap memory reads.
    """
    size, used = len(scratch), 0
    positions = np.empty(len(randoms), dtype=np.uint32)
    while used < len(randoms) and row < len(rows):
        first = filled
        while used < len(randoms) and filled < size:
            # Lemire's method: scale the integer, and reject the few that would bias it.
            choices = np.uint64(filled + 1)
            scaled = np.uint64(randoms[used]) * choices
            fraction = scaled & np.uint64(0xFFFFFFFF)
            used += 1
            if fraction >= choices or fraction >= np.uint64(2**32) % choices:
                positions[np.uint64(filled - first)] = scaled >> np.uint64(32)
                filled += 1
        for value in range(first, filled):
            position = positions[np.uint64(value - first)]
            scratch[np.uint64(value)] = scratch[position]
            scratch[position] = value
        if filled == size:
            finished = rows[row]
            for index in range(size):
                finished[index] = scratch[index]
            row, filled = row + 1, 0
    return row, filled
