"""What a long analysis is given: threads, a stop flag, a cache and a way to report progress."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from engine.runtime.cancel import StopFlag, raise_if_cancelled
from engine.runtime.limits import usable_cores
from engine.runtime.memory import fitting_threads, handing_over_memory

A = ParamSpec("A")
T = TypeVar("T")
Item = TypeVar("Item")
LastResults = dict[Callable[..., Any], tuple[object, Any]]
"""For each function, the arguments of its last call and the result."""

_POLL_SECONDS = 0.05


def _report_nothing(what: str, done: int, total: int) -> None:
    pass


@dataclass(frozen=True)
class RunContext:
    """Threads, stop flag and progress callback of one analysis. They never affect its result."""

    threads: int | None = None
    """None uses all the allotted cores."""
    stop: StopFlag = field(default_factory=StopFlag)
    memory: LastResults = field(default_factory=dict)
    """The last result of each `cache_last_result` function."""
    report: Callable[[str, int, int], None] = _report_nothing
    """Is told what is being counted, how many are done, and how many there are in all."""

    def map(
        self,
        what: str,
        function: Callable[[RunContext, Item], T],
        items: Sequence[Item],
    ) -> list[T]:
        """Call ``function(context, item)`` for each item, on the threads, keeping the order.

        `what` names the items in progress reports, such as "subjects". A function that takes
        much memory reserves it itself, so that fewer items run at once when memory is short.
        """
        self.report(what, 0, len(items))
        if len(items) == 1:
            # A single item may use all the threads, and report its own progress.
            return [function(self, items[0])]
        threads = self.threads
        if threads is None:
            threads = usable_cores()
        threads = min(threads, len(items))
        if threads > 1:
            threads = fitting_threads(threads)
        if threads <= 1:
            return self._map_in_turn(what, function, items)
        with handing_over_memory():
            return self._map_on_threads(what, function, items, threads)

    def _map_in_turn(
        self, what: str, function: Callable[[RunContext, Item], T], items: Sequence[Item]
    ) -> list[T]:
        item_context = RunContext(threads=1, stop=self.stop)
        results = []
        for item in items:
            raise_if_cancelled(self.stop)
            results.append(function(item_context, item))
            self.report(what, len(results), len(items))
        return results

    def _map_on_threads(
        self,
        what: str,
        function: Callable[[RunContext, Item], T],
        items: Sequence[Item],
        threads: int,
    ) -> list[T]:
        # The items get a flag of their own, so that one failure can stop all the others
        # without looking like a cancellation to the caller.
        item_context = RunContext(threads=1)
        pool = ThreadPoolExecutor(threads, thread_name_prefix="modtui-compute")
        try:
            futures = [pool.submit(function, item_context, item) for item in items]
            results: list[T] = []
            for future in futures:
                while not wait([future], timeout=_POLL_SECONDS).done:
                    raise_if_cancelled(self.stop)
                    self.report(what, len(results), len(items))
                raise_if_cancelled(self.stop)
                results.append(future.result())
            return results
        finally:
            item_context.stop.set()
            pool.shutdown(wait=False, cancel_futures=True)


@dataclass(frozen=True)
class Task(Generic[T]):
    """An analysis with its arguments, to be run later. Equal tasks give equal results.

    Make one with `task`, which has mypy check the arguments.
    """

    function: Callable[..., T]
    arguments: tuple[Any, ...]

    def __call__(self, context: RunContext) -> T:
        return self.function(context, *self.arguments)


def task(
    function: Callable[Concatenate[RunContext, A], T], *arguments: A.args, **named: A.kwargs
) -> Task[T]:
    """The task of calling ``function(context, *arguments)``."""
    assert not named, "tasks are compared by their positional arguments"
    return Task(function, arguments)


def cache_last_result(
    function: Callable[Concatenate[RunContext, A], T],
) -> Callable[Concatenate[RunContext, A], T]:
    """Keep a function's last result, so that a change redoes only the steps that it affects."""

    @functools.wraps(function)
    def cached(context: RunContext, /, *arguments: A.args, **named: A.kwargs) -> T:
        call = (arguments, named)
        if function in context.memory and context.memory[function][0] == call:
            return context.memory[function][1]
        # Drop the old result first, so that two large ones are never in memory together.
        context.memory.pop(function, None)
        raise_if_cancelled(context.stop)
        result = function(context, *arguments, **named)
        context.memory[function] = (call, result)
        return result

    return cached
