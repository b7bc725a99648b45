"""Coupled designs, and the two operations that their recipe adds to the algebra."""

import itertools
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import event, given
from hypothesis import strategies as st

import graticule as gr
from graticule import strategies
from proofs.evidence import evidence
from tests import oracles

SEEDS = st.integers(0, 2**32)


def is_coupled(points, levels, strength):
    """Whether the later columns are Latin at any levels of up to ``strength`` of the first."""
    count = len(levels)
    for size in range(strength + 1):
        for chosen in itertools.combinations(range(count), size):
            sets = defaultdict(list)
            for row in points:
                sets[tuple(oracles.cell(row[c], levels[c]) for c in chosen)].append(row[count:])
            if not all(map(oracles.is_latin, sets.values())):
                return False
    return oracles.has_strength([row[:count] for row in points], levels, 2)


@st.composite
def requests(draw):
    """Runs, levels and a strength for each of the constructions."""
    s, copies = draw(st.sampled_from([2, 3, 4, 5])), draw(st.integers(1, 3))
    construction = draw(st.sampled_from(["copies", "subspaces", "table", "blocks"]))
    event(construction)
    if construction == "subspaces":
        u = draw(st.integers(2, 4 if s < 4 else 3))
        return copies * s**u, [s] * draw(st.integers(2, min(s ** (u - 1), 6))), 1
    if construction == "table":
        levels = draw(st.lists(st.integers(2, 4), min_size=1, max_size=3))
        return copies * int(np.prod(levels)), levels, 2 if len(levels) == 2 else 1
    if construction == "blocks":
        return draw(st.sampled_from([(18, [3] * 6, 1), (24, [2] * 5, 1), (50, [5] * 6, 1)]))
    return copies * s * s, [s] * draw(st.integers(2, s)), 2


@evidence(
    "coupling",
    "The continuous columns of a coupled design are Latin in the whole, and among the runs at any "
    "levels of any one (or two) of its categorical columns, which have strength 2.",
    function="coupled_lhd",
    note="all four constructions, on 2 to 5 levels, with up to 6 continuous factors",
)
@evidence("joining", function="join", note="arrays that share their categorical columns, or none")
@given(requests(), st.integers(1, 6), SEEDS)
def test_the_continuous_columns_are_latin_at_every_level(request_, factors, seed):
    runs, levels, strength = request_
    design = gr.coupled_lhd(runs, levels, factors, strength=strength, rng=seed)
    assert design.levels == (*levels, *[None] * factors)
    assert is_coupled(design.points, levels, strength)
    latin = gr.Latin(columns=range(len(levels), design.factors))
    for chosen in itertools.combinations(range(len(levels)), strength):
        assert gr.Within(latin, [levels[at] for at in chosen], columns=chosen) in design.claims
    assert design.uniform
    assert gr.verify(design).ok


def test_the_oracle_rejects_a_design_that_is_only_latin_as_a_whole():
    points = np.array(gr.coupled_lhd(27, [3, 3, 3], 1, rng=1).points)
    assert is_coupled(points, [3, 3, 3], 1)
    assert not is_coupled(points, [3, 3, 3], 2)
    points[:, 3] = np.sort(points[:, 3])
    assert not is_coupled(points, [3, 3, 3], 1)


@pytest.mark.parametrize(("runs", "s", "factors"), [(27, 3, 4), (125, 5, 16), (81, 3, 12)])
def test_no_two_factors_from_subspaces_have_the_same_blocks(runs, s, factors):
    blocks = gr.coupled_lhd(runs, [s] * 3, factors, rng=1).cells(runs // s)[:, 3:]
    for first, second in itertools.combinations(blocks.T, 2):
        assert len(set(zip(first, second, strict=True))) == runs


@evidence(
    "coupled-uniform",
    "Every run of a coupled design is uniform.",
    function="coupled_lhd",
    note="4 runs from subspaces, and 4 from a table of slices, with one continuous factor",
)
@pytest.mark.parametrize(("runs", "levels"), [(4, [2, 2]), (4, [2])])
def test_coupled_runs_are_exactly_uniform(runs, levels):
    """The categorical columns, and the cell in which the last step then draws each point."""
    joint = gr.exact.distribution(
        lambda rng: gr.coupled_lhd(runs, levels, 1, rng=rng).cells([*levels, runs]), offset=0.5
    )
    for run in range(runs):
        own = gr.exact.marginal(joint, lambda cells, run=run: cells[run])
        assert oracles.equally_likely(own, runs * int(np.prod(levels)))


@evidence(
    "implication", function="restate", note="strength 2, as evenness inside one column's cells"
)
@given(strategies.orthogonal_arrays(runs=(4, 64), factors=(2, 4), strength=2), SEEDS)
def test_a_restated_claim_holds(array, seed):
    design, others = gr.refine(array, rng=seed), range(1, array.factors)
    inner = gr.Strength(1, array.levels[1:], columns=others)
    claim = gr.Within(inner, array.levels[0], columns=[0])
    restated = gr.restate(design, claim)
    assert restated.claims == (claim,)
    assert np.array_equal(restated.points, design.points)
    for level in range(array.levels[0]):
        inside = [
            row[1:] for row in design.points if oracles.cell(row[0], array.levels[0]) == level
        ]
        assert oracles.has_strength(inside, array.levels[1:], 1)
    with pytest.raises(gr.InvalidArgument, match="does not follow"):
        gr.restate(design, gr.Strength(2, array.runs))


@evidence("implication", function="restate", note="grids on any levels of full factorials")
@given(st.lists(st.sampled_from([2, 3, 4, 6, 8]), min_size=1, max_size=3), st.data())
def test_a_grid_follows_exactly_when_it_is_a_coarsening(levels, data):
    array = gr.full_factorial(len(levels), levels)
    grid = [data.draw(st.sampled_from([2, count]) | st.integers(2, count)) for count in levels]
    coarser = all(count % cut == 0 for count, cut in zip(levels, grid, strict=True))
    event("a coarsening", str(coarser))
    if coarser:
        assert gr.restate(array, gr.Stratified(grid)).claims == (gr.Stratified(grid),)
    else:
        with pytest.raises(gr.InvalidArgument):
            gr.restate(array, gr.Stratified(grid))
    assert oracles.fills_evenly(array.points, list(enumerate(grid))) == coarser
