"""Batch-sequential designs."""

import graticule as gr
from tests.benchmarks.harness import Case, scipy_latin_hypercube


def at_once(batches):
    return lambda scale: lambda: gr.sfflhd(8, 8, batches=batches * scale, rng=1)


def stepping(scale):
    def step():
        design = gr.sfflhd(8, 8, rng=1)
        for _ in range(100 * scale - 1):
            design = gr.next_batch(design)
        return design

    return step


CASES = [
    Case(
        "sfflhd: 100,000 runs, batches of 8, 8 factors",
        at_once(12_500),
        "SciPy LatinHypercube",
        lambda scale: scipy_latin_hypercube(100_000 * scale, 8),
        target=6,
        growth_target=15,
    ),
    Case(
        "sfflhd: 100,000 runs, batches of 10, 7 factors",
        lambda scale: lambda: gr.sfflhd(10, 7, batches=10_000 * scale, rng=1),
        "SciPy LatinHypercube",
        lambda scale: scipy_latin_hypercube(100_000 * scale, 7),
        target=6,
        memory_target=10,
    ),
    Case("next_batch: 100 batches of 8, one by one", stepping, "sfflhd at once", at_once(100)),
    Case(
        "sfflhd: one batch of 16, 16 factors",
        lambda scale: lambda: gr.sfflhd(16, 16, batches=scale, rng=1),
        "SciPy LatinHypercube",
        lambda scale: scipy_latin_hypercube(16 * scale, 16),
    ),
]
