"""A compilation or a long search says so, once, and only on a terminal."""

import io
import sys
import time
from unittest import mock

import numba
import pytest

import graticule as gr
from graticule.cli import main
from graticule.runtime import notices
from graticule.runtime.compiled import compiled
from graticule.search import budgets


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def nothing_told(monkeypatch):
    monkeypatch.setattr(notices, "_told", set())


def search(**options):
    gr.optimize(gr.latin_hypercube(6, 2, rng=1), lambda x: x[0, 0], budget=50, rng=1, **options)


def uncached_kernel():
    scope = {"__name__": "graticule.toy"}
    exec("def one(): return 1", scope)
    return compiled(scope["one"])


def test_our_compilations_are_told_once_and_other_peoples_never(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    first, second = uncached_kernel(), uncached_kernel()
    assert first.dispatcher.signatures == []
    assert (numba.njit(lambda: 2)(), terminal.getvalue()) == (2, "")
    assert first() + second() == 2
    assert terminal.getvalue().count("graticule: compiling") == 1


@pytest.mark.parametrize(
    ("stream", "patience", "options", "told"),
    [
        (Terminal, -1, {}, 1),
        (Terminal, 3600, {}, 0),
        (Terminal, -1, {"progress": max}, 0),
        (io.StringIO, -1, {}, 0),
    ],
)
def test_a_long_search_that_nobody_follows_says_so(monkeypatch, stream, patience, options, told):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(budgets, "PATIENCE", patience)
    search(**options)
    assert sys.stderr.getvalue().count("still searching") == told


def test_a_search_is_not_blamed_for_the_time_that_compiling_took(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(notices, "_last_compiled", 0)
    monkeypatch.setattr(time, "monotonic", clock := mock.Mock(return_value=0))
    report = budgets.as_progress(None)
    clock.return_value = 10
    uncached_kernel()()
    report(1, 3)
    assert "still searching" not in terminal.getvalue()
    clock.return_value = 20
    report(2, 3)
    assert "still searching" in terminal.getvalue()


def test_quiet_silences_one_command(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(budgets, "PATIENCE", -1)
    command = ["build", "lhd", "--runs", "6", "--factors", "2", "--optimize", "--quiet"]
    assert main([*command, "-o", str(tmp_path / "design.csv")]) == 0
    assert terminal.getvalue() == ""
    search()
    assert "still searching" in terminal.getvalue()


def test_a_missing_stderr_is_no_error(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    notices.tell_once("anything")
    assert notices._told == set()
