"""When a job is worth compiling."""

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
