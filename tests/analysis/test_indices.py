"""Sensitivity indices agree with exact ones, and are doubted or withheld when they should be."""

import math
import sys

import numpy as np
import pytest
from sklearn.linear_model import LinearRegression

import graticule as gr
from graticule.analysis import sensitivity
from proofs.reproduce import accuracy

UNITS = [gr.Continuous(name, 0, 1) for name in "abc"]


def said(found):
    return " ".join(found.notes)


def linear(*arguments):
    return gr.analyze(*arguments, emulator=LinearRegression())


def test_256_runs_give_the_indices_of_ishigamis_function():
    found = accuracy.ishigami_analysis(seed=1)
    assert accuracy.ishigami_error(found) < 0.05
    assert found.trusted
    assert found.emulator_fit > 0.95 > 0.5 > found.effects_fit


def test_each_kind_of_factor_gets_its_share_of_the_variance():
    factors = [
        gr.Constant("fixed", 1),
        gr.Categorical("glaze", ["ash", "tin", "salt"]),
        gr.Distributed("skewed", "expon()"),
        gr.Continuous("log", 1, 1e4, log=True),
        gr.Integer("whole", 1, 3),
        gr.Distributed("count", "poisson(2)"),
    ]
    plan = gr.assign(gr.latin_hypercube(50, 5, rng=1), factors)
    runs = plan.columns()
    values = 3 * (runs["glaze"] == "tin") + runs["skewed"] + np.log10(runs["log"])
    found = gr.analyze(plan, values + runs["whole"] + runs["count"])
    variances = np.array([0, 2, 1, 16 / 12, 2 / 3, 2])
    for shares in (found.first_order, found.total):
        assert list(shares.values()) == pytest.approx(variances / variances.sum(), abs=0.01)
    assert found.trusted


def test_the_order_of_the_runs_changes_nothing():
    design = gr.latin_hypercube(16, 2, rng=1)
    values = np.sin(3 * design.points).prod(axis=1)
    backwards = gr.analyze(gr.permute_rows(design, range(15, -1, -1)), values[::-1])
    found = gr.analyze(design, values)
    assert (backwards.total, backwards.emulator_fit) == (found.total, found.emulator_fit)


def test_noise_is_not_mistaken_for_a_fit_even_when_runs_are_repeated():
    points, noise = gr.latin_hypercube(20, 3, rng=1).points, np.random.default_rng(1).random(20)
    found = gr.analyze(np.tile(points, (2, 1)), np.tile(noise, 2))
    assert found.emulator_fit < 0.3
    assert not found.trusted
    assert "Do not trust" in said(found)


def test_a_repeated_full_factorial_is_enough():
    design = gr.stack([gr.full_factorial(2, 2)] * 4)
    found = gr.analyze(design, design.symbols.prod(axis=1))
    assert found.trusted
    assert (found.first_order["x0"], found.total["x0"]) == pytest.approx((1 / 3, 2 / 3), abs=0.01)


@pytest.mark.parametrize(("runs", "given"), [(5, False), (9, True), (14, True)])
def test_too_few_runs_are_said_to_be(runs, given):
    design = gr.latin_hypercube(runs, 3, rng=1)
    found = linear(design, np.exp(design.points.sum(axis=1)))
    assert "too few runs" in said(found)
    assert not found.trusted
    assert math.isnan(found.total["x0"]) != given


@pytest.mark.parametrize("constraint", ["a <= b", lambda run: run["a"] <= run["b"]])
def test_constrained_factors_share_the_indices_of_their_region(constraint):
    plan = gr.assign(gr.latin_hypercube(200, 3, rng=1), UNITS, constraints=[constraint])
    found = linear(plan, plan.design.points @ [-1, 1, 1])
    # On the triangle b - a has variance 1/18, and not the 1/6 of independent factors.
    assert found.total == pytest.approx({"a": 0.4, "b": 0.4, "c": 0.6}, abs=0.02)
    assert found.together == (("a", "b"),)
    assert "Because of the constraint" in said(found)
    assert "a and b together" in str(found)


def test_correlation_that_nothing_states_is_found():
    a, b, c = gr.latin_hypercube(60, 3, rng=1).points.T
    points = np.column_stack([a, (a + b) / 2, c])
    found = linear(points, points.sum(axis=1))
    assert found.together == (("x0", "x1"),)
    assert "rank correlation of 0." in said(found)
    assert linear(np.column_stack([a, b, c]), a).together == ()


def test_a_mixture_has_no_indices_even_if_nothing_states_it():
    points = np.random.default_rng(1).dirichlet(np.ones(10), 60)
    found = linear(points, points[:, 0])
    assert all(map(math.isnan, found.total.values()))
    assert "meaningless" in said(found)
    assert not found.trusted


def test_what_no_run_tried_is_not_vouched_for():
    plan = gr.assign(
        gr.latin_hypercube(60, 3, rng=1), [*UNITS[:2], gr.Categorical("c", ["x", "y", "z"])]
    )
    runs = plan.columns()
    values = runs["a"] + runs["b"]
    found = linear(
        plan,
        {
            "all": values,
            "half": np.where(runs["a"] < 0.5, values, np.nan),
            "two": np.where(runs["c"] != "z", values, np.nan),
            "one": np.where(runs["c"] == "z", values, np.nan),
            "same": np.ones(60),
        },
    )
    assert [each.trusted for each in found.values()] == [True, False, False, True, False]
    assert "untried in a." in said(found["half"])
    assert "untried in c." in said(found["two"])
    assert math.isnan(found["one"].total["c"])
    assert "do not vary c" in said(found["one"])
    assert "same in every run" in said(found["same"])


def test_one_factor_has_all_the_variance_and_many_runs_are_thinned(monkeypatch):
    monkeypatch.setattr(sensitivity, "MOST_RUNS", 12)
    design = gr.latin_hypercube(40, 1, rng=1)
    found = gr.analyze(design, design.points[:, 0])
    assert found.total == found.first_order == {"x0": 1}
    assert "fitted to 12 of the runs" in said(found)


def test_the_effects_need_no_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.gaussian_process", None)
    design = gr.latin_hypercube(12, 2, rng=1)
    found = gr.analyze(design, design.points[:, 0])
    assert found.effects["x0"] == pytest.approx(1)
    assert ".[study]" in said(found)


def test_a_correlation_that_was_asked_for_needs_no_evidence():
    matrix = [[1, 0.3, 0], [0.3, 1, 0], [0, 0, 1]]
    design = gr.correlate(gr.latin_hypercube(30, 3, rng=1), matrix, rng=1)
    assert linear(design, design.points.sum(axis=1)).together == (("x0", "x1"),)
