import json
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import qmc

import graticule as gr
from graticule.runtime.chunks import CHUNK_ENTRIES
from tests.search import plain

MATRICES = st.builds(
    lambda seed, runs, factors: np.random.default_rng(seed).random((runs, factors)),
    st.integers(0, 1000),
    st.integers(4, 14),
    st.integers(2, 4),
)
EVERY_METRIC = [
    *(gr.correlations, gr.max_correlation, gr.variance_inflation, gr.metrics),
    *(gr.ml2, gr.min_distance, gr.phi_p, gr.maxpro, gr.discrepancy),
]


@pytest.mark.parametrize(
    ("name", "largest", "ml2"),
    [("15x3", 0.012442, 0.012216), ("25x4", 0.032439, 0.011489), ("70x6", 0.047868, 0.013239)],
)
def test_the_catalogue_has_its_published_figures(outside_data, name, largest, ml2):
    design = np.loadtxt(outside_data / "nolh" / f"nolh2_{name}.csv", delimiter=",")
    assert gr.max_correlation(design, order=2) == pytest.approx(largest, abs=1e-6)
    assert gr.ml2(design) == pytest.approx(ml2, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "first", "second"), [("17x7", 0, 0.979), ("33x11", 0.0234, 0.976)]
)
def test_first_order_designs_confound_second_order_terms(outside_data, name, first, second):
    design = np.loadtxt(outside_data / "nolh" / f"nolh_{name}.csv", delimiter=",")
    assert round(gr.max_correlation(design), 4) == first
    assert round(gr.max_correlation(design, order=2), 3) == second


@given(MATRICES, st.sampled_from([1, "quadratic", 2]))
def test_correlations_follow_their_definition(x, order):
    expected, found = plain.correlations(x, order), gr.correlations(x, order=order)
    assert found.largest == pytest.approx(max(expected.values()))
    assert found.mean == pytest.approx(sum(expected.values()) / len(expected))
    assert expected[found.worst_pair] == pytest.approx(found.largest)


@given(MATRICES)
def test_space_filling_metrics_follow_their_definitions(x):
    assert gr.ml2(x) == pytest.approx(plain.ml2(x))
    assert gr.min_distance(x) == pytest.approx(min(plain.distances(x)))
    assert gr.phi_p(x, p=7) == pytest.approx(sum(d**-7 for d in plain.distances(x)) ** (1 / 7))
    assert gr.maxpro(x) == pytest.approx(plain.maxpro(x))
    assert gr.discrepancy(x) == pytest.approx(plain.centred_discrepancy(x))


@pytest.mark.parametrize("entries", [1, 100])
@pytest.mark.parametrize("factors", [1, 2, 4])
def test_min_distance_skips_no_closer_pair(entries, factors, monkeypatch):
    monkeypatch.setitem(CHUNK_ENTRIES, "cache", entries)
    for seed in range(10):
        x = np.random.default_rng(seed).normal(size=(25, factors)) * 3
        for points in (x, x.round(), gr.latin_hypercube(25, factors, rng=seed).cells(25)):
            assert gr.min_distance(points) == pytest.approx(min(plain.distances(points)))


def test_the_size_of_a_block_changes_nothing(monkeypatch):
    x = np.random.default_rng(1).random((23, 3))
    at_once = gr.metrics(x, order=2).as_dict()
    monkeypatch.setitem(CHUNK_ENTRIES, "cache", 70)
    monkeypatch.setitem(CHUNK_ENTRIES, "memory", 50)
    in_blocks = gr.metrics(x, order=2).as_dict()
    assert in_blocks.pop("correlations")["mean"] == pytest.approx(
        at_once.pop("correlations")["mean"]
    )
    assert in_blocks == pytest.approx(at_once)


