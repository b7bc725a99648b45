"""Owen's scrambling and the placing of points, compiled. The results are NumPy's, bit for bit.

`graticule.digital.owen` explains the tree, its tails and its steps. ``keys`` are a column's keys
for offsets, tails and steps, and ``work`` is from `workspace`. Each loop is short, and its arrays
fit the fastest cache, so that it runs on vectors. AVX2 can divide four floats at once, but can
neither divide integers nor convert them. So cells, which are under 2^40, are divided as floats,
and converted by their bits.
"""

import numpy as np

from graticule.core.cells import MARGIN
from graticule.core.values import Floats, Integers
from graticule.digital.hashing import Unsigned, keyed_hash
from graticule.runtime.compiled import compiled, compiled_with

_STRIP = 512
_ONE = np.float64(1).view(np.uint64)
_TWO_TO_52 = np.float64(2**52).view(np.uint64)
"""The bits of 2^52. Adding a whole number under 2^52 to that float adds it to these bits."""

_NODES, _DIGITS, _HASHES, _PARENTS, _MOVED, _FIRST, _SECOND, _TOP = range(8)
"""The rows of a workspace. Those from `_TOP` on hold images, one row for each digit."""

_inner = compiled_with(no_cpython_wrapper=True)


def workspace(top: int, digit_count: int) -> Unsigned:
    """Scratch rows for a table of ``top`` cells. Allocating in a kernel is slow to compile."""
    return np.empty((_TOP + 1 + digit_count, max(top, _STRIP)), np.uint64)


def _as_float(whole: np.uint64) -> float:
    return float(np.uint64(whole | _TWO_TO_52).view(np.float64)) - 2.0**52


def _as_whole(number: float) -> np.uint64:
    return np.float64(number + 2.0**52).view(np.uint64) ^ _TWO_TO_52


def _fraction(bits: np.uint64) -> float:
    """The top 53 of ``bits``, as `graticule.digital.hashing.fractions` reads them."""
    high = np.uint64(bits >> np.uint64(12) | _ONE).view(np.float64)
    return float(high) - 1 + (2.0**-53 if bits & np.uint64(2**11) else 0.0)


def _quotient(whole: float, divisor: int) -> float:
    """The half keeps the product further from every whole number than its rounding error."""
    return float(np.floor((whole + 0.5) * (1 / divisor)))


def _branch(image: np.uint64, step: np.uint64, tail: np.uint64, base: int, width: int) -> np.uint64:
    """`graticule.digital.owen.branch`, from the hash that gives the tail."""
    turned = _quotient(_as_float(image), width) + _as_float(step)
    if turned >= (_quotient(_as_float(image), width * base) + 1) * base:
        turned -= base
    return _as_whole(turned * width + np.floor(_fraction(tail) * width))


def _flip(image: np.uint64, tail: np.uint64, place: np.uint64) -> np.uint64:
    """`_branch` in base 2, for a width of ``2**place``."""
    one = np.uint64(1)
    return ((image >> place) ^ one) << place | tail >> one >> (np.uint64(63) - place)


@_inner
def _descend(
    parents: Unsigned, base: int, width: int, keys: Unsigned, work: Unsigned, images: Unsigned
) -> None:
    """The images of the nodes in ``work``: cells ``width`` wide, whose last digits are not 0."""
    tails, steps = keys[1], keys[2]
    nodes, digits, hashes = work[_NODES], work[_DIGITS], work[_HASHES]
    if base == 2:
        place = (np.float64(width).view(np.uint64) - _ONE) >> np.uint64(52) & np.uint64(63)
        for at in range(len(parents)):
            images[at] = _flip(parents[at], keyed_hash(tails, nodes[at]), place)
        return
    for at in range(len(parents)):
        hashes[at], images[at] = keyed_hash(steps, nodes[at]), 1
    for number in range(1, base - 1):
        for at in range(len(parents)):
            other = np.uint64(number) + np.uint64(np.uint64(number) >= digits[at])
            images[at] += np.uint64(keyed_hash(steps, nodes[at] - digits[at] + other) < hashes[at])
    for at in range(len(parents)):
        hashes[at] = keyed_hash(tails, nodes[at])
    for at in range(len(parents)):
        images[at] = _branch(parents[at], images[at], hashes[at], base, width)


