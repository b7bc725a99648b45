"""The search that `optimize` makes where no claim limits a swap."""

import itertools

import numpy as np
import pytest

import graticule as gr
from graticule.search.optimize import energies, free_annealing, maximin, periodic
from graticule.search.optimize.criteria import CRITERIA, Objective
from graticule.search.optimize.periodic import best_periodic, periodic_columns
from graticule.search.optimize.symmetries import NO_SYMMETRY
from tests import oracles
from tests.search import plain


def centred(runs, factors):
    return gr.center(gr.latin_hypercube(runs, factors, rng=1))


def least_squared(rows):
    return round(min(plain.distances(rows)) ** 2)


@pytest.mark.parametrize(
    ("runs", "factors", "published"),
    [(50, 2, 52), (100, 2, 109), (25, 3, 91), (50, 3, 213), (10, 6, 93), (25, 4, 181)],
)
def test_maximin_reaches_the_published_distances(runs, factors, published):
    cells = gr.optimize(centred(runs, factors), rng=1).cells(runs)
    assert oracles.is_latin((cells + 0.5) / runs)
    assert least_squared(cells) >= (1 if factors < 4 else 0.97) * published


def test_a_size_that_suits_no_period_is_grown_from_one_that_does():
    generator = np.random.default_rng(1)
    at_86, at_89 = (best_periodic(runs, 2, 10**6, generator)[0] for runs in (86, 89))
    grown = gr.optimize(centred(89, 2), budget=200_000, rng=1)
    assert least_squared(grown.cells(89)) >= at_86 > at_89


@pytest.mark.parametrize(("runs", "factors"), [(21, 2), (12, 3)])
def test_the_best_periodic_design_is_that_of_plain_enumeration(runs, factors):
    generator = np.random.default_rng(1)
    choices = itertools.combinations(periodic_columns(runs, 10**6, generator), factors - 1)
    best = max(least_squared(np.column_stack([range(runs), *each])) for each in choices)
    squared, ranks = best_periodic(runs, factors, 10**6, generator)
    assert squared == least_squared(ranks) == best


def test_the_ascent_in_four_factors_reports_its_true_distance():
    generator = np.random.default_rng(1)
    squared, ranks = best_periodic(40, 4, 10**5, generator)
    assert squared == least_squared(ranks) > best_periodic(40, 4, 1, generator)[0]


def test_seeds_give_different_sets_of_runs_in_different_orders():
    found = [gr.optimize(centred(50, 2), budget=50_000, rng=seed).cells(50) for seed in range(6)]
    assert {least_squared(cells) for cells in found} == {52}
    assert len({frozenset(map(tuple, cells)) for cells in found}) > 1
    assert len({tuple(cells[:, 0]) for cells in found}) == 6


def test_a_design_too_large_to_store_also_starts_from_a_periodic_one(monkeypatch):
    monkeypatch.setattr(energies, "STORED_RUNS", 2)
    assert least_squared(gr.optimize(centred(50, 2), budget=20_000, rng=1).cells(50)) == 52


def test_a_design_with_more_runs_than_moves_still_starts_from_a_periodic_one():
    runs = 5000
    better = gr.optimize(centred(runs, 2), budget=2**12, rng=1)
    assert gr.min_distance(better) > runs**-0.5  # That of a square grid.


@pytest.mark.parametrize("factors", [2, 3, 4])
def test_a_periodic_design_too_large_for_the_scratch_has_its_true_distance(factors, monkeypatch):
    monkeypatch.setattr(periodic, "_MOST_ENTRIES", 400)
    for seed in range(10):
        squared, ranks = best_periodic(60, factors, 10**4, np.random.default_rng(seed))
        assert squared == least_squared(ranks)


def test_runs_already_made_rule_out_a_new_start():
    plan = gr.assign(centred(20, 2), [gr.Continuous("a", 0, 1), gr.Continuous("b", 0, 1)])
    grown = gr.add_runs(plan, 20, rng=1)
    result = gr.optimize(grown, budget=20_000, rng=1)
    assert np.array_equal(result.design.points[:20], grown.design.points[:20])


