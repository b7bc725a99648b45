"""Reading large tables."""

import functools
import tempfile
from pathlib import Path

import numpy as np

import graticule as gr
from tests.benchmarks.harness import Case

FACTORS = [gr.Continuous(f"factor {at}", 0, 100) for at in range(10)]


@functools.cache
def folder():
    return tempfile.TemporaryDirectory()


@functools.cache
def file_of(write, runs):
    path = Path(folder().name) / f"{write.__name__}-{runs}.csv"
    write(path, runs)
    return path


def floats(path, runs):
    np.savetxt(path, np.random.default_rng(1).random((runs, 10)), delimiter=",")


def digits(path, runs):
    np.savetxt(path, np.random.default_rng(1).integers(0, 5, (runs, 8)), "%d", delimiter=",")


def sliced_plan(path, runs):
    gr.write(gr.assign(gr.sliced_lhd([runs // 4] * 4, 10, rng=1), FACTORS), path)


def case(name, write, runs, *, factors=None, header=False, scales=(1,)):
    """Growth is measured up to the full size, since ten times that is past the limit on cells."""
    is_full_size = scales == (1,)
    return Case(
        f"`read`, {runs:,} x {name}",
        lambda scale: functools.partial(gr.read, file_of(write, runs * scale), factors=factors),
        "`numpy.loadtxt`",
        lambda scale: functools.partial(
            np.loadtxt, file_of(write, runs * scale), delimiter=",", skiprows=int(header)
        ),
        target=2 if is_full_size else None,
        peer_memory_target=2 if is_full_size else None,
        growth_target=None if is_full_size else 12,
        scales=scales,
    )


CASES = [
    case("10 floats", floats, 200_000),
    case("10 floats", floats, 20_000, scales=(1, 10)),
    case(
        "10 in real units, with ids and slices", sliced_plan, 200_000, factors=FACTORS, header=True
    ),
    case("8 digits", digits, 2_000_000),
    case("8 digits", digits, 200_000, scales=(1, 10)),
]
