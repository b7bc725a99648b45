"""`optimize` keeps a user's own kind of claim true, or drops it."""

import attrs
import pytest

import graticule as gr
from graticule.core.claims import GridClaim, Scope
from tests import oracles


@attrs.frozen
class FirstHalfLatin(gr.Claim):
    def scopes(self, runs):
        yield Scope(gr.Latin(), runs // 2, gr.Groups.of("half", [range(runs // 2)]))


@attrs.frozen
class Quadrants(GridClaim):
    """One grid, which it leaves out of its cuts. ``count`` is how many grids it says it has."""

    count: int

    def grids(self, runs, factors):
        yield ((0, 4), (1, 4))

    def grid_count(self, runs, factors):
        return self.count

    def random_grid(self, runs, factors, draws):
        return ((0, 4), (1, 4))

    def cuts(self, runs, factors):
        return iter(())


def test_a_claim_about_some_runs_is_kept():
    start = gr.certify(gr.nested_lhd([6, 12], 2, rng=1).points, [gr.Latin(), FirstHalfLatin()])
    better = gr.optimize(start, budget=2000, rng=1)
    assert gr.min_distance(better) > gr.min_distance(start)
    assert gr.verify(better, [*better.claims, FirstHalfLatin()]).ok
    assert len(better.claims) == 2
    assert oracles.is_latin(better.points[:6])


@pytest.mark.parametrize("count", [1, 5000])
def test_a_claim_that_misdescribes_its_grids_is_never_made_false(count):
    points = gr.latin_hypercube(16, 2, strength=2, rng=1).points
    start = gr.certify(points, [gr.Latin(), Quadrants(count)])
    better = gr.optimize(start, "correlation", budget=2000, rng=1)
    assert not oracles.fills_evenly(better.points, [(0, 4), (1, 4)])
    assert better.claims == (gr.Latin(),)


@pytest.mark.parametrize(
    "call",
    [
        lambda design, claim: gr.certify(design.points, [claim]),
        lambda design, claim: gr.find(design.runs, design.factors, [claim]),
        gr.restate,
    ],
)
def test_an_unhashable_claim_can_be_verified_but_not_kept(call):
    class Changeable(FirstHalfLatin):
        __hash__ = None

    design = gr.stack([gr.latin_hypercube(4, 2, rng=seed) for seed in (1, 2)])
    assert gr.verify(design, [Changeable()]).ok
    with pytest.raises(gr.InvalidArgument, match=r"only a hashable claim.*Changeable.*frozen"):
        call(design, Changeable())
