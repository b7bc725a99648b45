"""The public strategies draw what they say, within their limits, and all of it is sound."""

import subprocess
import sys

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import graticule as gr
from graticule import strategies
from tests import oracles
from tests.refusals import refused

TYPES = {
    "orthogonal_arrays": gr.OrthogonalArray,
    "sliced_arrays": gr.SlicedArray,
    "nested_arrays": gr.NestedArray,
    "latin_hypercubes": gr.LatinHypercube,
    "sliced_lhds": gr.SlicedLHD,
    "two_size_sliced_lhds": gr.SlicedLHD,
    "bisliced_lhds": gr.BiSlicedLHD,
    "coupled_lhds": gr.LatinHypercube,
    "crossed_lhds": gr.SlicedLHD,
    "multisliced_lhds": gr.MultiSlicedLHD,
    "nested_lhds": gr.NestedLHD,
    "sequential_lhds": gr.SequentialLHD,
    "nearly_orthogonal_lhds": gr.NearlyOrthogonalLHD,
    "strong_arrays": gr.OrthogonalArray,
    "orthogonal_lhds": gr.LatinHypercube,
    "nets": gr.Net,
    "nested_nets": gr.NestedNet,
    "sliced_nets": gr.SlicedNet,
    "mixed_designs": gr.Design,
    "designs": gr.Design,
}
SEARCH = settings(max_examples=500, database=None, derandomize=True, phases=[Phase.generate])


def test_every_strategy_and_every_design_type_is_listed_here():
    assert {*TYPES, "sequences", "slices", "Span"} == set(strategies.__all__)
    public = [getattr(gr, name) for name in gr.__all__]
    kinds = {kind for kind in public if isinstance(kind, type) and issubclass(kind, gr.Design)}
    parts = {kind for kind in kinds if issubclass(kind, gr.Slice)}
    assert kinds - parts - set(TYPES.values()) == {gr.SlicedDesign, gr.NestedDesign}


@pytest.mark.parametrize("name", TYPES)
def test_designs_have_their_type_and_true_claims(name):
    @given(getattr(strategies, name)())
    def check(design):
        assert isinstance(design, TYPES[name])
        assert design.runs <= 64
        assert design.factors <= 5
        assert gr.verify(design).ok
        design._check_type()
        if isinstance(design, gr.LatinHypercube):
            assert oracles.is_latin(design.points[:, [count is None for count in design.levels]])
        if isinstance(design, gr.Net):
            assert oracles.is_net(design.points, design.t, design.base)

    check()


@pytest.mark.parametrize("name", TYPES)
@settings(max_examples=12)
@given(data=st.data(), least=st.integers(1, 90), spare=st.integers(0, 30), width=st.integers(1, 8))
def test_any_limits_are_kept_or_refused_at_once(name, data, least, spare, width):
    limits = {"runs": (least, least + spare), "factors": (width, width + spare % 2)}
    try:
        strategy = getattr(strategies, name)(**limits)
    except gr.InvalidArgument:
        assert name not in ("latin_hypercubes", "sliced_lhds", "bisliced_lhds", "designs")
        return
    design = data.draw(strategy)
    assert least <= design.runs <= least + spare
    assert width <= design.factors <= width + spare % 2


@given(strategies.orthogonal_arrays(runs=(8, 81), strength=3))
def test_arrays_have_the_strength_asked_for(array):
    assert oracles.is_orthogonal_array(array.symbols, array.levels, 3)


@given(strategies.slices())
def test_slices_know_their_rows(part):
    assert len(part.rows) == part.runs
    assert gr.verify(part).ok


@given(strategies.sequences(factors=(2, 3)), st.integers(0, 50))
def test_sequences_give_nets(sequence, block):
    assert sequence.factors in (2, 3)
    assert oracles.is_net(gr.net(sequence, 2, block=block).points, sequence.t, sequence.base)


@pytest.mark.parametrize(
    ("name", "wanted"),
    [
        ("orthogonal_arrays", lambda array: len(set(array.levels)) > 1 and array.strength > 1),
        ("latin_hypercubes", lambda design: len(design.claims) > 1),
        ("sliced_lhds", lambda design: len({part.runs for part in design.slices}) > 2),
        ("crossed_lhds", lambda design: min(map(len, design.groups)) > 1),
        ("bisliced_lhds", lambda design: min(map(len, design.groups)) > 1),
        ("nested_lhds", lambda design: len(design.layers) > 2),
        ("nested_lhds", lambda design: design.runs % design.layers[-2].runs),
        ("sequential_lhds", lambda design: design.stage.golden),
        ("nets", lambda net: net.base == 6 and net.uniform),
        ("mixed_designs", lambda design: type(design) is gr.SlicedDesign),
        ("mixed_designs", lambda design: type(design) is gr.NestedDesign),
        ("slices", lambda part: isinstance(part, gr.SlicedLHD)),
    ],
)
def test_the_awkward_cases_are_reached(name, wanted):
    assert wanted(find(getattr(strategies, name)(), wanted, settings=SEARCH))


def test_a_counterexample_shrinks():
    found = find(strategies.sliced_lhds(), lambda design: len(design.slices) > 1)
    assert (found.runs, found.factors) == (2, 1)


@pytest.mark.parametrize(
    ("name", "limits", "message"),
    [
        ("designs", {"runs": (5, 2)}, "runs must be a number or (least, most)"),
        ("designs", {"runs": (1, 2, 3)}, "runs must be a number or (least, most)"),
        ("nets", {"factors": 0}, "factors must be at least 1"),
        ("nets", {"runs": "9"}, "runs must be a whole number"),
        ("slices", {"runs": (1, 4097)}, "at most 4,096 runs"),
        ("sequences", {"base": 1}, "base must be at least 2"),
        ("nets", {"runs": (10, 15)}, "no net can be drawn"),
        ("orthogonal_arrays", {"runs": 17}, "no orthogonal array can be drawn"),
        ("sequential_lhds", {"runs": 1}, "no batch-sequential design can be drawn"),
        ("sequential_lhds", {"stage": "last"}, "stage must be one of"),
        ("sequences", {"family": "halton"}, "family must be one of"),
        ("sequences", {"family": "sobol", "base": 3}, "no sequence can be drawn"),
        ("nets", {"min_strength": 7}, "no net can be drawn"),
        ("two_size_sliced_lhds", {"runs": 2}, "no design with two sizes of slice can be drawn"),
        ("nested_lhds", {"runs": 1}, "no nested Latin hypercube can be drawn"),
        ("mixed_designs", {"factors": 1}, "no mixed design can be drawn"),
    ],
)
def test_bad_limits_are_refused(name, limits, message):
    with refused(message):
        getattr(strategies, name)(**limits)


@pytest.mark.parametrize(
    ("module", "needed"), [("strategies", "hypothesis"), ("plot", "matplotlib")]
)
def test_a_missing_extra_is_one_line(module, needed):
    program = f"import sys; sys.modules[{needed!r}] = None; from graticule import {module}"
    error = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    assert f"MissingExtra: {needed} is not installed" in error.splitlines()[-1]
    assert f'".[{module}]"' in error.splitlines()[-1]
