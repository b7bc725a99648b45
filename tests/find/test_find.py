"""What `find` returns, and how it says that it cannot."""

import _thread
import itertools
import sys
import threading
import tracemalloc

import pytest

import graticule as gr
from graticule.search.find.obstacles import theorem_against
from graticule.search.find.sat_search import Searcher
from graticule.search.find.specification import specified
from tests import oracles
from tests.find import cases
from tests.refusals import refused

HARD = (24, 14, gr.Strength(2, [6, 4] + [2] * 12))


def is_coupled(points):
    at_each_level = (
        points[[oracles.cell(x, 3) == level for x in points[:, switch]], 3:]
        for switch, level in itertools.product(range(3), repeat=2)
    )
    latin = all(map(oracles.is_latin, [points[:, 3:], *at_each_level]))
    return latin and oracles.has_strength(points[:, :3], 3, 2)


ORACLES = [
    lambda x: oracles.has_strength(x, 2, 2),
    lambda x: oracles.has_strength(x, 3, 2),
    lambda x: oracles.has_strength(x, [5] + [2] * 8, 2),
    lambda x: oracles.is_net(x, 0, 2),
    lambda x: all(
        oracles.fills_evenly(x, [(a, 4), (b, 2)]) for a, b in itertools.permutations(range(6), 2)
    ),
    lambda x: all(oracles.is_latin(x[:size]) for size in range(2, 18)),
    is_coupled,
    lambda x: all(oracles.is_latin(x[:size]) for size in (4, 6, 9)),
]


@pytest.mark.parametrize(("name", "oracle"), list(zip(cases.EXIST, ORACLES, strict=True)))
def test_the_search_finds_designs_that_exist(name, oracle, search_only):
    runs, factors, claims = cases.EXIST[name]
    design = gr.find(runs, factors, claims, rng=1)
    assert (design.points.shape, design.claims) == ((runs, factors), tuple(claims))
    assert oracle(design.points)
    assert not oracle(design.points[[1, *range(1, runs)]])
    assert "from a search" in gr.explain(design)


@pytest.mark.parametrize("name", cases.DO_NOT_EXIST)
def test_the_search_refutes_designs_that_do_not(name, search_only):
    with refused("by a complete search, no design of", gr.Impossible):
        gr.find(*cases.DO_NOT_EXIST[name], rng=1)


def each(claim, labels):
    return gr.Each(claim, gr.Groups.from_labels("set", list(labels)))


