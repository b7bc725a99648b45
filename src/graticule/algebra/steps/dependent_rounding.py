"""Dependent rounding: make a flow whole, keeping its mean on each edge and its total at each node.

The method is one step, repeated: push flow round a cycle of fractional edges, by `unbiased_change`,
until one of them is whole. There are two ways to find the cycles. The order in which cycles are met
decides what a seed gives, so neither can replace the other without changing seeded designs.

- `round_circulation` takes any network, and walks until it meets itself. `assign` uses it.
- `round_flows` takes a fractional perfect matching, and is fast enough for millions of edges.
  Slices of any sizes use it. It runs as it is on small requests, and compiled on large ones.

In `round_flows` each edge carries a flow from its interval to its cell, in integers out of
``total``, and is chosen if that flow ends at ``total``. Edges arrive cell by cell, and those still
undecided form a forest. ``docs/methods.md`` has the proof. A literal is 2e + 2 for "edge e is
chosen" and 2e + 3 for its opposite; 0 is false and 1 is true.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeAlias

from numpy.typing import NDArray

from graticule.core.draws import Draws

Table: TypeAlias = NDArray[Any]

RANDOM_BOUND = 2**62
"""The random integers that decide the rounding are uniform below this."""

NO_PARENT = 2**31 - 1
PARENT, FLOW, LITERAL = range(3)
"""The forest's rows: each node's parent, the flow to it (0 from a root), and what is true if that
rounds up. The tables are unsigned, which spares compiled code a test of each index's sign."""


def unbiased_change(up: int, down: int, drawn: Any) -> int:
    """``up`` or ``-down``, with mean 0 if ``drawn`` is uniform modulo their sum."""
    return up if drawn % (up + down) < down else -down


def is_fair(drawn: Any, choices: Any, bound: Any) -> Any:
    """Whether ``drawn``, uniform below ``bound``, can pick among ``choices`` fairly."""
    return drawn - drawn % choices + choices <= bound


def round_flows(edges: Table, randoms: Table, forest: Table, fates: Table) -> int:
    """Draw a perfect matching, and leave each interval's cell as its parent in ``forest``.

    ``edges`` has rows (interval, cell, flow), with intervals and cells numbered apart. ``forest``
    has a column for each of these 2n nodes, at each of which the flows add up to n.
    ``fates[e + 1]`` ends as 1 if edge e is in the matching, and as 0 otherwise.
    Returns 0 or, if ``randoms`` ran out, the number of options for the next random choice.
    """
    total, used = forest.shape[1] // 2, 0
    for node in range(2 * total):
        forest[PARENT, node], forest[FLOW, node] = NO_PARENT, 0
    for edge in range(len(edges)):
        node, cell, flow, change = edges[edge, 0], edges[edge, 1], edges[edge, 2], 0
        root, least, most = climb(forest, fates, node, total)
        if root == cell:
            # Flow taken off the new edge goes on the path from its interval to its cell.
            up, down = min(total - most, flow), min(least, total - flow)
            # Only the very largest integers can be unfair, so most are spared a second division.
            while used < len(randoms) and randoms[used] > RANDOM_BOUND - up - down:
                if is_fair(randoms[used], up + down, RANDOM_BOUND):
                    break
                used += 1
            if used == len(randoms):
                return int(up + down)
            change = unbiased_change(up, down, randoms[used])
            used += 1
        # Hang the interval under the cell, turning round the path above it as far as the old root
        # or the first edge that is decided. The rest of a cycle stays as it hangs.
        parent, flow, literal = cell, flow - change, 2 * edge + 2
        while 0 < flow < total:
            above, back = forest[PARENT, node], total - forest[FLOW, node] - change
            opposite = forest[LITERAL, node] ^ 1
            forest[PARENT, node], forest[FLOW, node], forest[LITERAL, node] = parent, flow, literal
            node, parent, flow, literal = above, node, back, opposite
        if node != NO_PARENT:
            fates[literal >> 1] = (literal & 1) ^ (flow != 0)
        if change:
            push(forest, fates, node, cell, change, total)
    fates[0] = 0
    for edge in range(len(edges)):
        fates[edge + 1] = chosen = fates[fates[edge + 1] >> 1] ^ (fates[edge + 1] & 1)
        # An edge that is not chosen makes its cell its own parent, which is quicker than a branch.
        forest[PARENT, edges[edge, chosen ^ 1]] = edges[edge, 1]
    return 0


