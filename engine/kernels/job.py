"""How a lab declares its kernels. `--help` imports this, so it needs next to nothing."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class CompileJob:
    """Some kernels that one process compiles together.

    Jobs that run side by side should share no kernel, or each will compile it.

    Attributes:
        label: What the kernels do, as a noun for the user: "the batch kernel".
        run: A function at the top level of a module, which calls the kernels on tiny inputs of
            the usual types. It imports them itself, so that declaring a job needs no numba.
        seconds: Roughly how long it takes. Long jobs start first, and count more as progress.
    """

    label: str
    run: Callable[[], object]
    seconds: float
