"""Symmetric Latin hypercubes: they are few, and the best designs are often among them."""

from typing import NamedTuple

import numpy as np

from graticule.core.values import Integers

_MOST_RUNS_TO_ROTATE = 64


class Symmetry(NamedTuple):
    """A map that takes a design's runs to each other: one of these two, or by default neither.

    Attributes
    ----------
    mirrored
        Reflection in the centre of the cube.
    cycle
        Rotation of the columns, within each block of so many.
    """

    mirrored: bool = False
    cycle: int = 1


NO_SYMMETRY, MIRROR = Symmetry(), Symmetry(mirrored=True)


def symmetries_for(runs: int, factors: int) -> list[Symmetry]:
    """The symmetries that are worth a search at this size."""
    # A run is far from its mirror image, which wastes distance if the runs are few.
    mirrors = [MIRROR] if runs >= 2 * factors else []
    if mirrors and runs > _MOST_RUNS_TO_ROTATE:
        return mirrors
    # Runs that a rotation leaves over must lie on a diagonal, which has space for about two.
    cycles = [each for each in range(3, runs + 1) if factors % each == 0 and runs % each <= 2]
    return mirrors + [Symmetry(cycle=each) for each in sorted({*cycles[:1], *cycles[-1:]})]


def symmetric_ranks(
    runs: int, factors: int, symmetry: Symmetry, generator: np.random.Generator
) -> Integers:
    """A random Latin hypercube with the symmetry, as ranks with a row for each run."""
    if symmetry.mirrored:
        half = np.argsort(generator.random((runs // 2, factors)), axis=0)
        half = np.where(generator.random(half.shape) < 0.5, half, runs - 1 - half)
        return np.vstack([half, runs - 1 - half, np.full((runs % 2, factors), runs // 2)])
    cycle, run = symmetry.cycle, np.arange(runs)[:, None]
    turned = run - run % cycle + (run + np.arange(cycle)) % cycle
    images = np.where(run < runs - runs % cycle, turned, run)
    return np.hstack([generator.permutation(runs)[images] for _ in range(factors // cycle)])
