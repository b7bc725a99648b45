"""Owen's nested uniform scrambling, in any base, without storing its tree of permutations.

A uniform permutation of the digits is a uniform image of 0, together with a uniform order of the
steps 1 to b - 1 that lead from that image to the others. The images of 0 along a run of zeros are
the digits of one uniform number, the *tail* of the cell at which the run starts. So a point starts
as the origin's image, and at each digit of its own that is not 0 it takes that digit's step and a
new tail. Steps and tails are looked up by a key and the number of the node: base^depth + prefix.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from graticule.core.cells import Index, coarse_cell, fine_cell
from graticule.core.values import Integers
from graticule.digital.digits import Digits, digits_within, look_up
from graticule.digital.hashing import Unsigned, below, keyed_hashes

_LARGEST_TABLE = 2**20
SMALL_BASE = 16
"""A level outside the table costs a hash for each sibling, so only small bases limit the table."""


def branch(image: Index, step: Any, tail: Any, base: Any, width: Any) -> Index:
    """Add ``step`` to the digit of ``image`` at place ``width``, and put ``tail`` below it."""
    prefix = coarse_cell(image, width)
    turned = fine_cell(coarse_cell(prefix, base), base, (prefix + step) % base)
    return fine_cell(turned, width, tail)


def grown(images: Integers, steps: Integers, tails: Integers, width: int) -> Integers:
    """From the images of the cells at one depth, those at the next, which are ``width`` wide.

    ``steps`` and ``tails`` have a last axis for the digits 1 to b - 1.
    """
    parents = images[:, :, None]
    others = branch(parents, steps, tails, steps.shape[-1] + 1, width)
    return np.concatenate([parents, others], axis=2).reshape(len(images), -1)


def owen_map(
    digits: Digits, tail_keys: Unsigned, step_keys: Unsigned, runs: int
) -> Callable[[Integers], Integers]:
    """The scramble of some columns, with a row of keys for each, as a function of their cells.

    The top of the tree, which ``runs`` points would about fill, is tabulated. That changes only
    the speed.
    """
    base = digits.base
    entries = runs * min(base - 1, 4)
    top = digits_within(entries if base > SMALL_BASE else min(entries, _LARGEST_TABLE), base)
    table = top_of_tree(digits, tail_keys, step_keys, top)

    def scrambled(cells: Integers) -> Integers:
        prefixes = coarse_cell(cells, base ** (digits.count - top))
        images = look_up(table, prefixes)
        rest = cells - prefixes * base ** (digits.count - top)
        for depth in range(top + 1, digits.count + 1):
            if not rest.any():
                break
            width = base ** (digits.count - depth)
            digit = coarse_cell(rest, width)
            rest -= digit * width
            prefixes = fine_cell(prefixes, base, digit)
            nodes = base**depth + prefixes
            steps = _steps(step_keys, nodes, digit, base)
            moved = branch(images, steps, below(width, tail_keys, nodes), base, width)
            images = np.where(digit > 0, moved, images)
        return images

    return scrambled


def top_of_tree(digits: Digits, tail_keys: Unsigned, step_keys: Unsigned, top: int) -> Integers:
    """The image of the lower edge of every cell at depth ``top``."""
    base = digits.base
    images = below(digits.levels, tail_keys, np.ones(1, dtype=np.int64))
    for depth in range(1, top + 1):
        width = base ** (digits.count - depth)
        nodes = np.arange(base**depth, 2 * base**depth).reshape(-1, base)[:, 1:]
        steps = np.ones(1, dtype=np.int64)
        if base > 2:
            order = keyed_hashes(step_keys[:, :, None], nodes).argsort()
            steps = np.empty_like(order)
            np.put_along_axis(steps, order, np.arange(1, base), axis=-1)
        images = grown(images, steps, below(width, tail_keys[:, :, None], nodes), width)
    return images


def _steps(step_keys: Unsigned, nodes: Integers, digit: Integers, base: int) -> Integers | int:
    """The rank, from 1, of each node's hash among those of its siblings with digits from 1."""
    if base == 2:
        return 1
    own, eldest = keyed_hashes(step_keys, nodes), nodes - digit
    steps = np.ones_like(nodes)
    for sibling in range(1, base):
        steps += keyed_hashes(step_keys, eldest + sibling) < own
    return steps
