"""The vectorised steps, against the paper's loops."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import graticule as gr
from graticule.algebra.steps.free_levels import pick_compiled, pick_free_levels, without_replacement
from graticule.constructions.sequential.fractions import first_array
from graticule.constructions.sequential.keyed_draws import KeyedDraws, Purpose, _splitmix
from graticule.core.draws import as_draws
from graticule.runtime.compiled import LEAST_COMPILED
from tests import oracles

SEEDS = st.integers(0, 2**32)


@given(
    st.integers(1, 4),
    st.sampled_from([1, 2, 31, 32, 33, 64, 65, 100, 257]),
    st.integers(0, 50),
    SEEDS,
)
def test_picks_are_those_of_popping_from_a_list(rows, count, spare, seed):
    ranks = np.random.default_rng(seed).integers(
        np.arange(count, 0, -1) + spare, size=(rows, count)
    )
    for row, picks, turns in zip(ranks, *without_replacement(ranks), strict=True):
        left = list(range(count + spare))
        assert picks[np.argsort(turns)][:count].tolist() == [left.pop(rank) for rank in row]


class Fractions:
    def __init__(self, epsilons):
        self.epsilons = epsilons

    def integers(self, stop, shape):
        return (self.epsilons * stop).astype(np.int64)


@pytest.mark.parametrize("pick", [pick_free_levels, pick_compiled])
@given(st.integers(1, 3), st.sampled_from([1, 3, 100]), st.integers(1, 90), SEEDS)
def test_levels_are_those_of_appendix_b(pick, factors, intermediate, width, seed):
    rng, small = np.random.default_rng(seed), intermediate * width
    orders = np.array([rng.permutation(small) for _ in range(factors)])
    old = rng.integers(small)
    taken, cells = orders[:, :old], orders[:, old : rng.integers(old, small) + 1] // width
    epsilons = rng.random(cells.shape)
    levels = pick(taken, cells, intermediate, small, Fractions(epsilons))
    for factor in range(factors):
        used = set(taken[factor].tolist())
        for cell, epsilon, level in zip(
            cells[factor], epsilons[factor], levels[factor], strict=True
        ):
            free = [each for each in range(cell * width, (cell + 1) * width) if each not in used]
            assert level == free[int(epsilon * len(free))]
            used.add(level)


@pytest.mark.parametrize("width", [63, 64, 65, 128, 129, 1000])
def test_compiled_code_takes_the_same_levels_until_wide_cells_are_full(width):
    orders = as_draws(width).permutations(2, 3 * width)
    request = orders[:, :width], orders[:, width:] // width, 3, 3 * width
    levels = pick_compiled(*request, as_draws(1))
    assert np.array_equal(levels, pick_free_levels(*request, as_draws(1)))
    assert np.array_equal(np.sort(levels), np.sort(orders[:, width:]))


@pytest.mark.parametrize(("size", "factors", "hierarchical"), [(4, 3, False), (6, 3, True)])
def test_compiled_code_gives_the_same_design(monkeypatch, size, factors, hierarchical):
    def design():
        return gr.sfflhd(size, factors, batches=150, hierarchical=hierarchical, rng=1)

    expected = design()
    monkeypatch.setitem(LEAST_COMPILED, "free levels", 0)
    assert design() == expected


def test_the_papers_array_gives_latin_slices(outside_data):
    table = outside_data / "worked-examples" / "sfflhd_oa_9_4_3_2.csv"
    array = first_array(np.loadtxt(table, int, delimiter=",", skiprows=1), 3, as_draws(1))
    assert oracles.is_orthogonal_array(array, 3, 2)
    assert all(oracles.is_orthogonal_array(batch, 3, 1) for batch in array.reshape(3, 3, 3))


def test_the_generator_is_splitmix64():
    def words(state):
        while True:
            z = state = (state + 0x9E3779B97F4A7C15) % 2**64
            z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
            yield z ^ z >> 31

    stream = words(0)
    expected = [next(stream) for _ in range(5)]
    assert expected[0] == 0xE220A8397B1DCDAF
    assert _splitmix(np.zeros(1, np.uint64), 2, 3).tolist() == [expected[2:]]


def test_keyed_draws_agree_where_windows_overlap_and_nowhere_else():
    whole, part = KeyedDraws(1, Purpose.LEVELS, 0, 0), KeyedDraws(1, Purpose.LEVELS, 2, 5)
    assert isinstance(whole, gr.Draws)
    tables = [whole.offsets((40, 50)) for _ in range(2)]
    for table in tables:
        assert np.array_equal(part.offsets((3, 4)), table[2:5, 5:9])
    tables += [KeyedDraws(2, purpose, 0, 0).offsets((40, 50)) for purpose in Purpose]
    assert np.unique(tables).size == np.size(tables)
    assert stats.kstest(np.ravel(tables), "uniform").pvalue > 0.001


def test_keyed_permutations_are_uniform():
    orders = KeyedDraws(1, Purpose.RUN_ORDER, 0, 0).permutations(6000, 4)
    counts = np.unique(orders, axis=0, return_counts=True)[1]
    assert counts == pytest.approx([250] * 24, abs=60)
