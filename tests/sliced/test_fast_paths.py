"""Threads, compiled loops and fused steps change the time that a design takes, and nothing else."""

import itertools
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import graticule as gr
from graticule.runtime import threads
from graticule.runtime.compiled import LEAST_COMPILED

BUILDS = {
    "plain": lambda rng: gr.latin_hypercube(2**18, 9, rng=rng),
    "strength 2": lambda rng: gr.latin_hypercube(101**2, 30, strength=2, rng=rng),
    "any sizes": lambda rng: gr.sliced_lhd([9973, 14983, 20011], 7, rng=rng),
    "sequential": lambda rng: gr.sfflhd(8, 8, batches=9000, rng=rng),
}


@pytest.mark.parametrize("build", BUILDS.values(), ids=BUILDS)
def test_the_number_of_threads_changes_nothing(build, monkeypatch):
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: started.append(self) or start(self))

    def outcome(count):
        monkeypatch.setattr(threads, "thread_count", lambda: count)
        generator = np.random.default_rng(1)
        return build(generator), generator.bit_generator.state

    alone = outcome(1)
    started.clear()
    assert outcome(3) == alone
    assert started


class Restarting:
    """A user's source of draws, in which every call, however empty, changes all the later ones."""

    def __init__(self):
        self.generators = map(np.random.default_rng, itertools.count())

    def permutations(self, count, size):
        return next(self.generators).random((count, size)).argsort(axis=1)

    def integers(self, stop, shape):
        return next(self.generators).integers(stop, size=shape)

    def offsets(self, shape):
        return next(self.generators).random(shape)


@pytest.mark.parametrize("source", [lambda: gr.as_draws(1), Restarting], ids=["seed", "own"])
@pytest.mark.parametrize("least", [0, 2**62], ids=["compiled", "numpy"])
@pytest.mark.parametrize(
    ("runs", "factors", "strength", "levels"),
    [
        (4, 2, 2, 2),
        (12, 11, 2, 2),
        (54, 4, 2, 3),
        (144, 4, 2, 12),
        (125, 6, 3, 5),
        (81**2, 11, 2, 81),
        (257**2, 3, 2, 257),
        (72, 5, 2, [2, 3, 2, 3, 6]),
    ],
)
def test_a_hypercube_of_higher_strength_is_its_recipe(
    runs, factors, strength, levels, least, source, monkeypatch
):
    monkeypatch.setattr("graticule.runtime.compiled._LEAST_ONCE_LOADED", {})
    monkeypatch.setitem(LEAST_COMPILED, "small shuffles", 2**62)
    rng = source()
    array = gr.orthogonal_array(factors, levels, strength=strength, runs=runs)
    expected = gr.refine(gr.permute_rows(gr.scramble(array, rng=rng), rng=rng), rng=rng)
    monkeypatch.setitem(LEAST_COMPILED, "small shuffles", least)
    design = gr.latin_hypercube(runs, factors, strength=strength, levels=levels, rng=source())
    assert design == expected
    assert design.guarantees == expected.guarantees


def test_a_large_matching_is_the_same_with_compilation_switched_off():
    script = "import graticule as gr; print(gr.sliced_lhd([301, 503, 707], 10, rng=1).points.std())"
    environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, timeout=120)
    assert float(printed) == gr.sliced_lhd([301, 503, 707], 10, rng=1).points.std()
