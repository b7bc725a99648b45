import functools
import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from graticule.core import shuffle_kernel
from graticule.core.draws import as_draws, draw_key
from graticule.core.shuffle_kernel import advance, shuffled_ranges
from graticule.runtime.compiled import LEAST_COMPILED, worth_compiling
from tests.refusals import refused


@pytest.mark.parametrize("count", [6000, 2**17], ids=["numpy", "compiled"])
def test_all_permutations_are_equally_likely(count):
    rows = as_draws(1).permutations(count, 4)
    counts = Counter(map(tuple, rows.tolist()))
    assert rows.dtype == np.int64
    assert set(counts) == set(itertools.permutations(range(4)))
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize("kernel", [advance, getattr(advance, "py_func", advance)])
def test_the_compiled_shuffle_maps_choices_one_to_one_onto_permutations(kernel):
    found = set()
    for choices in itertools.product(range(1), range(2), range(3), range(4)):
        words = np.array([(c + 0.5) / n * 2**32 for n, c in enumerate(choices, 1)], dtype=np.uint32)
        rows, scratch = np.zeros((1, 4), dtype=np.int64), np.zeros(4, dtype=np.int32)
        assert kernel(rows, scratch, 0, 0, words[:3]) == (0, 3)
        assert kernel(rows, scratch, 0, 3, words[3:].repeat(2)) == (1, 0)
        found.add(tuple(rows[0]))
    assert found == set(itertools.permutations(range(4)))


def test_the_one_word_that_would_bias_a_choice_among_three_is_rejected():
    rows, scratch = np.zeros((1, 4), dtype=np.int64), np.zeros(4, dtype=np.int32)
    assert advance(rows, scratch, 0, 2, np.array([0], dtype=np.uint32)) == (0, 2)
    assert advance(rows, scratch, 0, 2, np.array([0xAAAAAAAB], dtype=np.uint32)) == (0, 3)


@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937])
def test_long_shuffles_use_any_bit_generator(bits):
    rows = shuffled_ranges(2, 100_000, np.random.Generator(bits(1)))
    assert (np.sort(rows) == np.arange(100_000)).all()
    assert np.abs(np.corrcoef([*rows, np.arange(100_000)]) - np.eye(3)).max() < 0.015


GENERATORS = [np.random.PCG64, np.random.MT19937, np.random.Philox, np.random.SFC64]


@pytest.mark.parametrize("bits", GENERATORS)
def test_small_shuffles_are_numpys_own_when_compiled(bits, monkeypatch):
    monkeypatch.setitem(LEAST_COMPILED, "small shuffles", 0)
    assert shuffle_kernel._kernel_agrees_with_numpy()
    ours, numpys = (np.random.Generator(bits(1)) for _ in range(2))
    for size in (2, 3, 4, 5, 101, 1024, 1025, 70_001):
        rows = np.tile(np.arange(size), (2**14 // size + 1, 1))
        assert worth_compiling("small shuffles", rows.size)
        assert np.array_equal(
            as_draws(ours).permutations(*rows.shape), numpys.permuted(rows, axis=1)
        )
        assert repr(ours.bit_generator.state) == repr(numpys.bit_generator.state)


def test_the_compiled_shuffle_is_not_used_beside_a_numpy_that_shuffles_otherwise(monkeypatch):
    def by_sorting(count, size, generator):
        return generator.random((count, size)).argsort()

    check = functools.cache(shuffle_kernel._kernel_agrees_with_numpy.__wrapped__)
    monkeypatch.setattr(shuffle_kernel, "_kernel_agrees_with_numpy", check)
    monkeypatch.setattr(shuffle_kernel, "_by_numpy", by_sorting)
    monkeypatch.setitem(LEAST_COMPILED, "small shuffles", 0)
    expected = by_sorting(200, 101, np.random.default_rng(1))
    assert np.array_equal(as_draws(1).permutations(200, 101), expected)


@pytest.mark.parametrize("bits", GENERATORS)
def test_large_integers_are_numpys_own(bits):
    ours, numpys = (np.random.Generator(bits(1)) for _ in range(2))
    for stop in (2**32, 2**33, 3, 2**53, 2**62, 2**62 + 1, 2**63):
        drawn = as_draws(ours).integers(stop, (3, 67))
        assert drawn.dtype == np.int64
        assert np.array_equal(drawn, numpys.integers(stop, size=(3, 67)))
        assert repr(ours.bit_generator.state) == repr(numpys.bit_generator.state)


def test_rng_follows_spec_7():
    draws = as_draws(5)
    assert as_draws(draws) is draws
    assert np.array_equal(draws.offsets((2, 3)), np.random.default_rng(5).random((2, 3)))
    assert draws.integers(np.array([1, 3]), (500, 2)).max(axis=0).tolist() == [0, 2]
    generator = np.random.default_rng(5)
    keys = [draw_key(as_draws(rng)) for rng in (5, generator, generator, None, None)]
    assert keys[0] == keys[1] > 2**50
    assert len(set(keys)) == 4


@pytest.mark.parametrize("rng", [-1, 1.5, "seed"])
def test_bad_seeds_are_refused(rng):
    with refused(f"rng must be None, a whole number from 0 or a NumPy Generator, not {rng!r}."):
        as_draws(rng)
