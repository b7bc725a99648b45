"""Scrambled nets."""

import math
import warnings

import numpy as np

import graticule as gr
from tests.benchmarks.harness import Case


def exponent(m, base, scale):
    """Runs are a power of the base, so ten times the size is the nearest such power."""
    return m + round(math.log(scale, base))


def ours(sequence, m, randomise="scramble"):
    def prepare(scale):
        def build():
            source = sequence()
            design = gr.net(source, exponent(m, source.base, scale))
            return getattr(gr, randomise)(design, rng=1).points

        return build

    return prepare


def scipy_sobol(m):
    def prepare(scale):
        from scipy.stats import qmc

        return lambda: qmc.Sobol(16, rng=1).random_base2(m)

    return prepare


def plain_sobol(scale):
    return lambda: gr.net(gr.sobol(16), exponent(20, 2, scale)).points


def owen_after_linear(scale):
    """The matrices are no longer triangular, so each digit of each run costs a hash."""
    sequence = gr.scramble(gr.linear_scramble(gr.sobol(16), rng=2), rng=1)
    return lambda: gr.net(sequence, exponent(16, 2, scale))


def qmcpy_nested(generator, factors, runs):
    def prepare(scale):
        import qmcpy

        def build():
            with warnings.catch_warnings(action="ignore"):
                return getattr(qmcpy, generator)(factors, randomize="NUS", seed=1)(runs)

        return build

    return prepare


SCIPY = "SciPy's linearly scrambled Sobol"
QMCPY = 'QMCPy with randomize="NUS"'

CASES = [
    Case(
        "Owen-scrambled Sobol, 2^20 x 16",
        ours(lambda: gr.sobol(16), 20),
        SCIPY,
        scipy_sobol(20),
        target=2,
        memory_target=3,
    ),
    Case(
        "Owen-scrambled Sobol, 2^14 x 16",
        ours(lambda: gr.sobol(16), 14),
        SCIPY,
        scipy_sobol(14),
        target=3,
    ),
    Case(
        "Owen-scrambled Sobol, 2^14 x 16",
        ours(lambda: gr.sobol(16), 14),
        QMCPY,
        qmcpy_nested("DigitalNetB2", 16, 2**14),
        target=0.01,
        scales=(1,),
    ),
    Case(
        "Owen-scrambled Niederreiter in base 3, 3^12 x 8",
        ours(lambda: gr.niederreiter(8, 3), 12),
        "random numbers",
        lambda scale: lambda: np.random.default_rng(1).random((3**12, 8)),
        target=6,
    ),
    Case(
        "Owen-scrambled Faure, 7^4 x 7",
        ours(lambda: gr.faure(7), 4),
        QMCPY,
        qmcpy_nested("Faure", 7, 7**4),
        target=0.01,
    ),
    Case(
        "Owen-scrambled Faure in base 17, 17^4 x 8",
        ours(lambda: gr.faure(8, 17), 4),
        "random numbers",
        lambda scale: lambda: np.random.default_rng(1).random((17**4, 8)),
        scales=(1,),
    ),
    Case("Plain Sobol, 2^20 x 16", plain_sobol, SCIPY, scipy_sobol(20)),
    Case(
        "Linearly scrambled Sobol, 2^20 x 16",
        ours(lambda: gr.sobol(16), 20, "linear_scramble"),
        SCIPY,
        scipy_sobol(20),
    ),
    Case("Both scrambles in turn, 2^16 x 16", owen_after_linear, SCIPY, scipy_sobol(16)),
]
