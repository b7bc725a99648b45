"""`sliced_lhd` and the three constructions behind it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graticule as gr
from graticule.algebra.steps import any_sizes
from graticule.algebra.steps import dependent_rounding as rounding
from graticule.algebra.steps import permutations as columns
from graticule.core.draws import as_draws
from graticule.runtime.compiled import LEAST_COMPILED, compiled_if_worth
from tests.oracles import is_latin


@given(st.lists(st.integers(1, 9), min_size=1, max_size=6), st.integers(0, 2**32))
def test_slices_are_consecutive_latin_and_in_the_order_asked(sizes, seed):
    design = gr.sliced_lhd(iter(sizes), 2, rng=seed)
    assert type(design) is gr.SlicedLHD
    assert [part.runs for part in design.slices] == sizes
    assert np.concatenate([part.rows for part in design.slices]).tolist() == list(range(sum(sizes)))
    assert all(is_latin(part.points) for part in (design, *design.slices))
    assert all(isinstance(part, gr.LatinHypercube) for part in design.slices)
    assert gr.verify(design).ok


def test_the_construction_follows_the_number_of_distinct_sizes():
    assert gr.sliced_lhd(np.array([4, 4, 4]), 2, rng=1) == gr.equal_sliced_lhd(4, 3, 2, rng=1)
    assert gr.sliced_lhd([4, 3, 4], 2, rng=1) == gr.two_size_sliced_lhd([4, 3, 4], 2, rng=1)
    assert gr.sliced_lhd([4, 3, 2], 2, rng=1) == gr.any_size_sliced_lhd([4, 3, 2], 2, rng=1)


@pytest.mark.parametrize(
    ("sizes", "pools"),
    [
        ([2, 3], None),
        ([2, 2], None),
        ([1, 2, 3], None),
        ([2, 1, 2], [[0, 1, 3, 4], [2]]),
        ([1, 2, 3, 1], [[0, 6], [1, 2], [3, 4, 5]]),
    ],
)
def test_pools_are_claimed_where_they_say_more(sizes, pools):
    design = gr.any_size_sliced_lhd(sizes, 1)
    more = [gr.Each(gr.Latin(), gr.Groups.of("pool", pools))] if pools else []
    assert design.claims == (gr.Latin(), gr.Each(gr.Latin(), design.grouping("slice")), *more)
    assert list(design.labels()) == ["slice"]


@pytest.mark.parametrize(("sizes", "count"), [([3, 3], 1), ([1, 2, 3], 3)])
def test_two_sizes_means_two(sizes, count):
    with pytest.raises(
        gr.InvalidArgument, match=f"exactly two distinct values, not {count}. sliced_"
    ):
        gr.two_size_sliced_lhd(sizes, 2)


@pytest.mark.parametrize("sizes", [[1, 10**7], [10**7, 1], [1, 2, 10**7]])
def test_overlaps_too_thin_for_a_float_are_refused(sizes):
    with pytest.raises(gr.TooLarge, match=f"10,000,000 runs and of {sum(sizes):,} runs overlap"):
        gr.sliced_lhd(sizes, 1)


def test_the_limits_are_inclusive(monkeypatch):
    columns.check_resolution(2**46, 1, 1)
    with pytest.raises(gr.TooLarge, match="larger common divisor"):
        columns.check_resolution(2**46 + 1, 1, 1)
    with pytest.raises(gr.TooLarge, match=r"500,500 runs times 1,000 distinct sizes .* 67,108,864"):
        gr.sliced_lhd(range(1, 1001), 1)
    monkeypatch.setattr(any_sizes, "MAX_OVERLAPS", 18)
    assert gr.sliced_lhd([1, 2, 3], 1).runs == 6
    with pytest.raises(gr.TooLarge):
        gr.sliced_lhd([1, 2, 4], 1)


@pytest.mark.parametrize(
    "sizes",
    [[3] * 256, [2] * 257, [40_001, 59_999], [1, 2, 99_989], [9973, 14983, 20011], range(1, 60)],
)
def test_large_and_lopsided_sizes(sizes):
    design = gr.sliced_lhd(sizes, 2, rng=1)
    for part in (design, *design.slices):
        assert (np.sort(np.floor(part.points.T * part.runs)) == np.arange(part.runs)).all()


@pytest.mark.parametrize("pools", [(1, 2, 400), (97, 101, 103, 107), (1, 1, 1, 300, 301)])
def test_no_cycle_is_longer_than_the_number_of_pools_allows(pools, monkeypatch):
    """Short cycles are why the cost is linear."""
    lengths, climb = [], rounding.climb

    def measuring(forest, fates, start, *rest):
        found, node, length = climb(forest, fates, start, *rest), start, 0
        while (node := forest[rounding.PARENT, node]) != rounding.NO_PARENT:
            length += 1
        lengths.append(length)
        return found

    monkeypatch.setattr(rounding, "climb", measuring)
    any_sizes.matched_cells(
        any_sizes.overlaps(pools),
        compiled_if_worth(rounding.round_flows, "matching", 1),
        1,
        as_draws(1),
    )
    assert 1 < max(lengths) <= len(pools) + 1


def test_words_are_drawn_ahead_in_one_call_and_more_are_asked_for_if_rejected():
    class Unlucky:
        """Its first words are all the largest, which most choices must reject."""

        def __init__(self):
            self.stops = []

        def integers(self, stop, shape):
            self.stops.append(stop)
            return np.full(shape, stop - 1)

    draws, rounder = (
        Unlucky(),
        compiled_if_worth(rounding.round_flows, "matching", LEAST_COMPILED["matching"]),
    )
    (cells,) = any_sizes.matched_cells(any_sizes.overlaps((5, 6, 8)), rounder, 1, draws)
    assert sorted(cells) == list(range(19))
    assert draws.stops[0] == rounding.RANDOM_BOUND
    assert 1 < max(draws.stops[1:]) <= 19
