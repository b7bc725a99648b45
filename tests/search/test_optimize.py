import statistics

import numpy as np
import pytest

import graticule as gr
from graticule.core.draws import as_draws
from graticule.search.optimize import energies
from graticule.search.optimize.annealing import anneal
from graticule.search.optimize.criteria import CRITERIA, Objective
from graticule.search.optimize.moves import moves_for
from tests import oracles
from tests.search import plain

OWN_CLAIMS = [
    gr.Latin(),
    gr.Each(gr.Stratified(2, columns=[0]), [range(8), range(4, 12)]),
    gr.Each(gr.Stratified(2, columns=[1]), [range(4)]),
]


def own_design():
    cells = np.array(
        [[0, 6, 1, 7, 2, 8, 3, 9, 4, 10, 5, 11], [0, 6, 1, 7, 2, 8, 3, 9, 4, 5, 10, 11]]
    )
    return gr.certify((cells.T + 0.5) / 12, OWN_CLAIMS)


DESIGNS = {
    "plain": lambda: gr.latin_hypercube(15, 3, rng=1),
    "array-based": lambda: gr.refine(gr.bose(4, factors=3), rng=1),
    "sliced": lambda: gr.sliced_lhd([6] * 3, 3, rng=1),
    "two sizes": lambda: gr.sliced_lhd([6, 6, 8], 3, rng=1),
    "any sizes": lambda: gr.sliced_lhd([3, 5, 7, 11], 3, rng=1),
    "sliced array-based": lambda: gr.refine(gr.slice_by(gr.bose(4), 0), rng=1),
    "bi-directional": lambda: gr.bisliced_lhd(3, 2, 3, 3, rng=1),
    "nested": lambda: gr.nested_lhd([4, 8, 24], 3, rng=1),
    "net": lambda: gr.net(gr.faure(3), 3),
    "sequential": lambda: gr.sfflhd(3, 3, batches=7, rng=1),
    "own claims": own_design,
}


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("name", DESIGNS)
def test_every_family_improves_and_keeps_all_it_had(name, criterion):
    start, loss = DESIGNS[name](), plain.LOSSES[criterion]
    result = gr.optimize(start, criterion, budget=10_000, rng=1)
    assert type(result) is type(start)
    assert (result.guarantees, result.groups) == (start.guarantees, start.groups)
    assert (result.uniform, result.source) == (False, None)
    assert gr.verify(result).ok
    result._check_type()
    assert np.array_equal(np.sort(result.points, axis=0), np.sort(start.points, axis=0))
    assert loss(result.points) < 0.95 * loss(start.points)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_slices_are_weighed_as_well_as_the_whole(criterion):
    start, loss = gr.sliced_lhd([5, 7, 9], 3, rng=1), plain.LOSSES[criterion]

    def in_slices(weight):
        result = gr.optimize(start, criterion, slice_weight=weight, budget=30_000, rng=1)
        assert all(map(oracles.is_latin, [result.points, *(s.points for s in result.slices)]))
        return statistics.fmean(loss(part.points) for part in result.slices)

    assert in_slices(0.5) < 0.95 * in_slices(0)


def test_an_array_is_improved_by_relabelling_its_levels():
    start = gr.bose(7, factors=4)
    result = gr.optimize(start, budget=300_000, rng=1)
    assert oracles.is_orthogonal_array(result.symbols, 7, 2)
    assert not oracles.is_orthogonal_array(oracles.damaged(result.symbols), 7, 2)
    assert min(plain.distances(result.points)) > 1.1 * min(plain.distances(start.points))


@pytest.mark.parametrize("criterion", CRITERIA)
def test_a_mixed_design_keeps_its_levels(criterion):
    start = gr.coarsen(gr.refine(gr.bose(5, factors=4), rng=1), 5, columns=[0, 1])
    result = gr.optimize(start, criterion, budget=5000, rng=1)
    assert result != start
    assert result.levels == (5, 5, None, None)
    assert oracles.has_strength(result.points, 5, 2)
    assert oracles.is_latin(result.points[:, 2:])


def test_runs_that_coincide_are_pulled_apart():
    start = gr.certify([[0, 0], [0, 0], [1, 1], [1, 1]], gr.Balanced(1, 2))
    assert gr.min_distance(gr.optimize(start, budget=200, rng=1)) == 0.5


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("budget", [1, 40, 1000])
def test_a_good_design_is_never_made_worse(criterion, budget):
    good = gr.optimize(DESIGNS["sliced"](), criterion, slice_weight=0, budget=20_000, rng=1)
    again = gr.optimize(good, criterion, slice_weight=0.9, budget=budget, rng=2)
    assert plain.LOSSES[criterion](again.points) <= plain.LOSSES[criterion](good.points) + 1e-12