@compiled
def top_of_tree(top: int, base: int, levels: int, keys: Unsigned, work: Unsigned) -> None:
    """Put `graticule.digital.owen.top_of_tree` in ``work``, for the kernels below."""
    table, nodes, digits, images = work[_TOP], work[_NODES], work[_DIGITS], work[_MOVED]
    table[0] = int(_fraction(keyed_hash(keys[1], np.uint64(1))) * levels)
    count = 1
    while count < top:
        parents = work[_PARENTS][:count]
        for at in range(count):
            parents[at] = table[at]
        for digit in range(base):
            for at in range(count):
                nodes[at], digits[at], images[at] = (count + at) * base + digit, digit, parents[at]
            if digit:
                _descend(parents, base, levels // (count * base), keys, work, images)
            for at in range(count):
                table[at * base + digit] = images[at]
        count *= base


def _clear_of_edges(offset: float, margin: float) -> float:
    offset = offset if offset > margin else margin
    return offset if offset < 1 - margin else 1 - margin


@_inner
def _place(cells: Unsigned, levels: int, guarded: int, key: np.uint64, points: Floats) -> None:
    """`graticule.digital.points.place_randomly`, with margins on a grid of ``guarded`` cells."""
    ratio, margin = levels // guarded, guarded * MARGIN
    for run in range(len(cells)):
        points[run] = _fraction(keyed_hash(key, cells[run]))
    if levels & (levels - 1) == 0:  # Multiplying is quicker, and these reciprocals are exact.
        for run in range(len(cells)):
            part = cells[run] & np.uint64(ratio - 1)
            offset = _clear_of_edges((points[run] + _as_float(part)) * (1 / ratio), margin)
            points[run] = (offset + _as_float(cells[run] - part) * (1 / ratio)) * (1 / guarded)
    else:
        for run in range(len(cells)):
            coarse = _quotient(_as_float(cells[run]), ratio)
            offset = (points[run] + (_as_float(cells[run]) - coarse * ratio)) / ratio
            points[run] = (_clear_of_edges(offset, margin) + coarse) / guarded


@compiled
def place_cells(
    cells: Unsigned,
    base: int,
    levels: int,
    guarded: int,
    top: int,
    keys: Unsigned,
    work: Unsigned,
    points: Floats,
) -> None:
    """Place the points of any cells, after scrambling them unless ``top`` is 0.

    The images of the ``top`` cells at one depth are looked up, and each digit below costs a hash.
    """
    nodes, digits, moved, table = work[_NODES], work[_DIGITS], work[_MOVED], work[_TOP]
    for start in range(0, len(cells), _STRIP):
        strip = images = cells[start : start + _STRIP]
        if top:
            images, rests, width = work[_PARENTS][: len(strip)], work[_FIRST], levels // top
            for run in range(len(strip)):
                prefix = _as_whole(_quotient(_as_float(strip[run]), width))
                images[run], rests[run] = table[prefix], strip[run] - prefix * np.uint64(width)
                nodes[run] = prefix + np.uint64(top)
            any_rest = np.uint64(1)
            while any_rest:
                width //= base
                any_rest = any_digit = np.uint64(0)
                for run in range(len(strip)):
                    digit = _quotient(_as_float(rests[run]), width)
                    digits[run] = _as_whole(digit)
                    rests[run] -= _as_whole(digit * width)
                    nodes[run] = _as_whole(_as_float(nodes[run]) * base + digit)
                    any_rest, any_digit = any_rest | rests[run], any_digit | digits[run]
                if any_digit:
                    _descend(images, base, width, keys, work, moved)
                    for run in range(len(strip)):
                        images[run] = moved[run] if digits[run] else images[run]
        _place(images, levels, guarded, keys[0], points[start : start + len(strip)])


@compiled
def place_tiles(
    table: Unsigned,
    shifts: Integers,
    order: Integers,
    skip: int,
    sums: Unsigned,
    base: int,
    levels: int,
    guarded: int,
    keys: Unsigned,
    work: Unsigned,
    placed: Floats,
    points: Floats,
) -> None:
    """Scramble and place tiles whose runs differ only in their top digits, at one hash a run.

    Run j of tile i has the top digits ``table[j]``, and ``shifts[i]`` added. ``sums`` adds half of
    the top digits at a time. The first ``skip`` runs are left out. In ``order``, the tiles' lower
    digits increase, so that each tile shares most of its path down the tree with the one before.
    """
    top, side = len(table), np.uint64(len(sums))
    nodes, digits, highs, lows = work[_NODES], work[_DIGITS], work[_FIRST], work[_SECOND]
    # Row _TOP + r has the images after the r-th digit that is not 0, whose node is path[_TOP + r].
    path = work[_PARENTS]
    for row in range(len(work)):
        path[row] = 0
    binary = base & (base - 1) == 0
    for run in range(0 if binary else top):
        highs[run], lows[run] = table[run] // side, table[run] % side
    for tile in order:
        width, row = levels // top, _TOP
        high, low = shifts[tile] // width, shifts[tile] % width
        rest = low
        while rest:
            width //= base
            if rest >= width:
                rest, row, node = rest % width, row + 1, (levels + low) // width
                if path[row] != np.uint64(node):
                    path[row], digit, stride = node, node % base, levels // top // width
                    for at in range(top):
                        nodes[at], digits[at] = node + stride * at, digit
                    _descend(work[row - 1][:top], base, width, keys, work, work[row])
        _place(work[row][:top], levels, guarded, keys[0], placed)

        start = tile * top - skip
        first, stop = max(-start, 0), min(top, len(points) - start)
        target = points[start + first : start + stop]
        if binary:
            runs = table[first:stop]
            for run in range(len(target)):
                target[run] = placed[runs[run] ^ np.uint64(high)]
        else:
            upper, lower = sums[high // len(sums)], sums[high % len(sums)]
            for run in range(len(target)):
                j = np.uint64(first + run)
                target[run] = placed[upper[highs[j]] * side + lower[lows[j]]]
