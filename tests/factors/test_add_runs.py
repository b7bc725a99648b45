"""Adding runs to designs, plans and tables."""

import warnings
from collections import Counter

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import graticule as gr
from tests import oracles
from tests.refusals import refused

MIXED = [
    gr.Continuous("viscosity", 1e-4, 0.1, log=True),
    gr.Integer("baffles", 2, 8),
    gr.Categorical("material", ["steel", "PVC", "tin"]),
    gr.Constant("passes", 2),
    gr.Integer("width", 8, 500, log=True),
    gr.Integer("seed", 0, 2**31),
    gr.Continuous("inlet", 20, 80),
    gr.Continuous("outlet", 20, 80),
]


def clearance(points, old_runs):
    distances = cdist(points[old_runs:], points)
    return np.sort(distances, axis=1)[:, 1].min()


def test_a_plan_keeps_its_runs_its_balance_and_its_constraints(tmp_path):
    plan = gr.assign(gr.sliced_lhd([10] * 3, 7, rng=1), MIXED, constraints="inlet <= outlet")
    grown = gr.add_runs(gr.add_runs(plan, 15, rng=1), 4, rng=1)
    columns = grown.columns()
    for name, values in plan.columns().items():
        assert columns[name][:30].tolist() == values.tolist()
    assert columns["round"].tolist() == [0] * 30 + [1] * 15 + [2] * 4
    assert columns["slice"][30:].tolist() == [3] * 15 + [4] * 4
    assert (columns["inlet"] <= columns["outlet"]).all()
    assert set(Counter(columns["baffles"]).values()) == {7}
    assert sorted(Counter(columns["material"]).values()) == [16, 16, 17]
    assert len(set(columns["seed"])) == 49
    assert oracles.is_latin(grown.design.points[30:45, :1])
    assert gr.verify(grown).ok
    assert not grown.dropped
    assert "every run meets inlet <= outlet" in repr(grown)
    gr.save(grown, tmp_path / "plan.json")
    assert gr.load(tmp_path / "plan.json") == grown.design


def test_a_seed_gives_the_same_runs():
    design = gr.latin_hypercube(6, 2, rng=1)
    assert gr.add_runs(design, 3, rng=1) == gr.add_runs(design_or_plan=design, count=3, rng=1)
    assert gr.add_runs(design, 3, rng=1) != gr.add_runs(design, 3, rng=2)


@pytest.mark.parametrize(("runs", "count", "factors"), [(30, 15, 7), (20, 20, 2), (200, 7, 3)])
def test_new_runs_are_farther_from_others_than_random_ones(runs, count, factors):
    old = gr.latin_hypercube(runs, factors, rng=1).points
    by_chance = [
        clearance(np.r_[old, gr.latin_hypercube(count, factors, rng=seed).points], runs)
        for seed in range(20)
    ]
    assert clearance(gr.add_runs(old, count, rng=1).points, runs) > max(by_chance)


def test_repeated_and_clustered_runs_are_made_up_for():
    old = np.tile([[0.1, 0.11], [0.12, 0.1]], (5, 1))
    new = gr.add_runs(old, 10, rng=1).points[10:]
    assert clearance(np.r_[old, new], 10) > 0.15
    assert oracles.is_latin(new)


def test_new_runs_fill_the_part_of_a_region_that_the_old_ones_left():
    shares = [gr.Continuous(name, 0, 1) for name in "abc"]
    first = gr.assign(gr.latin_hypercube(10, 3, rng=1), shares, constraints=["a+b+c == 1", "a>0.5"])
    plan = gr.Plan(first.design, shares, constraints="a + b + c == 1")
    columns = gr.add_runs(plan, 30, rng=1).columns()
    assert np.allclose(columns["a"] + columns["b"] + columns["c"], 1, 0, 1e-12)
    # Each corner of the triangle is a quarter of it.
    assert all(8 <= np.sum(columns[name] > 0.5) <= 12 for name in "abc")


def test_an_array_gets_the_combinations_that_it_lacks():
    half = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    assert len({*map(tuple, gr.add_runs(half, 4, rng=1).points)}) == 8


def test_layers_stay_nested_and_other_groupings_leave_the_new_runs_out():
    design = gr.group_by(gr.nested_lhd([2, 4], 2, rng=1), "day", [0, 0, 1, 1])
    grown = gr.add_runs(design, 4, rng=1)
    assert isinstance(grown, gr.NestedLHD)
    assert [layer.runs for layer in grown.layers] == [2, 4, 8]
    assert grown.labels()["day"][4:].tolist() == [-1] * 4


def test_a_table_of_ones_own_is_given_back_to_the_bit(tmp_path):
    (path := tmp_path / "mine.csv").write_text("inlet,outlet\n80,20\n33.3,47.1\n35.7,47.1\n")
    plan = gr.add_runs(gr.read(path, factors=MIXED[-2:]), 5, rng=1)
    assert plan.columns()["inlet"][:3].tolist() == [80, 33.3, 35.7]
    assert plan.recorded[:, 1].tolist() == [20, 47.1, 47.1]
    with refused("Give the factor table"):
        gr.add_runs(gr.read(path), 5)


def test_bad_counts_are_refused():
    design = gr.latin_hypercube(4, 2)
    for count in (0, -1, 2.5, "3"):
        with refused("count"):
            gr.add_runs(design, count)
    with refused("past the limit", gr.TooLarge):
        gr.add_runs(design, 10**12)


def test_a_constraint_that_a_csv_file_has_lost_is_warned_of_unless_it_is_given_again(tmp_path):
    inlet, outlet = (gr.Continuous(name, 20, 80) for name in ("inlet", "outlet"))
    ordered = [inlet, gr.Continuous("outlet", 20, 80, constraints=["inlet <= outlet"])]
    gr.write(gr.assign(gr.latin_hypercube(20, 2, rng=1), ordered), tmp_path / "runs.csv")
    with pytest.warns(UserWarning, match="an order of inlet and outlet") as caught:
        gr.add_runs(gr.read(tmp_path / "runs.csv", factors=[inlet, outlet]), 5, rng=1)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        gr.add_runs(gr.read(tmp_path / "runs.csv", factors=ordered), 5, rng=1)


def test_a_pattern_that_uniform_runs_have_by_chance_is_not_warned_of():
    factors = [gr.Continuous(name, 0, 1) for name in "ab"]
    designs = (gr.latin_hypercube(30, 2, rng=seed) for seed in range(5000))
    design = next(each for each in designs if gr.max_correlation(each) > 0.52)
    with warnings.catch_warnings(action="error"):
        gr.add_runs(gr.assign(design, factors), 3, rng=1)
    with pytest.warns(UserWarning, match="rank correlation"):
        gr.add_runs(gr.assign(gr.certify(design.points, []), factors), 3, rng=1)
