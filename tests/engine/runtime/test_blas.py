import numpy  # noqa: F401 (it loads the library that is limited)
from threadpoolctl import threadpool_info, threadpool_limits

from engine.runtime.blas import one_blas_thread


def thread_counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_the_limit_lasts_until_the_last_of_overlapping_users_has_left():
    with threadpool_limits(2, user_api="blas"):
        before = thread_counts()
        first = one_blas_thread()
        first.__enter__()
        with one_blas_thread():
            first.__exit__(None, None, None)
            assert thread_counts() == {1}
        assert thread_counts() == before
