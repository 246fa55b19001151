"""What a long analysis is given: threads, a stop flag, a memory and a way to report progress."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

from engine.runtime.cancel import StopFlag, check
from engine.runtime.machine import usable_cores

A = ParamSpec("A")
T = TypeVar("T")
Item = TypeVar("Item")
Memory = dict[Callable[..., Any], tuple[object, Any]]


@dataclass(frozen=True)
class Work:
    """Results never depend on any of this."""

    threads: int | None = None
    stop: StopFlag = field(default_factory=StopFlag)
    memory: Memory = field(default_factory=dict)
    """The last result of each `remembered` function."""
    report: Callable[[str, int, int], None] = lambda what, done, total: None

    def map(self, what: str, function: Callable[[Work, Item], T], items: Sequence[Item]) -> list[T]:
        """The function of each item, in order, computed on the threads."""
        count = min(usable_cores() if self.threads is None else self.threads, len(items))
        self.report(what, 0, len(items))
        if len(items) == 1:
            return [function(self, items[0])]
        if count <= 1:
            results, quiet = [], Work(1, self.stop)
            for item in items:
                check(self.stop)
                results.append(function(quiet, item))
                self.report(what, len(results), len(items))
            return results
        inner = Work(1)
        pool = ThreadPoolExecutor(count, "modtui-compute")
        try:
            futures = [pool.submit(function, inner, item) for item in items]
            for done, future in enumerate(futures):
                while not wait([future], 0.05).done:
                    check(self.stop)
                    self.report(what, done, len(items))
                check(self.stop)
                future.result()
            return [future.result() for future in futures]
        finally:
            inner.stop.set()
            pool.shutdown(wait=False, cancel_futures=True)


class Call(NamedTuple):
    """An analysis to be made. Equal calls give equal results."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __call__(self, work: Work) -> Any:
        """Make it."""
        return self.function(work, *self.arguments)


def remembered(function: Callable[Concatenate[Work, A], T]) -> Callable[Concatenate[Work, A], T]:
    """Keep a function's last result, so that a change redoes only the steps that it affects."""

    @functools.wraps(function)
    def recall(work: Work, /, *arguments: A.args, **named: A.kwargs) -> T:
        key = (arguments, named)
        if function not in work.memory or work.memory[function][0] != key:
            work.memory.pop(function, None)
            check(work.stop)
            work.memory[function] = (key, function(work, *arguments, **named))
        return work.memory[function][1]

    return recall
