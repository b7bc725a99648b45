"""The three randomisations, on sequences and on nets with and without one."""

import itertools
import pickle
import tracemalloc

import attrs
import numpy as np
import pytest

import graticule as gr
from graticule.core.cells import MARGIN
from graticule.core.design import amended
from graticule.digital.digits import digits_in
from graticule.digital.hashing import keyed_hashes
from graticule.runtime import threads
from graticule.runtime.compiled import LEAST_COMPILED
from tests.oracles import cell, is_net
from tests.refusals import refused

RANDOMISATIONS = [gr.scramble, gr.linear_scramble, gr.digital_shift]


def without_source(design):
    return gr.permute_rows(design, range(design.runs))


@pytest.mark.parametrize("function", RANDOMISATIONS)
@pytest.mark.parametrize("base", [2, 3, 4, 6, 9, 12, 17])
def test_it_is_the_same_before_or_after_taking_a_block(function, base):
    sequence = gr.niederreiter(3, base)
    plain = gr.net(sequence, 2, block=1000)
    design = function(plain, rng=5)
    assert design == gr.net(function(sequence, rng=5), 2, block=1000)
    assert design.recipe == (*plain.recipe, f"{function.__name__}(rng=5)")
    assert (design.uniform, design.guarantees) == (True, plain.guarantees)
    assert np.array_equal(function(without_source(plain), rng=5).points, design.points)


@pytest.mark.parametrize("base", [2, 3])
def test_randomisations_compose_in_order(base):
    plain = gr.nested_net(gr.faure(2, base), [base, base**3])
    for functions in itertools.product(RANDOMISATIONS, repeat=3):
        design, bare = plain, without_source(plain)
        for seed, function in enumerate(functions):
            design, bare = function(design, rng=seed), function(bare, rng=seed)
        # Digits read back from floats may be off by one in the last place, past 32 bits.
        assert np.allclose(design.points, bare.points, 0, 2**-31)
        assert is_net(design.points.tolist(), 0, base)
        assert np.array_equal(gr.add_layer(design, base**4).points[: plain.runs], design.points)


CHAINS = [*([each] for each in RANDOMISATIONS), RANDOMISATIONS[::-1], RANDOMISATIONS[:2]]


@pytest.mark.parametrize(
    ("base", "functions"),
    [
        *itertools.product([2, 3], [*CHAINS, [gr.digital_shift, gr.scramble]]),
        *itertools.product([4, 6, 7, 9, 16], [[gr.scramble], [gr.linear_scramble, gr.scramble]]),
    ],
)
def test_compiled_code_gives_the_same_bits(base, functions, monkeypatch):
    sequence = gr.niederreiter(18 if base == 2 else 4, base)
    for function in functions:
        sequence = function(sequence, rng=1)
    last = sequence.capacity - 1100
    requests = [(300, 0), (5000, 4000), (1100, last), (2049, 12_345_678_901)]
    sizes = [base, base ** round(np.log(4096) / np.log(base))]

    def points(least):
        monkeypatch.setitem(LEAST_COMPILED, "randomised net", least)
        nested = gr.nested_net(sequence, sizes, block=12345)
        bare = functions[-1](without_source(nested), rng=2)
        blocks = (sequence.points(runs, start=at) for runs, at in requests)
        return np.vstack([nested.points, bare.points, *blocks])

    assert np.array_equal(points(0), points(2**60))


@pytest.mark.parametrize("function", [lambda x, rng: x, *RANDOMISATIONS])
@pytest.mark.parametrize(("base", "m"), [(2, 16), (3, 10), (17, 4)])
def test_the_number_of_threads_changes_nothing(base, m, function, monkeypatch):
    def points(count):
        monkeypatch.setattr(threads, "thread_count", lambda: count)
        return function(gr.net(gr.niederreiter(7, base), m), rng=1).points

    assert np.array_equal(points(1), points(3))