def test_memory_is_far_less_than_a_number_for_each_pair():
    x = np.random.default_rng(1).random((2000, 2))
    tracemalloc.start()
    figures = gr.metrics(x, order=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert figures.ml2 > 0
    assert peak < 2000**2


@pytest.mark.parametrize("scale", [1e-200, 3, 1e300])
def test_units_do_not_change_correlation_or_ml2(scale):
    x = np.random.default_rng(1).random((12, 3))
    moved = (x - 7) * scale
    assert gr.max_correlation(moved, order=2) == pytest.approx(gr.max_correlation(x, order=2))
    assert gr.ml2(moved) == pytest.approx(gr.ml2(x))


def test_variance_inflation_is_that_of_a_regression_on_the_other_terms():
    x = np.random.default_rng(1).random((14, 3))
    terms, found = plain.terms(x, 2), gr.variance_inflation(x, order=2)
    assert list(found) == list(terms)
    for name, values in terms.items():
        others = np.array([[1] * 14, *(terms[other] for other in terms if other != name)]).T
        (unexplained,) = np.linalg.lstsq(others, values)[1]
        assert found[name] == pytest.approx(14 * np.var(values) / unexplained)


def test_small_correlations_can_hide_a_model_that_cannot_be_fitted():
    x = np.column_stack([np.tile(np.eye(30), (2, 1)), np.repeat([0, 1], 30)])
    assert gr.max_correlation(x) < 0.05
    *confounded, apart = gr.variance_inflation(x).values()
    assert confounded == [math.inf] * 30
    assert apart == pytest.approx(1)


def test_two_levels_have_no_square_and_a_constant_product_is_confounded():
    assert gr.max_correlation(gr.full_factorial(3, 2), order=2) == pytest.approx(0)
    assert gr.max_correlation([[-1, 0], [1, 0], [0, 1], [0, -1], [0, 0]], order=2) == 1


def test_categories_are_compared_whatever_their_labels():
    x = np.array([[0, 0.1], [1, 0.9], [2, 0.1], [0, 0.2], [1, 0.8], [2, 0.2]])
    assert gr.max_correlation(x) == pytest.approx(0)
    found = gr.correlations(x, categorical=[0])
    assert found.worst_pair == ("x0=1", "x1")
    assert found.largest == pytest.approx(np.corrcoef(x[:, 0] == 1, x[:, 1])[0, 1])
    assert list(gr.variance_inflation(x, order=2, categorical=[0])) == [
        "x0=1",
        "x0=2",
        "x1",
        "x1^2",
    ]


def test_maxpro_is_finite_for_ties_only_in_discrete_columns():
    array = gr.full_factorial(2, 3)
    assert gr.maxpro(array) == pytest.approx(plain.maxpro(array.points, [1 / 3] * 2))
    assert gr.maxpro(array.points) == math.inf


def test_degenerate_designs():
    assert gr.correlations([[1], [2], [4]]) == gr.Correlations(0, 0, None)
    assert (gr.min_distance([[1, 2]]), gr.phi_p([[1, 2]])) == (math.inf, 0)
    assert (gr.min_distance([[1], [1]]), gr.phi_p([[1], [1]])) == (0, math.inf)
    assert gr.phi_p([[0], [1e-20]], p=1000) == pytest.approx(1e20)


def test_the_summary_leaves_out_what_is_undefined_or_slow():
    constant = gr.metrics([[1, 2], [1, 3], [1, 3]])
    assert (constant.correlations, constant.ml2, constant.min_distance) == (None, None, 0)
    assert json.loads(json.dumps(constant.as_dict(), allow_nan=False))["phi_p"] == "inf"
    assert "ML2" not in str(constant)
    large = gr.metrics(gr.latin_hypercube(20_000, 2, rng=1))
    assert large.min_distance is None
    assert large.correlations.largest < 0.05


@pytest.mark.parametrize("metric", EVERY_METRIC)
@pytest.mark.parametrize("bad", [[], [1, 2], [[1, 2], [3]], [[0.5, math.nan]], "text", None])
def test_what_is_not_a_finite_matrix_is_refused(metric, bad):
    with pytest.raises(gr.InvalidArgument):
        metric(bad)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gr.max_correlation([[1, 2], [1, 3]]), "column 0 has one"),
        (lambda: gr.ml2([[1, 2], [3, 2]]), "column 1 has one"),
        (lambda: gr.max_correlation(np.eye(3), order=3), "order must be 1, 2 or 'quadratic'"),
        (lambda: gr.max_correlation(np.eye(3), order=True), "order must be"),
        (lambda: gr.metrics(np.eye(3), categorical=[3]), "categorical must be from 0 to 2"),
        (lambda: gr.phi_p(np.eye(3), p=0), "p must be a positive number"),
        (lambda: gr.discrepancy([[0.5, 2]]), "run 0, column 1 is 2"),
        (lambda: gr.discrepancy([[0.5]], method="ML2"), "method must be one of"),
        (lambda: gr.max_correlation(np.eye(100), order=2), "5,150 terms, past the limit"),
        (lambda: gr.min_distance(np.zeros((10**6, 1))), "past the limit"),
        (lambda: gr.ml2(np.eye(2, 1001)), "1,001 factors is past the limit"),
    ],
)
def test_refusals_name_their_cause(call, message):
    with pytest.raises(gr.InvalidArgument, match=message):
        call()


def test_the_summary_as_text():
    assert [
        " ".join(line.split())
        for line in str(gr.metrics([[0.1, 0.1], [0.5, 0.9], [0.9, 0.5]])).splitlines()
    ] == [
        "first-order correlation largest 0.5000 (x0 with x1), mean 0.5000",
        "largest variance inflation 1.333",
        "ML2 0.1111",
        "smallest distance 0.5657",
        "phi_50 1.768",
        "MaxPro 4.419",
    ]
    assert gr.metrics([[0.25], [0.75]]).min_distance == 0.5
    assert gr.metrics(np.random.default_rng(1).random((3, 70)), order=2).correlations is None


@pytest.mark.parametrize("method", ["CD", "WD", "MD", "L2-star"])
def test_each_discrepancy_is_scipys_and_takes_the_closed_cube(method):
    points = np.array([[0, 1], [0.3, 0.2], [1, 0.6]])
    assert gr.discrepancy(points, method=method) == qmc.discrepancy(points, method=method)


@pytest.mark.parametrize("p", [True, "2", None, math.inf])
def test_an_exponent_must_be_a_finite_number(p):
    with pytest.raises(gr.InvalidArgument, match="p must be a positive number"):
        gr.phi_p(np.eye(3), p=p)


def test_the_first_category_is_named_and_coded_like_the_others():
    points = np.array([[0, 0.1], [0, 0.2], [0, 0.3], [1, 0.6], [1, 0.9], [2, 0.5], [2, 0.8]])
    found = gr.correlations(points, categorical=[0])
    assert found.worst_pair == ("x0=0", "x1")
    assert found.largest == pytest.approx(-np.corrcoef(points[:, 0] == 0, points[:, 1])[0, 1])
