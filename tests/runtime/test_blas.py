"""A turn at limiting BLAS holds up neither a forked process nor a study with a time limit."""

import multiprocessing
import os
import threading

import pytest
from sklearn.linear_model import LinearRegression

import graticule as gr
from graticule.runtime.blas import one_blas_thread
from tests.blas import in_a_thread, two_blas_threads


def take_a_turn():
    with one_blas_thread():
        pass


@pytest.mark.skipif(os.name != "posix", reason="this test forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@two_blas_threads()
def test_a_process_forked_during_another_threads_turn_does_not_wait_for_it():
    inside, forked = threading.Event(), threading.Event()

    def hold():
        with one_blas_thread():
            inside.set()
            forked.wait(30)

    holder = in_a_thread(hold)
    assert inside.wait(30)
    child = multiprocessing.get_context("fork").Process(target=take_a_turn)
    child.start()
    forked.set()
    holder.join()
    child.join(30)
    child.kill()
    assert child.exitcode == 0


@two_blas_threads()
def test_an_emulator_of_the_users_own_holds_up_no_other_thread():
    held_up = []

    class Waiting(LinearRegression):
        def fit(self, features, responses):
            if not held_up:
                other = in_a_thread(take_a_turn)
                other.join(30)
                held_up.append(other.is_alive())
            return super().fit(features, responses)

    design = gr.latin_hypercube(12, 2, rng=1)
    gr.analyze(design, design.points.sum(axis=1), emulator=Waiting())
    assert held_up == [False]
