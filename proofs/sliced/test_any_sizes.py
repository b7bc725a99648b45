"""Slices of any sizes: the matching has the right edge probabilities, so runs are uniform."""

from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graticule as gr
from graticule.algebra.steps import dependent_rounding as rounding
from graticule.algebra.steps.any_sizes import overlaps
from graticule.algebra.steps.dependent_rounding import RANDOM_BOUND, is_fair, round_flows
from graticule.runtime.compiled import LEAST_COMPILED, compiled_if_worth
from proofs.evidence import deep, every, evidence, simulation
from proofs.sliced.laws import every_run_is_uniform
from tests.oracles import is_latin

UNIFORM = "any-sizes-uniform"
POOLS = [(2, 3), (1, 2, 3), (2, 3, 4), (1, 3, 5), (2, 2, 3), (1, 2, 4), (1, 1, 2, 2), (1, 1, 1, 2)]


def matching_law(edges, runs, rounder):
    """Try every value of every word, merging the lists of words that leave the same state."""
    matchings, waiting = defaultdict(Fraction), [((), Fraction(1))]

    def state_after(words):
        forest, fates = (
            np.zeros((3, 2 * runs), np.uint32),
            np.full(len(edges) + 1, 2**31, np.uint32),
        )
        choices = rounder(edges, np.array(words, dtype=np.int64), forest, fates)
        return choices, forest.tobytes(), tuple(fates.tolist())

    while waiting:
        words, chance = waiting.pop()
        choices, _, fates = state_after(words)
        if not choices:
            matchings[fates[1:]] += chance
        states = [state_after((*words, word)) for word in range(choices)]
        for state, count in Counter(states).items():
            waiting.append(((*words, states.index(state)), chance * count / choices))
    return matchings


def weights(pools):
    """The pool's size times the length of the overlap, for each interval and cell that have one."""
    runs, found = sum(pools), {}
    intervals = [(size, index) for size in pools for index in range(size)]
    for interval, (size, index) in enumerate(intervals):
        for cell in range(runs):
            low = max(Fraction(index, size), Fraction(cell, runs))
            high = min(Fraction(index + 1, size), Fraction(cell + 1, runs))
            if low < high:
                found[interval, runs + cell] = size * (high - low)
    return found


@evidence(
    UNIFORM,
    "With slices of any sizes, each overlap is matched with probability its weight, so every run "
    "is uniform on the cube. docs/methods.md has the proof.",
    function="overlaps",
    note="every choice of the compiled rounding, in exact fractions",
)
@every(pools=POOLS)
def test_each_overlap_is_matched_with_its_weight(pools):
    edges, runs = overlaps(pools), sum(pools)
    chances = defaultdict(Fraction)
    for chosen, chance in matching_law(
        edges, runs, compiled_if_worth(round_flows, "matching", LEAST_COMPILED["matching"])
    ).items():
        pairs = [tuple(edge[:2]) for edge, fate in zip(edges.tolist(), chosen, strict=True) if fate]
        assert sorted(node for pair in pairs for node in pair) == list(range(2 * runs))
        for pair in pairs:
            chances[pair] += chance
    assert chances == weights(pools)


def test_the_loop_has_the_same_law_uncompiled_and_these_sizes_make_it_fuse_edges(monkeypatch):
    edges, fused, tie = overlaps((1, 2, 4)), set(), rounding.tie
    compiled = matching_law(
        edges, 7, compiled_if_worth(round_flows, "matching", LEAST_COMPILED["matching"])
    )

    def watching(fates, first, second):
        fused.add(min(first, second) > 1)
        return tie(fates, first, second)

    monkeypatch.setattr(rounding, "tie", watching)
    assert matching_law(edges, 7, compiled_if_worth(round_flows, "matching", 1)) == compiled
    assert fused == {False, True}


@evidence(
    UNIFORM,
    function="any_size_sliced_lhd",
)
@pytest.mark.parametrize("sizes", [(2, 2), (1, 2), (1, 3), (1, 2, 1), deep((2, 3))])
def test_every_run_is_uniform(sizes):
    assert every_run_is_uniform(lambda draws: gr.any_size_sliced_lhd(sizes, 1, rng=draws))


@evidence(
    UNIFORM,
    function="is_fair",
    note="accepted words give each choice equally often",
)
@every(words=range(1, 41), choices=range(1, 41))
def test_accepted_words_give_every_choice_equally_often(words, choices):
    made = Counter(word % choices for word in range(words) if is_fair(word, choices, words))
    assert made == Counter(dict.fromkeys(range(choices), words // choices))


@pytest.mark.parametrize("steps", [1, LEAST_COMPILED["matching"]])
def test_a_large_word_acts_as_its_remainder_and_an_unfair_one_is_skipped(steps):
    edges, rounder = overlaps((1, 2, 4)), compiled_if_worth(round_flows, "matching", steps)

    def outcome(words):
        forest, fates = np.zeros((3, 14), np.uint32), np.zeros(len(edges) + 1, np.uint32)
        return rounder(edges, np.array(words, dtype=np.int64), forest, fates), fates.tolist()

    small, large, skipped = [], [], 0
    while choices := outcome(small)[0]:
        small.append(choices - 1)
        unfair = [RANDOM_BOUND - 1] * (RANDOM_BOUND % choices > 0)
        large += [*unfair, RANDOM_BOUND - RANDOM_BOUND % choices - 1]
        skipped += len(unfair)
    assert skipped
    assert outcome(large) == outcome(small)


@evidence(
    UNIFORM,
    function="any_size_sliced_lhd",
    note="sizes (3, 5, 7, 11): each run's counts in 200 bins have a "
    "chi-square within 4.5 standard deviations of its mean",
)
@simulation(20_000)
def test_runs_look_uniform_with_words_drawn_ahead(replications):
    bins = gr.any_size_sliced_lhd([3, 5, 7, 11], replications, rng=1).points * 200
    expected = replications / 200
    for run in bins.astype(int):
        chi_square = ((np.bincount(run, minlength=200) - expected) ** 2).sum() / expected
        assert abs(chi_square - 199) < 4.5 * (2 * 199) ** 0.5


@evidence("matched-overlaps", function="any_size_sliced_lhd", note="1 to 8 slices of 1 to 15 runs")
@given(st.lists(st.integers(1, 15), min_size=1, max_size=8), st.integers(0, 2**32))
def test_the_whole_each_slice_and_each_pool_are_latin(sizes, seed):
    points = gr.any_size_sliced_lhd(sizes, 2, rng=seed).points
    pools = [points[np.repeat(sizes, sizes) == size] for size in set(sizes)]
    assert all(map(is_latin, [points, *pools, *np.split(points, np.cumsum(sizes)[:-1])]))
