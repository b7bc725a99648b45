import subprocess
import sys

import numpy as np
import pytest
import scipy.optimize
from sklearn.base import clone
from sklearn.compose import TransformedTargetRegressor
from sklearn.ensemble import RandomForestRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, Matern
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import graticule as gr
from graticule.analysis import emulation, integrated_variance, likelihood
from graticule.analysis.emulation import fitted, rimse
from graticule.analysis.integrated_variance import IntegratedVariance
from graticule.analysis.likelihood import negative_log_likelihood, tuning_for
from graticule.study import (
    Budget,
    LeaveOneOutPlateau,
    Tuning,
    leave_one_out_errors,
    run,
)
from tests.blas import blas_threads, two_blas_threads
from tests.study.simulators import RANGES, smooth

X = gr.latin_hypercube(15, 2, rng=1).points
Y = 100 + 20 * np.sin(5 * X[:, 0]) * X[:, 1] + np.random.default_rng(1).normal(size=15)


@pytest.mark.parametrize(
    "emulator", ["gp", GaussianProcessRegressor(Matern(), alpha=0.1, optimizer=None)]
)
def test_closed_form_leave_one_out_equals_refitting_without_each_run(emulator):
    process = fitted(emulator, X, Y)
    centred = Y - Y.mean() if process.normalize_y else Y
    held = GaussianProcessRegressor(process.kernel_, alpha=process.alpha, optimizer=None)
    expected = [
        centred[at] - held.fit(np.delete(X, at, 0), np.delete(centred, at)).predict(X[[at]])[0]
        for at in range(len(Y))
    ]
    assert leave_one_out_errors(process, X, Y) == pytest.approx(expected, rel=1e-5)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_the_likelihood_its_gradient_and_its_maximum_are_scikit_learns():
    theirs = gr.study.gaussian_process(2).fit(X, Y)
    for parameters in np.random.default_rng(1).uniform(-3, 1, (5, 4)):
        value, gradient = negative_log_likelihood(parameters, X, theirs.y_train_, theirs.alpha)
        expected = theirs.log_marginal_likelihood(parameters, eval_gradient=True)
        assert [-value, *-gradient] == pytest.approx([expected[0], *expected[1]])
    ours = fitted("gp", X, Y)
    assert ours.kernel_.theta == pytest.approx(theirs.kernel_.theta, abs=1e-3)
    assert clone(ours).get_params()["kernel"] == theirs.kernel


def test_later_fits_start_from_the_last_and_a_resumed_study_is_the_same(tmp_path, monkeypatch):
    starts, minimize = [], scipy.optimize.minimize
    monkeypatch.setattr(likelihood, "_FEW_RUNS", 32)
    monkeypatch.setattr(emulation, "_INTEGRATION_POINTS", 64)
    monkeypatch.setattr(
        scipy.optimize, "minimize", lambda *a, **k: starts.append(tuple(a[1])) or minimize(*a, **k)
    )
    whole = run(smooth, RANGES, batch_size=4, stop=Budget(68), rng=1)
    assert [each.runs for each in whole.tunings] == [36, 40, 44, 52, 60, 68]
    assert starts[9:] == [*(each.parameters for each in whole.tunings[:-1]), starts[0]]
    for runs in (36, 48, 56, 68):
        run(smooth, RANGES, batch_size=4, stop=Budget(runs), path=tmp_path / "s", rng=1)
    assert gr.study.load(tmp_path / "s").assessed() == whole


def test_a_study_does_not_depend_on_the_threads_and_leaves_them_to_the_model():
    seen = set()

    def model(inputs):
        seen.update(blas_threads())
        return smooth(inputs)

    with two_blas_threads():
        shared = run(model, RANGES, batch_size=64, stop=Budget(192), rng=1)
    assert seen == {2}
    assert shared.history == run(smooth, RANGES, batch_size=64, stop=Budget(192), rng=1).history


def test_the_updated_rimse_is_scikit_learns_and_does_not_depend_on_what_came_before():
    x, points = (gr.latin_hypercube(runs, 2, rng=runs).points for runs in (50, 64))
    first, second = (
        Tuning(runs, tuple(np.log([2, 0.3, scale, 1e-4]))) for runs, scale in [(9, 0.4), (30, 0.6)]
    )
    steps = [(x[:runs], first) for runs in (9, 12, 17, 36, 36, 20, 41)]
    steps += [(x[1:], first), (x[1:], second), (x, second)]  # A failed run is made good.
    updated = IntegratedVariance(points)
    for features, tuning in steps:
        variance = updated.of(features, tuning, 1e-10)
        assert variance == IntegratedVariance(points).of(features, tuning, 1e-10)
        responses = features.sum(axis=1)
        _, theirs = fitted("gp", features, responses, tuning).predict(points, return_std=True)
        assert variance * responses.var() == pytest.approx(np.mean(theirs**2), rel=1e-8)


def test_a_study_solves_once_for_each_run_while_its_parameters_are_held(monkeypatch):
    solved, covariances = [], integrated_variance.covariances

    def counted(parameters, runs, others):
        solved.extend([len(runs)] * (len(others) == 4096))
        return covariances(parameters, runs, others)

    monkeypatch.setattr(integrated_variance, "covariances", counted)
    monkeypatch.setattr(likelihood, "_FEW_RUNS", 8)
    monkeypatch.setattr(likelihood, "_GROWTH", 3)
    study = run(smooth, RANGES, batch_size=8, stop=Budget(40), rng=1)
    assert solved == [8, 16, 8, 8, 8]
    assert study.history[-1].rimse == pytest.approx(rimse(study.emulator, study.factors), rel=1e-4)
    assert study.assessed() == study


