"""The ledger is complete and current, and says of each check only what is so."""

import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import graticule as gr
from proofs import calls, ledger
from proofs.evidence import (
    cases_of,
    deep,
    deep_cases_of,
    every,
    evidence,
    kind_of,
    required_calls,
    simulation,
    skipped_without,
)
from proofs.sliced.laws import cell_law
from proofs.symbolic import Lemma
from tools.generated import README, read_block


def test_every_theorem_and_every_rule_has_a_check():
    rows = ledger.stratification_rows() | ledger.paper_rows("others") | ledger.NOT_STRATIFICATION
    assert sorted(rows - set(ledger.checks())) == []


def test_every_stratification_statement_has_a_property():
    lacking = sorted(ledger.stratification_rows() - ledger.rows_with("property"))
    assert lacking == [], "add a property, or list the row in ledger.NOT_STRATIFICATION"


def test_no_rule_is_excused():
    assert not ledger.NOT_STRATIFICATION & set(ledger.library_rules())


def test_every_row_has_a_statement():
    assert [row for row in ledger.checks() if not ledger.statement(row)] == []


def test_the_page_is_current():
    written = (ledger.FOLDER / "README.md").read_text(encoding="utf-8")
    assert written == ledger.page(), "run make ledger"
    assert read_block(README, "ledger") == ledger.counts(), "run make ledger"


def test_a_checks_kind_and_cases_come_from_the_test():
    @given(st.integers())
    def drawn(number): ...

    def symbolic():
        Lemma()

    @every(q=[2, 3, 4, 5, 8], t=range(2, 5), where=lambda q, t: q**t <= 64)
    def bounded(q, t): ...

    @pytest.mark.parametrize("runs", [2, 3])
    def enumerated(runs):
        cell_law(lambda draws: gr.latin_hypercube(runs, 1, rng=draws))

    @pytest.mark.parametrize(("runs", "factors"), [(2, 3), (4, 5), deep(60, 7)])
    def fixed(runs, factors): ...

    @simulation(4000)
    def sampled(replications): ...

    tests = drawn, symbolic, bounded, enumerated, fixed, sampled
    assert [(kind_of(test), cases_of(test)) for test in tests] == [
        ("property", ""),
        ("lemma", ""),
        ("exhaustive", "(q, t) = (2, 2 to 4), (3, 2), (3, 3), (4, 2), (4, 3), (5, 2), (8, 2)"),
        ("exhaustive", "every outcome of the draws; runs = 2, 3"),
        ("examples", "(runs, factors) = (2, 3), (4, 5)"),
        ("simulated", "4,000 replications"),
    ]
    assert (deep_cases_of(fixed), deep_cases_of(enumerated)) == ("(runs, factors) = (60, 7)", "")
    assert required_calls(evidence("row", function="net, stack")(symbolic)) == {
        "net",
        "stack",
        calls.PROVER,
    }


def test_every_runs_each_case_and_names_the_one_that_fails():
    seen = []

    @every(a=range(3), b="xy")
    def check(a, b):
        seen.append(f"{a}{b}")
        assert (a, b) != (2, "y")

    with pytest.raises(AssertionError, match="'a': 2, 'b': 'y'"):
        check()
    assert seen == ["0x", "0y", "1x", "1y", "2x", "2y"]


def test_a_check_that_may_be_skipped_says_what_it_needs():
    def optional(outside_data):
        pytest.importorskip("oapackage")

    assert skipped_without(optional) == "oapackage and outside data"
    assert "one core" in skipped_without(pytest.mark.skipif(True, reason="one core")(optional))
    assert skipped_without(test_the_page_is_current) == ""


def test_a_function_that_is_named_must_be_called():
    def refine():
        """Not the library's."""

    with calls.requiring({"full_factorial", "refine"}):
        gr.refine(gr.full_factorial(2, 2))
        assert sys.getprofile() is None
    with pytest.raises(AssertionError, match="never calls refine"), calls.requiring({"refine"}):
        refine()


def test_a_shared_distribution_counts_as_a_call_only_of_what_made_it():
    def distribution(runs):
        return cell_law(lambda draws: gr.latin_hypercube(runs, 1, rng=draws))

    shared = calls.enumerated_once("latin_hypercube")(distribution)
    first = shared(2)
    with calls.requiring({"latin_hypercube"}):
        assert shared(2) is first
    with pytest.raises(AssertionError, match="never calls sobol"):
        calls.enumerated_once("sobol")(distribution)(2)