@pytest.mark.parametrize(("runs", "factors", "best"), [(10, 2, 10), (10, 3, 27), (20, 6, 285)])
def test_maximin_comes_close_to_the_best_known_designs(runs, factors, best):
    start = gr.center(gr.latin_hypercube(runs, factors, rng=1))
    cells = gr.optimize(start, rng=1).cells(runs)
    assert min(plain.distances(cells)) >= 0.98 * best**0.5


def test_second_order_correlation_is_lowered_on_request():
    result = gr.optimize(gr.latin_hypercube(30, 3, rng=1), "correlation", order=2, rng=1)
    assert plain.max_correlation(result.points, 2) < 0.05


def afresh(criterion, rows):
    """The sum that the energy of a criterion follows, up to a factor that the size fixes."""
    runs, factors = rows.shape
    if criterion == "correlation":
        return sum(r**8 for r in plain.correlations(rows, 1).values()) + (runs + 8.0) ** -16
    if criterion == "maxpro":
        return plain.maxpro(rows) ** factors * runs * (runs - 1) / 2 * 0.22313 ** (2 * factors)
    if criterion == "discrepancy":
        return plain.centred_discrepancy(rows) * runs**2 / 2 * (12 / 13) ** factors
    unit = factors / 6 * 16 ** (-2 / factors)
    return sum((unit / (d**2 + 1e-4 * unit)) ** 32 for d in plain.distances(rows))


@pytest.mark.parametrize("stored_runs", [2, 100])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_updated_sums_equal_sums_taken_afresh(monkeypatch, criterion, stored_runs):
    monkeypatch.setattr(energies, "STORED_RUNS", stored_runs)
    design = DESIGNS["sliced array-based"]()
    objective, moves = Objective(design, criterion, 1, 0.5), moves_for(design.points, design.claims)
    pairs, terms = objective.energies()
    for _ in anneal(moves, pairs, terms, 3000, as_draws(1)):
        expected = [afresh(criterion, moves.values.T[rows]) for rows in objective.sets]
        assert (pairs or terms).parts.sums == pytest.approx(expected, rel=1e-5, abs=0)


def test_a_seed_reproduces_and_progress_changes_nothing():
    start, calls = DESIGNS["plain"](), []
    watched = gr.optimize(start, budget=5000, progress=lambda *call: calls.append(call), rng=1)
    assert watched == gr.optimize(start, budget=5000, rng=1)
    assert watched != gr.optimize(start, budget=5000, rng=2)
    assert watched.recipe[-1] == "optimize(criterion='maximin', budget=5000, rng=1)"
    assert calls == sorted(calls)
    assert (calls[0], calls[-2], calls[-1]) == ((0, 5000), (4999, 5000), (5000, 5000))
    assert len(set(calls)) > 30


def test_an_exception_from_progress_ends_the_search():
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        gr.optimize(DESIGNS["plain"](), progress=interrupt)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"criterion": "best"}, "criterion must be one of 'maximin'"),
        ({"order": 2}, "order is for the criterion 'correlation'"),
        ({"slice_weight": 1}, "slice_weight must be from 0 up to"),
        ({"slice_weight": "half"}, "slice_weight must be"),
        ({"budget": 0}, "budget must be at least 1"),
        ({"budget": 2**64}, "past the limit"),
        ({"progress": True}, "progress must be None or a function"),
        ({"rng": "seed"}, "rng must be"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(gr.InvalidArgument, match=message):
        gr.optimize(DESIGNS["plain"](), **options)


def test_arrays_and_huge_designs_are_refused():
    with pytest.raises(gr.InvalidArgument, match="certify"):
        gr.optimize(np.eye(3))
    with pytest.raises(gr.TooLarge, match="100,000 runs of 2 factors"):
        gr.optimize(gr.latin_hypercube(100_000, 2))
    with pytest.raises(gr.TooLarge, match="1,001 factors"):
        gr.optimize(gr.latin_hypercube(2, 1001))
    with pytest.raises(gr.TooLarge, match="slice_weight=0"):
        gr.optimize(gr.sliced_lhd([2] * 100, 900), "correlation")