def test_scrambling_a_net_never_makes_its_plain_points():
    gr.scramble(gr.net(gr.sobol(8), 17), rng=1)
    tracemalloc.start()
    plain = gr.net(gr.sobol(8), 17)
    scrambled = gr.scramble(plain, rng=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.5 * scrambled.points.nbytes
    assert pickle.loads(pickle.dumps(gr.net(gr.sobol(8), 17))) == plain
    assert np.array_equal(plain.points, gr.sobol(8).points(2**17))
    assert not plain.points.flags.writeable


def test_a_subclass_with_slots_keeps_its_fields_and_its_deferred_points():
    @attrs.frozen(init=False, repr=False, eq=False, kw_only=True)
    class Tagged(gr.Net):
        tag: str

    tagged = amended(Tagged, gr.net(gr.sobol(2), 3), own={"tag": "mine"})
    again = amended(Tagged, tagged, recipe=())
    assert again.tag == "mine"
    assert np.array_equal(again.points, gr.sobol(2).points(8))


def test_a_large_net_is_a_net_and_keeps_its_margins():
    design = gr.scramble(gr.net(gr.sobol(2), 19), rng=1)
    assert gr.t_value(design.points, 2) == 0
    offsets = design.points * 2**32 % 1
    assert (offsets.min(), 1 - offsets.max()) == (2**32 * MARGIN,) * 2


@pytest.mark.parametrize("function", [lambda x, rng: x, *RANDOMISATIONS])
@pytest.mark.parametrize(("base", "m"), [(3, 6), (6, 4), (7, 3), (10, 3), (49, 2)])
def test_plain_floors_find_the_right_cells(function, base, m):
    points = function(gr.net(gr.faure(2, base), m), rng=1).points
    for levels in (base, base ** (m - 1), base**m):
        floors = np.floor(points[:, 1] * levels).astype(int)
        assert floors.tolist() == [cell(x, levels) for x in points[:, 1]]
        assert set(np.bincount(floors)) == {base**m // levels}


def test_a_shift_keeps_differences_and_a_linear_scramble_keeps_sums():
    plain = gr.net(gr.sobol(3), 4)
    before, shifted, linear, nested = (
        each.cells(2**40)
        for each in (plain, *(function(plain, rng=1) for function in RANDOMISATIONS[::-1]))
    )
    assert np.array_equal(shifted ^ shifted[0], before)
    assert not np.array_equal(linear ^ linear[0], before)
    assert not (linear[0] ^ linear[5] ^ linear[9] ^ linear[5 ^ 9]).any()
    assert (nested[0] ^ nested[5] ^ nested[9] ^ nested[5 ^ 9]).all()


def test_seeds_give_the_same_points_in_every_release():
    """Saved nets are checked against their sequence, so these numbers are part of the format."""
    last = [
        function(sequence, rng=1).points(1, start=10**6)[0, 1]
        for sequence in (gr.sobol(2), gr.faure(2, 12))
        for function in RANDOMISATIONS
    ]
    assert last == [
        0.7130640012365524,
        0.7186914733020977,
        0.5206526506813026,
        0.7097394644405981,
        0.8619342182771826,
        0.23945549261203058,
    ]


def test_words_are_splitmix64_before_its_last_step():
    found = keyed_hashes(np.array([1234567], np.uint64), np.arange(1, 4))
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert (found ^ (found >> np.uint64(31))).tolist() == published


@pytest.mark.parametrize("base", [3, 6, 7, 257, 258])
def test_digits_add_without_carries(base):
    digits = digits_in(base)
    left, right = np.random.default_rng(1).integers(digits.levels, size=(2, 50))
    expected = digits.pack((digits.unpack(left) + digits.unpack(right)) % base)
    assert np.array_equal(digits.add(left, right), expected)


def test_claims_on_other_grids_are_dropped():
    claims = [gr.NetProperty(0, 4), gr.Latin(), gr.Strength(2, 4), gr.Strength(2, 2)]
    finest = gr.Balanced(1, 4**16)
    design = gr.certify(gr.net(gr.faure(2, 4), 2), [*claims, finest, gr.Balanced(1, 4**17)])
    scrambled = gr.scramble(design, rng=1)
    assert (type(scrambled), scrambled.claims) == (gr.Net, (*claims[:3], finest))
    assert gr.verify(scrambled).ok


def test_a_slice_keeps_its_rows():
    part = gr.slice_net(gr.net(gr.sobol(2), 3), 2).slices[2]
    assert gr.scramble(part).rows.tolist() == [4, 5]


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (
            lambda: gr.scramble(np.zeros((2, 2))),
            "a design or a sequence, not ndarray. certify",
        ),
        (lambda: gr.digital_shift(gr.latin_hypercube(4, 2)), "not LatinHypercube. certify"),
        (lambda: gr.linear_scramble(gr.bose(2)), "linear_scramble takes a sequence or a net, not"),
        (
            lambda: gr.digital_shift(gr.coarsen(gr.net(gr.sobol(2), 2), 2, columns=[0])),
            "then coarsen",
        ),
        (lambda: gr.digital_shift(gr.sobol(2), rng=-1), "rng must be"),
        (
            lambda: gr.scramble(gr.certify(gr.latin_hypercube(4097, 1), gr.NetProperty(0, 4097))),
            "base 4,097 is past the limit",
        ),
    ],
)
def test_refusals(call, text):
    with refused(text):
        call()