AWKWARD = {
    "two runs": lambda: gr.latin_hypercube(2, 3, rng=1),
    "three runs": lambda: gr.latin_hypercube(3, 6, rng=1),
    "jittered": lambda: gr.latin_hypercube(13, 3, rng=1),
    "discrete": lambda: gr.coarsen(gr.latin_hypercube(12, 3, rng=1), 2, columns=[0, 1]),
    "coinciding": lambda: gr.coarsen(gr.latin_hypercube(12, 2, rng=1), 2),
    "constant": lambda: gr.certify(np.full((8, 2), 0.25), []),
}


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("name", AWKWARD)
def test_any_budget_keeps_the_values_and_does_no_harm(name, criterion):
    start = AWKWARD[name]()
    score = Objective(start, criterion, 1, 0.5).score
    for budget in (1, 7, 60, 3000):
        result = gr.optimize(start, criterion, budget=budget, rng=1)
        assert np.array_equal(np.sort(result.points, axis=0), np.sort(start.points, axis=0))
        assert score(result.points).whole <= score(start.points).whole
        assert (result.guarantees, result.uniform) == (start.guarantees, False)


@pytest.mark.parametrize("budget", [1, 7, 999, 150_001])
@pytest.mark.parametrize(("runs", "factors"), [(13, 3), (30, 2), (9, 7)])
def test_the_stages_of_maximin_spend_exactly_the_budget(runs, factors, budget):
    rounds = maximin.spread(centred(runs, factors).points, budget, np.random.default_rng(1))
    assert sum(steps for steps, _ in rounds) == budget


STORED = {
    "maximin": maximin.stored_distances,
    "maxpro": lambda points: free_annealing.stored_projections(points, [None] * 3),
    "discrepancy": free_annealing.stored_discrepancy,
    "correlation": free_annealing.stored_correlations,
}


@pytest.mark.parametrize("criterion", CRITERIA)
def test_updated_values_equal_values_taken_afresh(criterion):
    points = gr.latin_hypercube(11, 3, rng=1).points
    stored = STORED[criterion](points)
    stored.bars[:] = 0.3
    chain = free_annealing.Chain(points, stored, 1e-3, np.random.default_rng(1))
    chain.walk(2000, 0.3, 0.01, NO_SYMMETRY)
    ranks = stored.values[:, :11].argsort().argsort().T
    moved = np.take_along_axis(np.sort(points, axis=0), ranks, axis=0)
    assert not np.array_equal(moved, points)
    for name in ("squared", "products", "singles", "correlations"):
        if (updated := getattr(stored, name)) is not None:
            assert updated == pytest.approx(getattr(STORED[criterion](moved), name), abs=1e-5)
    if criterion in ("maxpro", "discrepancy"):
        assert plain.LOSSES[criterion](chain.lowest()) < plain.LOSSES[criterion](moved)


def test_swaps_reach_every_arrangement_of_a_discrete_column():
    points = np.repeat([[1 / 6], [1 / 2], [5 / 6]], 2, axis=0)
    stored = free_annealing.stored_correlations(points)  # One column, so every swap is taken.
    chain, met = free_annealing.Chain(points, stored, 1.0, np.random.default_rng(1)), set()
    for _ in range(2000):
        chain.walk(3, 0.3, 0.01, NO_SYMMETRY)
        met.add(tuple(chain.lowest()[:, 0]))
    assert met == set(itertools.permutations(points[:, 0]))


def test_the_discrepancy_is_scored_as_it_is_defined():
    design = gr.latin_hypercube(9, 4, rng=1)
    score = Objective(design, "discrepancy", 1, 0.5).score(design.points)
    assert np.exp(score.whole) == pytest.approx(plain.centred_discrepancy(design.points))
