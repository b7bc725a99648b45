"""Latin hypercubes, arrays and the verifier."""

import importlib
from unittest import mock

import numpy as np

import graticule as gr
from graticule.runtime import compiled
from tests.benchmarks.harness import Case, Process, scipy_latin_hypercube

PRIMES = {1: 101, 10: 317}
FIRST_DESIGNS = {
    "A Latin hypercube of 20 runs": ("gr.latin_hypercube({}, 4)", 20, 200),
    "16 runs sliced from an array over GF(4), and verified": (
        "array = gr.orthogonal_array(factors=5, levels={}); "
        "print(gr.verify(gr.refine(gr.slice_by(array, column=0), rng=1)))",
        4,
        13,
    ),
    "Batches of 25 and 49 runs, interleaved and verified": (
        "batches = [gr.latin_hypercube(runs, 4, strength=2, rng=runs) for runs in {}]; "
        "print(gr.verify(gr.interleave(gr.stack(batches), rng=1)))",
        (25, 49),
        (16**2, 23**2),
    ),
    "`sfflhd(8, 8)`": ("gr.sfflhd(8, 8, batches={})", 1, 10),
}
"""Programs, with what fills their blank at the size named, and at about ten times the runs."""


def sliced(scale):
    return lambda: gr.sliced_lhd([10_000 * scale] * 100, 10, rng=1)


def verification(scale):
    design = sliced(scale)()
    return lambda: gr.verify(design)


def strength_three(scale):
    """OA(1331, 12, 11, 3), with its runs repeated at the larger scale."""
    return np.array(np.tile(gr.bush(11, 3).symbols, (scale, 1)), np.int32, order="C")


def our_strength(scale):
    symbols = strength_three(scale)
    return lambda: gr.inspect(symbols).strength


def oapackage_strength(scale):
    import oapackage

    symbols = strength_three(scale)
    return lambda: oapackage.array_link(symbols).strength()


def import_numpy(scale):
    return Process("-c", "import numpy")


def first_design(name, program, small, large):
    def ours(scale):
        filled = program.format(small if scale == 1 else large)
        return Process("-c", f"import graticule as gr; {filled}")

    return Case(f"{name}, whole process", ours, "`import numpy`", import_numpy, target=3)


def strength_two(scale):
    return lambda: gr.latin_hypercube(PRIMES[scale] ** 2, 50, strength=2, rng=1)


def once_numba_is_loaded(scale):
    def call():
        importlib.import_module("numba")  # Inside, so that the first call's time includes it.
        return strength_two(scale)()

    return call


def before_numba(scale):
    """As in a new process, which does not load numba for a design of this size."""

    def call():
        with mock.patch.multiple(compiled, _LEAST_ONCE_LOADED={}, _so_far={}):
            return strength_two(scale)()

    return call


def filling(scale):
    return lambda: np.random.default_rng(1).random((PRIMES[scale] ** 2, 50))


CASES = [
    Case(
        "Latin hypercube, 1,000,000 x 10",
        lambda scale: lambda: gr.latin_hypercube(10**6 * scale, 10, rng=1),
        "SciPy",
        lambda scale: scipy_latin_hypercube(10**6 * scale, 10),
        target=0.5,
        memory_target=3,
    ),
    Case(
        "Strength 2, 10,201 x 50",
        strength_two,
        "SciPy",
        lambda scale: scipy_latin_hypercube(PRIMES[scale] ** 2, 50, strength=2),
        target=0.1,
    ),
    Case(
        "Strength 2, 10,201 x 50, once numba is loaded",
        once_numba_is_loaded,
        "random numbers",
        filling,
        target=7,
        memory_target=3,
        growth_target=15,
    ),
    Case(
        "Strength 2, 10,201 x 50, without numba",
        before_numba,
        "random numbers",
        filling,
        target=7,
        scales=(1,),
    ),
    Case("Verify 100 slices, 1,000,000 x 10", verification, "building it", sliced, target=2),
    Case(
        "Strength of OA(1331, 12, 11, 3)",
        our_strength,
        "OApackage",
        oapackage_strength,
        target=1,
    ),
    Case(
        "`import graticule`, whole process",
        lambda scale: Process("-c", "import graticule"),
        "`import numpy`",
        import_numpy,
        target=2,
        scales=(1,),
    ),
    *(first_design(name, *program) for name, program in FIRST_DESIGNS.items()),
]
