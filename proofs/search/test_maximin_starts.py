"""The starts of the maximin search are Latin, and have the structure that it relies on."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from graticule.search.optimize.free_annealing import Chain
from graticule.search.optimize.maximin import stored_distances
from graticule.search.optimize.periodic import periodic_columns, with_one_more_run
from graticule.search.optimize.symmetries import symmetric_ranks, symmetries_for
from proofs.evidence import every, evidence

GENERATORS = st.integers(0, 2**32).map(np.random.default_rng)


def is_latin(ranks):
    return all(sorted(column) == list(range(len(ranks))) for column in ranks.T.tolist())


@evidence(
    "periodic-columns",
    "The numbers s + ip + floor(i g / m) q modulo m, for i below m and g = gcd(m, p), are all "
    "different if q is prime to g.",
    function="periodic_columns",
)
@every(runs=range(2, 41))
def test_every_periodic_column_is_a_permutation(runs):
    columns = periodic_columns(runs, 10**6, np.random.default_rng(1))
    assert len(columns)
    assert is_latin(columns.T)


@evidence("periodic-columns", function="periodic_columns", note="up to 5,000 runs")
@given(st.integers(2, 5000), GENERATORS)
def test_sampled_periodic_columns_are_permutations(runs, generator):
    columns = periodic_columns(runs, 8, generator)
    assert len(columns)
    assert is_latin(columns.T)


@evidence(
    "growing-by-a-run",
    "Inserting a run's ranks in a Latin hypercube leaves it Latin, and brings no old runs closer.",
    function="with_one_more_run",
    note="up to 30 runs and 4 factors",
)
@given(st.integers(2, 30), st.integers(2, 4), GENERATORS)
def test_growing_brings_no_runs_closer(runs, factors, generator):
    ranks = generator.random((runs, factors)).argsort(axis=0)
    grown = with_one_more_run(ranks)
    assert grown.shape == (runs + 1, factors)
    assert is_latin(grown)
    assert (abs(grown[:-1, None] - grown[:-1]) >= abs(ranks[:, None] - ranks)).all()


def has_symmetry(ranks, symmetry):
    blocks = ranks.reshape(len(ranks), -1, symmetry.cycle)
    image = np.roll(blocks, 1, axis=2).reshape(ranks.shape)
    image = len(ranks) - 1 - image if symmetry.mirrored else image
    return sorted(image.tolist()) == sorted(ranks.tolist())


@evidence(
    "symmetric-swaps",
    "A swap followed by its images under a reflection or a rotation of the columns keeps a Latin "
    "hypercube symmetric under that map.",
    function="symmetric_ranks",
    note="up to 24 runs and 10 factors, 300 steps",
)
@given(st.integers(4, 24), st.integers(2, 10), GENERATORS)
def test_annealing_keeps_a_symmetry(runs, factors, generator):
    for symmetry in symmetries_for(runs, factors):
        ranks = symmetric_ranks(runs, factors, symmetry, generator)
        stored = stored_distances(ranks * 1.0)
        Chain(ranks * 1.0, stored, 1.0, generator).walk(300, 0.2, 0.01, symmetry)
        moved = stored.values[:, :runs].T.astype(int)
        assert is_latin(moved)
        assert has_symmetry(moved, symmetry)
