"""Give BLAS two threads for one test, and see how many it has."""

import threading
from contextlib import contextmanager

import pytest
from threadpoolctl import threadpool_info, threadpool_limits


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def in_a_thread(function, *arguments):
    thread = threading.Thread(target=function, args=arguments)
    thread.start()
    return thread


@contextmanager
def two_blas_threads():
    # Set from a thread that ends, since threadpoolctl lets only one live thread change them.
    (before,) = blas_threads()
    in_a_thread(threadpool_limits, 2, "blas").join()
    if blas_threads() != {2}:
        pytest.skip("this BLAS cannot be given two threads")
    try:
        yield
    finally:
        in_a_thread(threadpool_limits, before, "blas").join()
