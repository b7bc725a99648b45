"""Sliced and nested Latin hypercubes, beside SciPy's plain one of the same shape."""

from dataclasses import replace

import graticule as gr
from tests.benchmarks.harness import Case, scipy_latin_hypercube

FACTORS = 10
COPRIME = {
    1: [9973, 14983, 20011, 25013, 30020],
    10: [99991, 149993, 200003, 250007, 300006],
}


def case(name, runs, build, target=None):
    """``build(scale)`` makes a design of ``runs * scale`` runs."""
    return Case(
        f"{name}: {runs:,} x {FACTORS}",
        lambda scale: lambda: build(scale),
        "SciPy",
        lambda scale: scipy_latin_hypercube(runs * scale, FACTORS),
        target=target,
        growth_target=15,
    )


def sliced(sizes):
    return gr.sliced_lhd(sizes, FACTORS, rng=1)


def interleaving(scale):
    """Only the step is timed, on a stack of 100 Latin hypercubes."""
    rng = gr.as_draws(1)
    stacked = gr.stack([gr.latin_hypercube(1000 * scale, FACTORS, rng=rng) for _ in range(100)])
    return lambda: gr.interleave(stacked, rng=2)


CASES = [
    case("Equal slices of 1,000", 10**6, lambda scale: sliced([1000] * 1000 * scale), 1.5),
    case("Ten equal slices", 10**6, lambda scale: sliced([10**5 * scale] * 10), 1.5),
    case("Slices of two sizes", 10**6, lambda scale: sliced([1000, 1500] * 400 * scale), 3),
    case(
        "Bi-directional, 40 x 25 slices",
        10**5,
        lambda scale: gr.bisliced_lhd(100 * scale, 40, 25, FACTORS, rng=1),
        30,
    ),
    case(
        "Crossed, 10 x 10 x 10 slices",
        10**5,
        lambda scale: gr.crossed_lhd(100 * scale, [10, 10, 10], FACTORS, rng=1),
        30,
    ),
    replace(case("interleave, 100 equal slices", 10**5, None, 30), ours=interleaving),
    case("Five coprime sizes", 10**5, lambda scale: sliced(COPRIME[scale]), 8),
    *(
        Case(
            f"{name}: {runs:,} x {len(levels)} + {factors}",
            lambda _, a=(runs, levels, factors), t=t: lambda: gr.coupled_lhd(*a, strength=t, rng=1),
            "SciPy",
            lambda _, n=runs, q=levels, f=factors: scipy_latin_hypercube(n, len(q) + f),
            target=20,
            memory_target=10,
            scales=(1,),
        )
        for name, runs, levels, factors, t in [
            ("Marginally coupled", 5**7, [5] * 3, 16, 1),
            ("Marginally coupled, mixed levels", 100_008, [2, 3, 4], 8, 1),
            ("Doubly coupled", 99_999, [3] * 3, 6, 2),
        ]
    ),
    case(
        "Three nested layers",
        10**5,
        lambda scale: gr.nested_lhd([1000 * scale, 30_000 * scale, 10**5 * scale], FACTORS, rng=1),
    ),
]
