"""What a long analysis is given: threads, a stop flag, a memory and a way to report progress."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from engine.runtime.cancel import StopFlag, raise_if_cancelled
from engine.runtime.machine import usable_cores

A = ParamSpec("A")
T = TypeVar("T")
Item = TypeVar("Item")
LastResults = dict[Callable[..., Any], tuple[object, Any]]


@dataclass(frozen=True)
class RunContext:
    """Results never depend on any of this."""

    threads: int | None = None
    stop: StopFlag = field(default_factory=StopFlag)
    memory: LastResults = field(default_factory=dict)
    """The last result of each `cache_last_result` function."""
    report: Callable[[str, int, int], None] = lambda what, done, total: None

    def map(
        self,
        what: str,
        function: Callable[[RunContext, Item], T],
        items: Sequence[Item],
    ) -> list[T]:
        """The function of each item, in order, computed on the threads."""
        count = min(usable_cores() if self.threads is None else self.threads, len(items))
        self.report(what, 0, len(items))
        if len(items) == 1:
            return [function(self, items[0])]
        if count <= 1:
            results, quiet = [], RunContext(1, self.stop)
            for item in items:
                raise_if_cancelled(self.stop)
                results.append(function(quiet, item))
                self.report(what, len(results), len(items))
            return results
        inner = RunContext(1)
        pool = ThreadPoolExecutor(count, "modtui-compute")
        try:
            futures = [pool.submit(function, inner, item) for item in items]
            for done, future in enumerate(futures):
                while not wait([future], 0.05).done:
                    raise_if_cancelled(self.stop)
                    self.report(what, done, len(items))
                raise_if_cancelled(self.stop)
                future.result()
            return [future.result() for future in futures]
        finally:
            inner.stop.set()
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
    def recall(context: RunContext, /, *arguments: A.args, **named: A.kwargs) -> T:
        key = (arguments, named)
        if function not in context.memory or context.memory[function][0] != key:
            context.memory.pop(function, None)
            raise_if_cancelled(context.stop)
            context.memory[function] = (key, function(context, *arguments, **named))
        return context.memory[function][1]

    return recall
