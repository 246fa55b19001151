"""Compiles the other labs' kernels while the user is only looking."""

from collections.abc import Generator

from engine.runtime.cancel import StopFlag
from engine.runtime.limits import usable_cores
from tui.app.session import Session

_IDLE_SECONDS = 2.0


class IdleCompiling:
    """Starts once, when the lab in front has had nothing to compute for a moment."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._idle_seconds = 0.0

    def tick(self, seconds: float) -> None:
        """Let time pass."""
        session = self._session
        if session.prepares_other_labs:
            return
        self._idle_seconds += seconds
        if session.lab.computing or session.background_tasks:
            self._idle_seconds = 0
        if self._idle_seconds >= _IDLE_SECONDS:
            session.prepares_other_labs = True
            # A runner's thread has a low priority, which the compiling processes inherit.
            session.runner().start(self._compile)

    def _compile(self, stop: StopFlag) -> Generator[None, None, None]:
        from engine.api.compiling import all_compile_jobs
        from engine.kernels.ahead import start_compiling

        cores = self._session.threads or usable_cores()
        # One core stays free for whatever the user does next.
        start_compiling(all_compile_jobs(), processes=max(cores - 1, 1))
        yield
