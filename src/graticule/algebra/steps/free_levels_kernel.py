"""The choice of free levels, compiled. It gives the same levels from the same draws."""

import numpy as np

from graticule.core.values import Integers
from graticule.runtime.compiled import compiled

_ONE, _BITS, _BYTE, _TOP_BYTE = np.uint64(1), np.uint64(64), np.uint64(255), np.uint64(56)
_EACH_BYTE = np.uint64(0x0101010101010101)
_SET_BITS = np.argsort(~np.arange(256)[:, None] >> np.arange(8) & 1, kind="stable").astype(np.uint8)
"""For each byte, the positions of its set bits, and then of the others."""


@compiled
def count_choices(homes: Integers, cells: Integers, intermediate: int, width: int) -> Integers:
    """How many levels each new run finds free, given the cells that the earlier runs are in."""
    choices = np.empty(cells.shape, dtype=np.int64)
    for factor in range(len(cells)):
        free = np.full(intermediate, width)
        for cell in homes[factor]:
            free[cell] -= 1
        for run, cell in enumerate(cells[factor]):
            choices[factor, run] = free[cell]
            free[cell] -= 1
    return choices


@compiled
def take_ranked(
    taken: Integers, homes: Integers, cells: Integers, ranks: Integers, count: int, width: int
) -> None:
    """Replace each run's rank among the levels free in its cell by that level.

    Each of ``count`` cells has a bit for each of its levels, and a binary tree whose leaves are 64
    of those bits. A node counts the free levels under its left child.
    """
    depth = 0
    while 64 << depth < width:
        depth += 1
    leaves = 1 << depth
    trees = np.empty((count, leaves), dtype=np.int32)
    under = np.empty(2 * leaves, dtype=np.int32)
    # Bits past the last level count as free, since no rank reaches them.
    free = np.empty((count, leaves), dtype=np.uint64)
    for factor in range(len(cells)):
        free[:] = ~np.uint64(0)
        for run, cell in enumerate(homes[factor]):
            level = np.uint64(taken[factor, run] - cell * width)
            free[np.uint64(cell), level // _BITS] ^= _ONE << level % _BITS
        for cell in range(count):
            for leaf in range(leaves):
                under[leaves + leaf] = _running_counts(free[cell, leaf]) >> _TOP_BYTE
            for node in range(leaves - 1, 0, -1):
                trees[cell, node] = under[2 * node]
                under[node] = under[2 * node] + under[2 * node + 1]
        for run, cell in enumerate(cells[factor]):
            node, rank = 1, ranks[factor, run]
            for _ in range(depth):
                left = np.int64(trees[np.uint64(cell), np.uint64(node)])
                goes_left = (rank - left) >> 63  # -1 or 0: a branch here could not be predicted.
                trees[np.uint64(cell), np.uint64(node)] = left + goes_left
                rank -= left & ~goes_left
                node = 2 * node + 1 + goes_left
            at = np.uint64(cell), np.uint64(node - leaves)
            bit = _set_bit(free[at], np.uint64(rank))
            free[at] ^= _ONE << bit
            ranks[factor, run] = cell * width + 64 * (node - leaves) + np.int64(bit)


def _running_counts(bits: np.uint64) -> np.uint64:
    """In each byte, how many bits are set in that byte and the lower ones."""
    bits -= bits >> _ONE & np.uint64(0x5555555555555555)
    pairs = np.uint64(0x3333333333333333)
    bits = (bits & pairs) + (bits >> np.uint64(2) & pairs)
    return (bits + (bits >> np.uint64(4)) & np.uint64(0x0F0F0F0F0F0F0F0F)) * _EACH_BYTE


def _set_bit(bits: np.uint64, rank: np.uint64) -> np.uint64:
    """The position of the set bit that has ``rank`` others below it."""
    counts, signs = _running_counts(bits), _EACH_BYTE << np.uint64(7)
    passed = ((rank * _EACH_BYTE | signs) - counts & signs) >> np.uint64(7)  # 1 in bytes below it.
    start = (passed * _EACH_BYTE >> _TOP_BYTE) * np.uint64(8)
    before = counts << np.uint64(8) >> start & _BYTE
    return start + np.uint64(_SET_BITS[bits >> start & _BYTE, rank - before])
