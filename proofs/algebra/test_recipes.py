"""Each recipe has the claims of the library's function, and exactly its distribution."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graticule as gr
from graticule import recipes, strategies
from proofs.evidence import evidence
from tests import oracles

SEEDS = st.integers(0, 2**32)
SHAPES = st.lists(st.integers(1, 3), min_size=1, max_size=3)


def cells_distribution(function, arguments, levels):
    """On a grid so fine that every run is uniform in its cell, so that nothing more can differ."""
    return gr.exact.distribution(
        lambda rng: function(*arguments, rng=rng).cells(levels), offset=0.5
    )


@evidence(
    "recipes-distribution",
    "A family's recipe and its fast path give every design with the same probability.",
    function="distribution",
    note="one factor",
)
@pytest.mark.parametrize(
    ("recipe", "fast", "arguments", "levels"),
    [
        (recipes.sliced, gr.sliced_lhd, ([2, 2], 1), 4),
        (recipes.sliced, gr.sliced_lhd, ([1, 2], 1), 6),
        (recipes.sliced, gr.sliced_lhd, ([1, 2, 1], 1), 4),
        (recipes.crossed, gr.crossed_lhd, (1, [2, 2], 1), 4),
        (recipes.crossed, gr.crossed_lhd, (1, [2, 2, 3], 1), 12),
        (recipes.multisliced, gr.multisliced_lhd, (1, [2, 2], 1), 4),
        (recipes.nested, gr.nested_lhd, ([2, 3], 1), 6),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_a_recipe_has_the_distribution_of_its_fast_path(recipe, fast, arguments, levels):
    expected = cells_distribution(fast, arguments, levels)
    assert cells_distribution(recipe, arguments, levels) == expected
    assert len(expected) > 1


@evidence("recipes-distribution", function="distribution", note="layers of 2 and 4 runs")
def test_growing_layers_has_the_distribution_of_drawing_them_at_once():
    def distribution(function):
        return gr.exact.distribution(lambda rng: function([2, 4], 1, rng=rng).cells(4))

    assert distribution(recipes.nested) == distribution(gr.nested_lhd)


class GivenMatching:
    """Draws whose permutations are enumerated, and whose integers follow a fixed pattern."""

    def __init__(self, draws, pattern):
        self.permutations, self.offsets, self.pattern = draws.permutations, draws.offsets, pattern

    def integers(self, stop, shape):
        self.pattern = (self.pattern * 48271 + 1) % 2147483647
        return np.full(shape, self.pattern % stop)


@evidence(
    "recipes-distribution",
    function="distribution",
    note="slices of 1, 2 and 3 runs: every permutation, given each of 6 draws of the matching, "
    "which both take from the same function",
)
def test_three_sizes_have_one_distribution_given_the_matching():
    def given_matching(function, pattern):
        return gr.exact.distribution(
            lambda rng: function([1, 2, 3], 1, rng=GivenMatching(rng, pattern)).cells(6), offset=0.5
        )

    found = [given_matching(gr.sliced_lhd, pattern) for pattern in range(6)]
    assert [given_matching(recipes.sliced, pattern) for pattern in range(6)] == found
    assert found[0] != found[1] or found[0] != found[2]


def test_that_comparison_tells_two_distributions_apart():
    table = cells_distribution(gr.crossed_lhd, (1, [2, 2], 1), 4)
    assert table != cells_distribution(recipes.multisliced, (1, [2, 2], 1), 4)


def assert_alike(made, fast):
    assert set(fast.claims) <= set(made.claims)
    assert set(fast.groups) <= set(made.groups)
    assert made.uniform
    for name in fast.labels():
        assert all(oracles.is_latin(part.points) for part in gr.parts(made, name))
    assert oracles.is_latin(made.points)


@evidence(
    "recipes-claims",
    "A family's recipe derives all the claims that the family has, and is uniform.",
    function="interleave",
    note="up to 5 slices of up to 6 runs; tables and blocks of up to 27 slices",
)
@given(st.lists(st.integers(1, 6), min_size=1, max_size=5), SHAPES, st.integers(1, 2), SEEDS)
def test_the_sliced_recipes_derive_the_claims_of_their_families(sizes, shape, slice_runs, seed):
    assert_alike(recipes.sliced(sizes, 2, rng=seed), gr.sliced_lhd(sizes, 2))
    arguments = (slice_runs, shape, 2)
    assert_alike(recipes.crossed(*arguments, rng=seed), gr.crossed_lhd(*arguments))
    assert_alike(recipes.multisliced(*arguments, rng=seed), gr.multisliced_lhd(*arguments))


@evidence("recipes-claims", function="group_by", note="nested designs of up to 40 runs")
@given(strategies.nested_lhds(runs=(2, 40), factors=2), SEEDS)
def test_the_nested_recipe_derives_the_claims_of_its_family(fast, seed):
    assert_alike(recipes.nested([layer.runs for layer in fast.layers], 2, rng=seed), fast)


@evidence("recipes-claims", function="add_layer", note="the very same nested net, in bases 2 to 4")
@given(st.integers(2, 4), st.sets(st.integers(0, 3), min_size=2), SEEDS)
def test_the_recipe_for_nested_nets_gives_the_same_design(base, exponents, seed):
    sequence, exponents = gr.faure(2, base=base), sorted(exponents)
    fast = gr.scramble(gr.nested_net(sequence, [base**m for m in exponents]), rng=seed)
    assert recipes.nested_mixed(sequence, exponents, rng=seed) == fast


@evidence("recipes-claims", function="refine", note="the very same design of strength 2")
@given(st.sampled_from([2, 3, 4, 5]), st.integers(2, 3), SEEDS)
def test_the_recipe_for_strength_two_gives_the_same_design(levels, factors, seed):
    fast = gr.latin_hypercube(levels**2, factors, strength=2, rng=seed)
    assert recipes.strength_two(levels, factors, rng=seed) == fast
