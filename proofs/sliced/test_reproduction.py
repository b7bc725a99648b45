"""A quick part of the papers' tables. ``python -m proofs.reproduce sliced`` makes them all."""

import pytest

from proofs.reproduce import xu, zhou
from proofs.sliced.agreement import TOLERANCE, Entry, markdown, summary


def disagreeing(entries):
    return [entry for entry in entries if entry.gap > TOLERANCE]


def test_zhou_tables_for_five_runs_a_slice():
    schemes = [name for name in zhou.SCHEMES if name != "SS"]
    found = list(zhou.entries([3, 7, 11], schemes, replications=10_000))
    assert len(found) == 15 * 8
    assert disagreeing(found) == []


def test_zhou_sobol_column():
    assert max(entry.gap for entry in zhou.entries([6], ["SS"], replications=2000)) < TOLERANCE


def test_xu_tables():
    found = list(xu.entries(replications=10_000))
    assert len(found) == 32
    assert disagreeing(found) == []


def test_the_models_as_xu_et_al_state_them_do_not_give_their_tables():
    assert len(disagreeing(xu.entries(xu.AS_STATED, replications=1000))) == 16


def test_a_gap_allows_for_rounding_and_is_marked():
    near, far = (Entry("Table 1: f", "mean", "LH", "0.010", ours) for ours in (0.0109, 0.0112))
    assert (near.gap, far.gap) == pytest.approx((0.04, 0.07))
    assert markdown([near, far]).endswith("| mean | 0.010 / 0.0109 | 0.010 / 0.0112* |")
    assert summary("All", [near, far]).startswith("All: 1 of 2 within 5% plus rounding")
