"""Work is shared among as many threads as the user allows, and no result shows it."""

import os
import subprocess
import sys
import threading

import pytest

from graticule.runtime import threads
from graticule.runtime.threads import LEAST_SHARE, in_parallel

LARGE = 100 * LEAST_SHARE


@pytest.fixture
def three(monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: 3)


def test_a_large_job_uses_every_thread_and_keeps_its_order(three):
    together = threading.Barrier(3, timeout=30)

    def square(item):
        together.wait()
        return item**2

    before = threading.active_count()
    assert in_parallel(square, iter(range(9)), LARGE) == [item**2 for item in range(9)]
    assert threading.active_count() == before


def test_small_and_inner_jobs_stay_on_their_thread(three):
    def others(entries):
        used = in_parallel(lambda _: threading.get_ident(), range(50), entries)
        return set(used) - {threading.get_ident()}

    assert others(LEAST_SHARE) == set()
    assert in_parallel(others, [LARGE] * 3, LARGE) == [set()] * 3


def test_the_first_failure_is_raised_and_stops_the_rest(three):
    together, seen = threading.Barrier(3, timeout=30), []

    def fail(item):
        seen.append(item)
        together.wait()
        raise KeyError(item)

    with pytest.raises(KeyError, match="0"):
        in_parallel(fail, range(100), LARGE)
    assert sorted(seen) == [0, 1, 2]


def test_a_failure_in_making_the_items_is_raised(three):
    with pytest.raises(ZeroDivisionError):
        in_parallel(abs, (1 // item for item in [2, 1, 0]), LARGE)


def test_the_work_is_done_where_no_thread_can_start(three, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert in_parallel(abs, [-1, -2], LARGE) == [1, 2]


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="one core")
def test_each_usual_limit_is_obeyed():
    program = """
import os
from graticule.runtime.threads import thread_count as count
free = count()
for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
    for text, expected in [("1", 1), ("1,4", 1), ("many", free), ("0", free), ("9999", free)]:
        os.environ[name] = text
        assert count() == expected, (name, text)
    del os.environ[name]
import numba, threadpoolctl
with threadpoolctl.threadpool_limits(1):
    assert count() == 1
assert count() > 1
numba.set_num_threads(1)
assert count() == 1
numba.set_num_threads(2)
assert count() == 2
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
assert count() == 1
"""
    plain = {name: text for name, text in os.environ.items() if not name.endswith("_NUM_THREADS")}
    subprocess.run([sys.executable, "-c", program], env=plain, check=True)
