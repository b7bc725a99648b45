"""The exact distribution of a build's result."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from graticule.core.design import Design
from graticule.core.errors import InvalidArgument
from graticule.core.values import Floats
from graticule.exact.enumeration import LIMIT, Build, outcomes

Result = TypeVar("Result")
Part = TypeVar("Part", bound=Hashable)


def distribution(
    build: Build, *, limit: int = LIMIT, offset: float | None = None
) -> dict[Any, Fraction]:
    """Run ``build(rng)`` on every outcome of its draws, and give each result its probability.

    Offsets, which place points inside their cells, are continuous. Where the result changes at
    some value of an offset, each side is an outcome with its own probability. Where a number in
    the result moves with an offset, as a jittered point does, it is shown at the middle of its
    range. To compare two recipes, return their `Design.cells`.

    Parameters
    ----------
    build
        A function of ``rng`` that takes all its randomness from it. It returns a design, an array
        or anything hashable. Arrays and lists become nested tuples.
    limit
        A bound on the work. Every outcome must have a probability of at least ``1 / limit``, so
        there are at most ``limit`` of them.
    offset
        Take every offset to be this number in [0, 1). That is three times quicker, and right
        if the result does not depend on where the points lie in their cells.

    Returns
    -------
    dict
        From each result to its probability, a `fractions.Fraction`. They add up to 1.

    Raises
    ------
    TooLarge
        If an outcome is rarer than ``limit`` allows, or a step draws a 63-bit key.
    InvalidArgument
        If ``build`` ignores ``rng``, has a step with its own seed, or is not repeatable; or if a
        number in its result is not linear in one offset, between cuts at simple fractions.

    See Also
    --------
    is_uniform : Whether every run is uniform on the cube.
    marginal : The distribution of a part of the result.

    Notes
    -----
    Each outcome takes three or four calls of ``build``, or one if it draws no offsets, so the
    default limit can take an hour or more.

    A build is also refused if it draws over 2,048 offsets, uses ``rng`` as a NumPy generator, adds
    or compares two offsets, or changes at a fraction whose denominator is past 4,096. If it makes a
    NumPy generator of its own from a fixed seed, the answer is about that one seed.

    References
    ----------
    The manual, "Your own variant: Is it unbiased?" (docs/custom.md).

    Examples
    --------
    >>> import graticule as gr
    >>> gr.exact.distribution(lambda rng: gr.latin_hypercube(2, 1, rng=rng).cells(2))
    {((0,), (1,)): Fraction(1, 2), ((1,), (0,)): Fraction(1, 2)}
    >>> gr.exact.distribution(lambda rng: int(gr.latin_hypercube(2, 1, rng=rng).cells(3).min()))
    {0: Fraction(2, 3), 1: Fraction(1, 3)}
    """
    if offset is not None and not (isinstance(offset, int | float | Fraction) and 0 <= offset < 1):
        raise InvalidArgument(f"offset must be None or a number in [0, 1), not {offset!r:.60}.")
    probabilities: dict[Any, Fraction] = defaultdict(Fraction)
    fixed = None if offset is None else float(offset)
    for outcome in outcomes(build, _divided, limit, fixed, at_middles=True):
        probabilities[_hashable(outcome.result)] += outcome.probability
    return dict(probabilities)


def marginal(
    distribution: Mapping[Result, Fraction], part: Callable[[Result], Part]
) -> dict[Part, Fraction]:
    """The distribution of ``part(result)``.

    Parameters
    ----------
    distribution
        From results to their probabilities.
    part
        A function of a result.

    Returns
    -------
    dict
        From each value of ``part`` to its probability.

    Raises
    ------
    InvalidArgument
        If ``part`` returns something that is not a design, an array, a list or hashable.

    See Also
    --------
    distribution : The distribution of a build's result.

    References
    ----------
    The manual, "Your own variant: Is it unbiased?" (docs/custom.md).

    Examples
    --------
    >>> import graticule as gr
    >>> joint = gr.exact.distribution(lambda rng: gr.latin_hypercube(3, 1, rng=rng).cells(3))
    >>> gr.exact.marginal(joint, lambda cells: cells[0] < cells[1] < cells[2])
    {True: Fraction(1, 6), False: Fraction(5, 6)}
    """
    probabilities: dict[Part, Fraction] = defaultdict(Fraction)
    for result, probability in distribution.items():
        probabilities[_hashable(part(result))] += probability
    return dict(probabilities)


def _hashable(result: Any) -> Any:
    if isinstance(result, np.ndarray | np.generic):
        result = result.tolist()
    if isinstance(result, list) or type(result) is tuple:
        return tuple([each if type(each) is int else _hashable(each) for each in result])
    try:
        hash(result)
    except TypeError:
        raise InvalidArgument(
            f"a result must be a design, an array or hashable, not a {type(result).__name__}."
        ) from None
    return result


def _divided(result: object) -> tuple[object, Floats]:
    """A result without its finite floats, and those floats."""
    floats: list[float] = []

    def without_floats(item: object) -> object:
        if isinstance(item, Design):
            floats.extend(item.points.ravel().tolist())
            return type(item), item.levels, item.claims, item.groups, item.source
        if isinstance(item, tuple):
            return [each if type(each) is int else without_floats(each) for each in item]
        if isinstance(item, float) and math.isfinite(item):
            floats.append(item)
            return float
        return item

    rest = without_floats(result if isinstance(result, Design) else _hashable(result))
    return rest, np.array(floats)