LATIN, PAIRS = gr.Latin(), gr.Strength(2, 5)
DIALS = gr.Latin(columns=[0, 1])
TABLE = [
    each(LATIN, (run // unit % sides for run in range(120)))
    for unit, sides in [(5, 24), (60, 2), (20, 3), (5, 4)]
]
CONSTRUCTED = {
    "Latin": (1000, 50, [LATIN]),
    "array": (121, 12, [gr.Strength(2, 11)]),
    "mixed array": (72, 5, [gr.Strength(2, [2, 2, 3, 3, 6])]),
    "Latin on an array": (125, 6, [LATIN, gr.Strength(3, 5)]),
    "two arrays": (
        144,
        7,
        [gr.Strength(2, n, columns=c) for n, c in [(2, [0, 2]), (12, [4, 5, 6])]],
    ),
    "no two runs in a cell": (50, 3, [gr.Balanced(2, 1000)]),
    "counts within one": (1000, 8, [gr.Balanced(2, 7)]),
    "part of a factorial": (500, 2, [gr.Balanced(2, [30, 20])]),
    "strength 2+": (64, 50, [gr.Projections([4, 2])]),
    "strength 2+, pair by pair": (27, 6, cases.strength_two_plus(6, 3)),
    "strong array": (48, 23, [gr.Projections(shape) for shape in ([8], [4, 2], [2, 2, 2])]),
    "marginally coupled": (81, 15, cases.marginally_coupled(3, 3, 12)),
    "doubly coupled, levels last": (18, 4, [gr.Within(DIALS, 3, columns=[2, 3]), DIALS]),
    "net": (625, 5, [gr.NetProperty(0, 5)]),
    "nested net": (256, 4, [gr.Each(gr.NetProperty(0, 4), [range(n) for n in (16, 64, 256)])]),
    "scattered slices": (100, 4, [LATIN, each(LATIN, (run * run % 7 for run in range(100)))]),
    "each column sliced its own way": (
        1000,
        3,
        [
            LATIN,
            *(each(gr.Latin(columns=[c]), (r * r % (7 + c) for r in range(1000))) for c in (0, 1)),
        ],
    ),
    "layers at the end": (96, 3, [LATIN, gr.Each(LATIN, [range(84, 96), range(48, 96)])]),
    "table of slices": (120, 3, [LATIN, *TABLE]),
    "slices of strength 2": (75, 4, [LATIN, each(PAIRS, [0] * 25 + [1] * 50)]),
    "Latin slices of an array": (25, 4, [LATIN, PAIRS, each(LATIN, [*range(5)] * 5)]),
}


@pytest.mark.parametrize("name", CONSTRUCTED)
def test_the_constructions_are_matched_without_the_solver(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    runs, factors, claims = CONSTRUCTED[name]
    design = gr.find(runs, factors, claims, rng=1)
    assert gr.verify(design, claims).ok
    assert "from a construction" in gr.explain(design)


def test_a_family_that_does_not_fit_is_not_tried_in_hope():
    for seed in range(20):
        with refused("no construction", gr.NoKnownConstruction):
            gr.find(9, 1, cases.prefixes_latin([4, 6, 9]), budget=0, rng=seed)


def test_one_block_may_be_constructed_and_another_searched():
    claims = [gr.Strength(2, 3, columns=[0, 2, 3]), gr.Each(gr.Latin(columns=[1]), [range(4)])]
    claims += [gr.Each(gr.Latin(columns=[1]), [range(6), range(9)])]
    design = gr.find(9, 4, claims, rng=1)
    assert design.levels == (3, None, 3, 3)
    assert "columns 0, 2 and 3 from a construction" in gr.explain(design)
    assert "column 1 from a search" in gr.explain(design)


@pytest.mark.parametrize(
    ("request_", "reason"),
    [
        ((10, 2, gr.Strength(2, 2)), "10 runs cannot fall evenly into 4 cells"),
        ((1024, 1024, gr.Strength(2, 2)), "Rao's bound needs at least 1025"),
        ((27, 5, gr.Strength(3, 3)), "Bush's bound"),
        ((25, 7, gr.NetProperty(0, 5)), "Rao's bound"),
        ((1024, 4, gr.NetProperty(0, 2)), "its 4 runs in one cell of a column"),
        ((6**3, 4, gr.NetProperty(0, 6)), "Tarry's theorem"),
        ((6, 2, gr.NetProperty(0, 2)), "takes a power of the base"),
        ((5, 2, gr.FullFactorial(2)), "one run for each combination"),
        ((7, 2, gr.Within(gr.Latin(columns=[1]), 2, columns=[0])), "cannot fall evenly"),
    ],
)
def test_theorems_refute_without_a_search(request_, reason):
    with refused(reason, gr.Impossible):
        gr.find(*request_, budget=0)


def test_a_refutation_names_only_the_claims_that_conflict():
    claims = [gr.Each(gr.Latin(), [pair]) for pair in ([0, 1], [3, 4], [1, 2], [4, 5], [0, 2])]
    with pytest.raises(gr.Impossible, match="by a complete search") as refusal:
        gr.find(6, 1, [gr.Latin(), *claims], rng=1)
    assert str(refusal.value).count("Latin") == 3
    assert "; 'Latin'" not in str(refusal.value)


def test_an_impossible_claim_is_found_among_others_that_hide_it(monkeypatch):
    points = Searcher.points

    def slow_unless_alone(self, wanted, columns, allowance):
        return points(self, wanted, columns, allowance if len(wanted.claims) == 1 else 0)

    monkeypatch.setattr(Searcher, "points", slow_unless_alone)
    with refused("has the claim 'each of 3 sets", gr.Impossible):
        gr.find(4, 1, [gr.Latin(), gr.Each(gr.Latin(), [[0, 1], [1, 2], [0, 2]])], rng=1)


def test_levels_follow_the_claims_unless_they_are_given():
    assert isinstance(gr.find(8, 3, gr.Strength(2, 2)), gr.OrthogonalArray)
    assert isinstance(gr.find(8, 3, gr.NetProperty(1, 2)), gr.Net)
    assert gr.find(6, 2, [gr.Stratified([2, 3]), gr.Stratified([3, 2])]).levels == (None, None)
    assert gr.find(8, 3, gr.Strength(2, 2), levels=[None, 2, 6]).levels == (None, 2, 6)
    with refused("with these levels", gr.Impossible):
        gr.find(4, 1, gr.Latin(), levels=3)


def test_named_groups_give_their_type():
    layers = gr.Groups.prefixes("layer", [4, 6, 9])
    design = gr.find(9, 2, [gr.Latin(), gr.Each(gr.Latin(), layers)], rng=1)
    assert [layer.runs for layer in design.layers] == [4, 6, 9]
    assert not design.uniform


@pytest.mark.parametrize("name", ["OA(12, 11, 2, 2)", "Layers of 4, 6 and 9 runs"])
def test_the_seed_decides_the_design(name):
    first, again, other = (gr.find(*cases.EXIST[name], rng=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_searched_columns_are_not_copies_of_each_other():
    cells = gr.find(9, 6, cases.prefixes_latin([4, 6, 9]), rng=1).cells(9)
    assert len({tuple(column) for column in cells.T}) == 6


@pytest.mark.parametrize("budget", [0, 1, 300_000])
def test_a_budget_ends_the_search(budget):
    calls = []
    with refused(f"budget of {budget:,} neither found", gr.NoKnownConstruction):
        gr.find(*HARD, budget=budget, progress=lambda *call: calls.append(call), rng=1)
    assert calls == sorted(calls)
    assert calls[-1][0] == calls[-1][1] - 1


def test_an_interrupt_stops_the_solver():
    before = set(threading.enumerate())

    def interrupt(done, total):
        if set(threading.enumerate()) - before:
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        gr.find(*HARD, budget=10**8, progress=interrupt, rng=1)
    for thread in set(threading.enumerate()) - before:
        thread.join(5)
        assert not thread.is_alive()


def test_a_model_too_large_is_refused_before_memory_is_taken():
    claims = cases.prefixes_latin([400, 600, 900])
    tracemalloc.start()
    try:
        with refused("524,288 terms", gr.TooLarge):
            gr.find(900, 2, claims)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()
    with refused("too many grids to count", gr.TooLarge):
        gr.find(2**20, 100, gr.Strength(4, 2))


def test_a_search_without_the_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    with refused(".[find]", gr.MissingExtra):
        gr.find(*cases.EXIST["Layers of 4, 6 and 9 runs"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "runs must be at least 1"),
        ({"claims": ["Latin"]}, "each claim must be of type Claim"),
        ({"claims": gr.Latin(columns=[2])}, "names column 2"),
        ({"claims": gr.Each(gr.Latin(), [[4]])}, "names run 4"),
        ({"levels": [2]}, "levels must have 2 entries"),
        ({"groups": [[0, 1]]}, "each of groups must be of type Groups"),
        ({"budget": -1}, "budget must be"),
        ({"budget": None}, "budget must be"),
    ],
)
def test_bad_requests_are_refused_and_not_called_impossible(options, message):
    with refused(message) as refusal:
        gr.find(**{"runs": 4, "factors": 2, "claims": gr.Latin()} | options)
    assert not isinstance(refusal.value, gr.Impossible)


def test_a_newer_kind_of_claim_needs_nothing_new(search_only):
    design = gr.find(16, 4, gr.Projections([4, 2]), rng=1)
    pairs = itertools.permutations(range(4), 2)
    assert all(oracles.fills_evenly(design.points, [(a, 4), (b, 2)]) for a, b in pairs)
    with refused("by a complete search", gr.Impossible):
        gr.find(8, 4, gr.Projections([4, 2]), rng=1)


class AlsoInQuarters(gr.Strength):
    """It has one more grid than its inherited `cuts` say."""

    def grids(self, runs, factors):
        return [*super().grids(runs, factors), ((0, 4),)]


class UnequalSets(gr.Claim):
    def scopes(self, runs):
        yield gr.Scope(gr.Strength(1, 2), 2, gr.Groups.of("set", [[0, 1, 2], [3, 4]]))


def test_the_levels_for_a_users_claim_follow_its_grids():
    design = gr.find(8, 2, AlsoInQuarters(2, 2), rng=1)
    assert design.levels == (4, 2)
    assert oracles.fills_evenly(design.points, [(0, 4)])


def test_a_malformed_claim_is_not_called_impossible():
    with refused("each set in a scope"):
        gr.find(8, 2, UnequalSets())


def test_a_hard_block_does_not_hide_a_small_one_that_is_impossible():
    hard = gr.Strength(2, [6, 4] + [2] * 12, columns=range(14))
    triangle = gr.Each(gr.Latin(columns=[14]), [[0, 1], [1, 2], [0, 2]])
    with refused("has the claim 'each of 3 sets", gr.Impossible):
        gr.find(24, 15, [hard, triangle], budget=10**6, rng=1)


@pytest.mark.parametrize("base", [2, 3, 4])
def test_no_theorem_refutes_a_net_that_a_sequence_gives(base):
    """A (t, s)-sequence gives a (t, m, s + 1)-net, with each point's index as one more column."""
    for factors, digits in itertools.product(range(1, 8), range(1, 5)):
        t = gr.niederreiter(factors, base).t
        wanted = specified(base ** (t + digits), factors + 1, gr.NetProperty(t, base), None)
        assert not any(theorem_against(scope, wanted) for scope in wanted.scopes())
