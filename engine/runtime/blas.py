"""Holds BLAS to one thread during a computation.

The command line does that through the environment, but a script has loaded BLAS before it calls
the engine. Threads change the order of a product's sums, and with it the result. On small
matrices they also spend far longer waiting for each other than computing.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import threadpool_limits

_lock = threading.Lock()
_limits = ExitStack()
_users = 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit every BLAS library that is loaded. numpy and scipy may each have their own.

    The limit holds for the whole process, so it is lifted only when its last user has left.
    """
    global _users
    with _lock:
        _limits.enter_context(threadpool_limits(1, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limits.close()
