"""A mean has a standard error exactly when its runs are independent copies."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import graticule as gr

FACTORS = [gr.Continuous("a", 0, 10), gr.Continuous("b", 0, 10), gr.Integer("c", 1, 5)]


def latin(rng):
    return gr.latin_hypercube(8, 3, rng=rng)


def outputs(subject):
    return np.exp(getattr(subject, "design", subject).points).prod(axis=1)


def error_of(subject, values=None, **options):
    """The standard error, on which the two functions that give one must agree."""
    values = outputs(subject) if values is None else values
    error = gr.estimate_means(subject, values, **options).standard_error
    assert gr.analyze(subject, values, emulator=None).standard_error == pytest.approx(error)
    return error


@pytest.fixture(scope="module")
def design():
    return gr.replicate(latin, 4, rng=1)


def test_the_interval_is_students_for_the_means_of_the_copies(design):
    values = outputs(design)
    means = values.reshape(4, 8).mean(axis=1)
    assert error_of(design) == pytest.approx(stats.sem(means))
    expected = stats.ttest_1samp(means, 0).confidence_interval(0.9)
    assert gr.estimate_means(design, values, confidence=0.9).interval == pytest.approx(expected)
    assert gr.analyze(design, values, emulator=None, confidence=0.9).interval == pytest.approx(
        expected
    )
    both = gr.estimate_means(design, np.column_stack([values, 3 * values]))
    assert both.standard_error == pytest.approx(stats.sem(means) * np.array([1, 3]))
    assert both.interval[0].shape == (2,)


def test_failed_and_weighted_copies(design):
    values = outputs(design)
    means = values.reshape(4, 8).mean(axis=1)
    assert gr.estimate_means(design, values, failed=[1]).standard_error == pytest.approx(
        stats.sem(means[[0, 2, 3]])
    )
    summed = gr.estimate_means(design, values, weights=[1] * 4)
    assert summed.standard_error == pytest.approx(4 * stats.sem(means))
    assert gr.estimate_means(design, values, failed=[0, 1, 2]).standard_error is None
    assert gr.estimate_means(design, values, weights=[0, 1, 0, 0]).interval is None


def test_missing_responses_get_the_jackknife(design):
    values = outputs(design)
    values[[0, 1, 2, 30]] = np.nan
    without = [np.nanmean(np.delete(values.reshape(4, 8), copy, axis=0)) for copy in range(4)]
    jackknife = np.sqrt(3 / 4 * np.square(without - np.nanmean(values)).sum())
    assert gr.analyze(design, values, emulator=None).standard_error == pytest.approx(jackknife)


def test_more_copies_begin_with_the_same_ones_and_keep_their_claims(design):
    assert np.array_equal(gr.replicate(latin, 6, rng=1).points[:32], design.points)
    sliced = gr.replicate(lambda rng: gr.sliced_lhd([3, 4], 2, rng=rng), 3, rng=1)
    assert gr.verify(sliced).ok
    assert all(isinstance(copy, gr.SlicedLHD) for copy in gr.parts(sliced, "replicate"))
    assert error_of(sliced) == pytest.approx(stats.sem(outputs(sliced).reshape(3, 7).mean(axis=1)))


@pytest.mark.parametrize(
    "build",
    [
        lambda rng: gr.latin_hypercube(8, 3),
        lambda rng: gr.certify(rng.random((8, 3)), []),
        lambda rng: gr.certify(stats.qmc.Sobol(3, rng=rng).random(8), []),
        lambda rng: gr.net(gr.scramble(gr.sobol(3), rng=rng), 3),
        lambda rng: gr.sfflhd(4, 3, batches=2, rng=rng),
        lambda rng: gr.assign(latin(rng), FACTORS, constraints=[lambda run: run["a"] < 5]),
    ],
)
def test_any_random_recipe_gives_independent_copies(build):
    assert error_of(gr.replicate(build, 3, rng=1)) > 0


def in_turn(designs):
    remaining = iter(designs)
    return lambda rng: next(remaining)


@pytest.mark.parametrize(
    "build",
    [
        lambda rng: latin(7),
        lambda rng: gr.bose(3),
        lambda rng: gr.permute_rows(gr.bose(3), rng=rng),
        lambda rng: gr.jitter(latin(7), rng=rng),
        in_turn(gr.sliced_lhd([4, 4, 4], 2, rng=1).slices),
        in_turn([gr.net(gr.sobol(2), 2, block=block) for block in range(3)]),
    ],
)
def test_a_build_that_is_not_wholly_random_gives_no_error(build):
    with pytest.warns(UserWarning, match="no standard error"):
        design = gr.replicate(build, 3, rng=1)
    assert error_of(design) is None


@pytest.mark.parametrize(
    "step",
    [
        lambda design: gr.interleave(design, rng=2),
        lambda design: gr.optimize(design, "maximin", budget=200, rng=2),
        lambda design: gr.stack([design, design]),
        lambda design: gr.group_by(design, "replicate", np.arange(32) % 4),
        lambda design: gr.stack(gr.sliced_lhd([8] * 4, 3, rng=1).slices, name="replicate"),
        lambda design: gr.sliced_lhd([8] * 4, 3, rng=1),
        lambda design: gr.add_runs(design, 8, rng=2),
    ],
)
def test_no_error_is_invented_even_after_an_export(design, step, tmp_path):
    changed = step(design)
    assert error_of(changed) is None
    plan = gr.assign(changed, FACTORS)
    assert error_of(plan) is None
    with warnings.catch_warnings(action="ignore"):
        gr.write(plan, tmp_path / "plan.csv")
    gr.save(plan, tmp_path / "plan.json")
    for file in ("plan.csv", "plan.json"):
        assert error_of(gr.read(tmp_path / file, factors=FACTORS), outputs(plan)) is None


def test_slices_that_are_headed_replicate_are_not_believed(tmp_path):
    design, path = gr.sliced_lhd([8] * 4, 3, rng=1), tmp_path / "plan.csv"
    gr.write(design, path)
    path.write_text(path.read_text().replace("slice", "replicate"))
    assert error_of(gr.read(path), outputs(design)) is None


def test_the_replicates_still_speak_after_runs_are_added(design):
    grown = gr.add_runs(design, 5, rng=2)
    (note,) = (n for n in gr.analyze(grown, outputs(grown), emulator=None).notes if "added" in n)
    assert f"standard error {error_of(design):.2g}" in note
    without = gr.estimate_means(grown, outputs(grown), by="round", failed=[1])
    assert without.standard_error == pytest.approx(error_of(design))


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_independence_survives_reordering_and_files(design, ending, tmp_path):
    shuffled = gr.group_by(gr.permute_rows(design, rng=3), "day", np.arange(32) % 2)
    assert error_of(pickle.loads(pickle.dumps(shuffled))) == pytest.approx(error_of(design))
    plan, path = gr.assign(shuffled, FACTORS), tmp_path / f"plan.{ending}"
    assert gr.verify(plan.design).ok
    assert plan.design.groups == shuffled.groups
    gr.write(plan, path)
    back = gr.load(path) if ending == "json" else gr.read(path, factors=FACTORS)
    assert error_of(back, outputs(plan)) == error_of(plan) > 0


@pytest.mark.parametrize("constraint", ["a * b < 30", "a <= b"])
def test_each_copy_is_assigned_alone(design, constraint):
    factors = [*FACTORS, gr.Constant("d", 1)]
    plan = gr.assign(design, factors, constraints=[constraint], ends=True)
    alone = gr.replicate(
        lambda rng: gr.assign(latin(rng), factors, constraints=[constraint], ends=True), 4, rng=1
    )
    assert np.array_equal(plan.design.points, alone.design.points)
    assert error_of(plan) == error_of(alone) > 0


def test_the_layers_of_each_copy_are_balanced():
    nested = gr.replicate(lambda rng: gr.nested_lhd([6, 12], 3, rng=rng), 3, rng=1)
    runs = gr.assign(nested, FACTORS).columns()
    for copy in range(3):
        assert set(runs["c"][(runs["replicate"] == copy) & (runs["layer"] == 0)]) == {1, 2, 3, 4, 5}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gr.replicate(latin(1), 2), "must be a function of rng"),
        (lambda: gr.replicate(latin, 0), "copies must be at least 1"),
        (lambda: gr.replicate(lambda rng: rng.random((4, 2)), 2), "what build returns"),
        (lambda: gr.replicate(latin, 10**9), "past the limit"),
        (
            lambda: gr.replicate(in_turn([gr.assign(latin(1), FACTORS), latin(2)]), 2),
            "same factors",
        ),
        (lambda: gr.estimate_means(gr.sliced_lhd([1, 1], 1), [0, 1], confidence=95), "between 0"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(gr.GraticuleError, match=cause):
        call()


def test_a_missing_output_of_a_failed_slice_may_be_pandas_own():
    pandas = pytest.importorskip("pandas")
    outputs = pandas.Series([pandas.NA, 1, 2, 4], dtype=object)
    assert gr.estimate_means(gr.sliced_lhd([2, 2], 1, rng=1), outputs, failed=[0]).overall == 3
