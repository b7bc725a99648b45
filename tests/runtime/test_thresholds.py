"""When a job is worth compiling."""

from contextlib import nullcontext

import pytest

import graticule as gr
from graticule.runtime import compiled
from graticule.runtime.compiled import LEAST_COMPILED, worth_compiling


def test_small_nets_are_compiled_after_many_of_them_or_one_large_one(monkeypatch):
    job = "randomised net"
    least = LEAST_COMPILED[job]
    monkeypatch.setitem(compiled._so_far, job, 0)
    assert [worth_compiling(job, least // 2) for _ in range(70)] == [False] * 63 + [True] * 7
    monkeypatch.setitem(compiled._so_far, job, 0)
    assert [worth_compiling(job, n) for n in (least, least // 2, 10)] == [True, True, False]


def test_the_shuffle_never_depends_on_earlier_jobs():
    least = LEAST_COMPILED["shuffle"]
    assert worth_compiling("shuffle", least)
    assert not any(worth_compiling("shuffle", least - 1) for _ in range(100))


@pytest.mark.parametrize(
    ("call", "loads"),
    [
        (lambda: gr.latin_hypercube(500_000, 1), False),
        (lambda: gr.latin_hypercube(550_000, 1), True),
        (lambda: gr.latin_hypercube(10_201, 50, strength=2), False),
        (lambda: [gr.latin_hypercube(10_201, 50, strength=2) for _ in range(20)], True),
        (lambda: gr.sliced_lhd([100, 200, 301], 10), False),
        (lambda: gr.sliced_lhd([400, 500, 301], 10), True),
        (lambda: gr.bisliced_lhd(100, 6, 6, 10), True),
        (lambda: gr.scramble(gr.net(gr.sobol(15), 14)), False),
        (lambda: gr.scramble(gr.net(gr.sobol(16), 14)), True),
        (lambda: gr.scramble(gr.net(gr.faure(4, 16), 4)), True),
        (lambda: gr.scramble(gr.net(gr.faure(4, 17), 4)), False),
        (lambda: gr.inspect(gr.bush(11, 3).symbols).strength, True),
        (lambda: gr.verify(gr.bush(11, 3)), False),
        (lambda: gr.optimize(gr.latin_hypercube(5, 2)), True),
    ],
)
def test_numba_is_loaded_when_the_manual_says(call, loads, monkeypatch):
    class Loaded(BaseException):
        pass

    def load(_):
        raise Loaded

    monkeypatch.setattr(compiled.Kernel, "dispatcher", property(load))
    monkeypatch.setattr(compiled, "_so_far", dict.fromkeys(compiled._so_far, 0))
    monkeypatch.setattr(compiled, "_LEAST_ONCE_LOADED", {})  # As before numba is loaded.
    with pytest.raises(Loaded) if loads else nullcontext():
        call()
