"""`nolh` leaves the process as it found it, and refuses a search that would not end."""

import threading

import pytest
import scipy.optimize

import graticule as gr
from tests.blas import blas_threads, in_a_thread, two_blas_threads
from tests.refusals import refused


@two_blas_threads()
def test_overlapping_searches_restore_the_blas_threads():
    first_in, second_in, first_out = (threading.Event() for _ in range(3))
    designs = []

    def search(arrived, awaited):
        def progress(done, total):
            if 0 < done < total:
                arrived.set()
                assert awaited.wait(60)

        designs.append(gr.nolh(8, 2, order=1, threshold=1, budget=20, progress=progress, rng=1))

    first = in_a_thread(search, first_in, second_in)
    assert first_in.wait(60)
    second = in_a_thread(search, second_in, first_out)
    first.join()
    first_out.set()
    second.join()
    assert blas_threads() == {2}
    assert designs[0] == designs[1]


@two_blas_threads()
def test_each_step_has_one_blas_thread(monkeypatch):
    seen, minimize = set(), scipy.optimize.minimize

    def watched(*arguments, **options):
        seen.update(blas_threads())
        return minimize(*arguments, **options)

    monkeypatch.setattr(scipy.optimize, "minimize", watched)
    gr.nolh(8, 2, order=1, threshold=1, budget=20, rng=1)
    assert (seen, blas_threads()) == ({1}, {2})


class Started(Exception):
    pass


def stop(done, total):
    raise Started


@pytest.mark.parametrize(("factors", "order"), [(37, 2), (50, 2), (400, "quadratic"), (900, 1)])
def test_trying_size_after_size_of_a_huge_model_is_refused_at_once(factors, order):
    with refused("Give runs, such as", gr.TooLarge):
        gr.nolh(None, factors, order=order, progress=stop)


@pytest.mark.parametrize(
    ("runs", "factors", "budget"), [(None, 36, None), (None, 50, 10), (2117, 50, None)]
)
def test_what_the_refusal_offers_is_accepted(runs, factors, budget):
    with pytest.raises(Started):
        gr.nolh(runs, factors, budget=budget, progress=stop)