def test_a_poor_optimum_is_left_when_the_runs_have_doubled():
    x = gr.latin_hypercube(40, 2, rng=1).points
    y, process = np.sin(9 * x[:, 0]) + x[:, 1], gr.study.gaussian_process(2)
    all_noise = tuple(np.log([0.01, 100, 100, 1]))
    stuck, freed = (tuning_for(process, x, y, [Tuning(runs, all_noise)]) for runs in (33, 32))
    assert freed.parameters[-1] < -10 < stuck.parameters[-1]


def test_leave_one_out_refuses_data_that_do_not_fit():
    with pytest.raises(gr.InvalidArgument, match="fitted to these features"):
        leave_one_out_errors(fitted("gp", X, Y), X[1:], Y[1:])
    with pytest.raises(gr.InvalidArgument, match="a row of features for each"):
        leave_one_out_errors(LinearRegression(), X, Y[1:])


def test_rimse_is_equation_7():
    process = GaussianProcessRegressor(RBF(0.2), optimizer=None).fit(X, Y)
    axis = (np.arange(100) + 0.5) / 100
    grid = np.array(np.meshgrid(axis, axis)).reshape(2, -1).T
    r, big_r = (np.exp(-12.5 * np.square(each[:, None] - X).sum(axis=2)) for each in (grid, X))
    variances = 1 - np.sum(r * np.linalg.solve(big_r, r.T).T, axis=1)
    factors = [gr.Continuous(name, 0, 1) for name in "ab"]
    assert rimse(process, factors) == pytest.approx(np.sqrt(variances.mean()), rel=0.03)


@pytest.mark.parametrize(
    "emulator", [LinearRegression(), make_pipeline(StandardScaler(), LinearRegression())]
)
def test_an_emulator_without_variances_has_only_leave_one_out_errors(emulator):
    study = run(smooth, RANGES, emulator=emulator, stop=[LeaveOneOutPlateau(), Budget(16)], rng=1)
    assert [entry.rimse for entry in study.history] == [None, None]
    assert study.emulator is not emulator
    assert not hasattr(emulator, "n_features_in_")
    with pytest.raises(gr.InvalidArgument, match="gives no RIMSE") as caught:
        run(smooth, RANGES, emulator=emulator)
    assert len(caught.value.study.pending) == 8


def test_a_warm_start_does_not_leak_the_run_that_is_left_out():
    warm, cold = (
        RandomForestRegressor(3, warm_start=start, random_state=1).fit(X, Y)
        for start in (True, False)
    )
    assert leave_one_out_errors(warm, X, Y).tolist() == leave_one_out_errors(cold, X, Y).tolist()


def test_a_regressor_with_transformed_responses_serves_for_leave_one_out():
    emulator = TransformedTargetRegressor(
        GaussianProcessRegressor(optimizer=None), func=np.sqrt, inverse_func=np.square
    )
    study = run(lambda x: 5 + smooth(x), RANGES, emulator=emulator, stop=Budget(8), rng=1)
    assert study.history[0].rimse is None
    assert 0 < study.history[0].leave_one_out < 2


@pytest.mark.parametrize(
    ("emulator", "message"),
    [
        (TransformedTargetRegressor(GaussianProcessRegressor(optimizer=None)), "gives no RIMSE"),
        (KNeighborsRegressor(20), "failed in a trial on 7 runs"),
    ],
)
def test_an_emulator_is_tried_before_any_run(emulator, message):
    calls = []
    with pytest.raises(gr.InvalidArgument, match=message):
        run(calls.append, RANGES, emulator=emulator)
    assert not calls


@pytest.mark.parametrize("options", [{"stop": Budget(400)}, {"batch_size": 64}])
def test_a_study_that_must_pass_the_emulators_limit_is_refused_at_the_start(options, tmp_path):
    def model(inputs):
        pytest.fail("a run was made")

    with pytest.raises(gr.TooLarge, match="at most 256 runs of 2,048 features"):
        run(model, [gr.Categorical("part", range(2048))], path=tmp_path / "s", **options)
    assert not (tmp_path / "s").exists()


def test_a_study_that_reaches_the_emulators_limit_stops_there(monkeypatch):
    monkeypatch.setattr(emulation, "MAX_KERNEL_ENTRIES", 3 * 20**2)
    study = run(smooth, RANGES, stop=lambda study: None, rng=1)
    assert (study.runs, len(study.history)) == (16, 2)
    assert study.reason == "the default emulator takes at most 20 runs of 3 features"


def test_an_emulator_that_predicts_nan_is_refused():
    class Broken:
        def fit(self, features, responses):
            pass

        def predict(self, features):
            return [np.nan]

    with pytest.raises(gr.InvalidArgument, match="not finite"):
        run(smooth, RANGES, emulator=Broken(), stop=Budget(8))


def test_the_default_emulator_has_a_size_limit():
    with pytest.raises(gr.TooLarge, match="4,097 runs of 8 features"):
        fitted("gp", np.zeros((4097, 8)), np.zeros(4097))


def test_without_the_extra_models_work_and_a_study_says_what_to_install():
    script = """
import sys
sys.modules.update(sklearn=None, simpy=None, filelock=None)
import graticule as gr
model = gr.study.models.borehole
print(gr.study.run(model, model.ranges, stop=gr.study.Budget(8), emulator=None).runs)
gr.study.run(print, model.ranges)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "8\n"
    assert "'study' extra" in result.stderr.splitlines()[-1]
