"""How accurate the indices and intervals of docs/analysis.md are, over many seeds."""

import math

import numpy as np

import graticule as gr
from graticule.study.models import borehole
from proofs.sliced.agreement import true_mean

ISHIGAMI_SEEDS, BOREHOLE_SEEDS = range(50), range(1000)


def ishigami_analysis(seed):
    design = gr.latin_hypercube(256, 3, rng=seed)
    a, b, c = math.pi * (2 * design.points.T - 1)
    return gr.analyze(design, np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a))


def ishigami_error(found):
    """The largest error in a first-order or total index."""
    first, second, both = (1 + math.pi**4 / 50) ** 2 / 2, 49 / 8, math.pi**8 * 8 / 22_500
    exact = np.array([first, second, 0, first + both, second, both]) / (first + second + both)
    return np.abs([*found.first_order.values(), *found.total.values()] - exact).max()


def borehole_interval(seed):
    copies = gr.replicate(lambda rng: gr.latin_hypercube(16, 8, rng=rng), 8, rng=seed)
    return gr.estimate_means(copies, borehole.on_cube(copies)).interval


def on_indices():
    worst = max(ishigami_error(ishigami_analysis(seed)) for seed in ISHIGAMI_SEEDS)
    return f"from 0 to {ISHIGAMI_SEEDS[-1]}, the worst error in any index is {worst:.3f}."


def on_coverage():
    truth = true_mean(borehole.on_cube, borehole.factors)
    covered = sum(low <= truth <= high for low, high in map(borehole_interval, BOREHOLE_SEEDS))
    return (
        f"The true mean is {truth:.2f}. With each seed from 0 to {BOREHOLE_SEEDS[-1]} in place of "
        f"`rng=2`, the interval covers it {covered} times."
    )