def climb(forest: Table, fates: Table, node: int, total: int) -> tuple[int, int, int]:
    """The root above ``node``, and the least and most flow on the way there.

    Consecutive edges with equal flow are fused into one, which is what keeps paths short.
    """
    least, most = total, 0
    while forest[FLOW, node]:
        parent, flow = forest[PARENT, node], forest[FLOW, node]
        if forest[FLOW, parent] == flow:
            forest[LITERAL, node] = tie(fates, forest[LITERAL, node], forest[LITERAL, parent])
            forest[PARENT, node] = forest[PARENT, parent]
            forest[PARENT, parent], forest[FLOW, parent] = NO_PARENT, 0
        else:
            node, least, most = parent, min(least, flow), max(most, flow)
    return node, least, most


def push(forest: Table, fates: Table, node: int, root: int, change: int, total: int) -> None:
    """Add ``change`` to each flow from ``node`` to ``root``, and cut the edges that it decides."""
    while node != root:
        parent, flow = forest[PARENT, node], forest[FLOW, node] + change
        forest[FLOW, node] = flow
        if not 0 < flow < total:
            tie(fates, forest[LITERAL, node], 1 if flow else 0)
            forest[PARENT, node], forest[FLOW, node] = NO_PARENT, 0
        node = parent


def tie(fates: Table, first: int, second: int) -> int:
    """Record that two literals are both true or both false. Returns the earlier, which decides."""
    earlier, later = min(first, second), max(first, second)
    fates[later >> 1] = earlier ^ (later & 1)
    return earlier


def round_circulation(
    edges: Sequence[tuple[int, int]], amounts: list[int], unit: int, draws: Draws
) -> list[int]:
    """A whole circulation whose mean is ``amounts / unit``, and within one of it on each edge."""
    fractional: dict[int, list[int]] = defaultdict(list)
    for edge, ends in enumerate(edges):
        for vertex in ends if amounts[edge] % unit else ():
            fractional[vertex].append(edge)

    def onward(vertex: int, arrived_by: int | None) -> int | None:
        waiting = fractional[vertex]
        for at in reversed(range(len(waiting))):
            if amounts[waiting[at]] % unit == 0:
                del waiting[at]
            elif waiting[at] != arrived_by:
                return waiting[at]
        return None

    # Flow is conserved, so a walk on fractional edges can always go on, until it meets itself.
    for vertex in list(fractional):
        path: list[tuple[int, int]] = []
        visited = {vertex: 0}
        while (step := onward(vertex, path[-1][0] if path else None)) is not None:
            tail, head = edges[step]
            path.append((step, 1 if tail == vertex else -1))
            vertex = head if tail == vertex else tail
            start = visited.setdefault(vertex, len(path))
            if start < len(path):
                _shift(path[start:], amounts, unit, draws)
                del path[start:]
                while len(visited) > start + 1:
                    visited.popitem()
    return [amount // unit for amount in amounts]


def _shift(cycle: list[tuple[int, int]], amounts: list[int], unit: int, draws: Draws) -> None:
    """Move flow round a cycle, one way or the other without bias, until some edge is whole."""
    forward = min(-sign * amounts[edge] % unit for edge, sign in cycle)
    backward = min(sign * amounts[edge] % unit for edge, sign in cycle)
    change = unbiased_change(forward, backward, draws.integers(forward + backward, (1,))[0])
    for edge, sign in cycle:
        amounts[edge] += sign * change
