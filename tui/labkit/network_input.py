"""A lab that sweeps, and whose network may come from a file."""

import os
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace

from engine.base.parameters import Source
from engine.base.settings import Settings
from engine.files.options import join_name, require_files, short_name
from engine.inputs.choice import NetworkChoice
from engine.network.graph import Network
from engine.runtime.context import RunContext
from engine.sweeps.run_format import is_run
from tui.figures.lines import number
from tui.labkit.lab import Key, Option
from tui.labkit.sending import save_network_option, send_network
from tui.labkit.sweep_state import SweepLab


class NetworkLab(SweepLab):
    """Files are read in the background; the last network goes on until then."""

    opens = "A network, settings (.toml) or a stored run (a folder)."

    @abstractmethod
    def shown_network(self) -> Callable[[RunContext], Network]:
        """Builds the network of the run that is shown."""

    def enter(self, name: str, text: str) -> None:
        """A network that is none of the choices is a file."""
        choices = self.plan.declarations[name].choices
        if name == "network" and not set(text.strip().lower().split(",")) <= set(choices):
            self.open(text.strip())
        else:
            super().enter(name, text)

    def load(self, settings: Settings) -> None:
        """Settings may name a file."""
        file, take = settings.values.get("network"), super().load
        if not isinstance(file, str) or file.lower() in self.plan.declarations["network"].choices:
            return take(settings)
        return self._read(
            file,
            lambda source: take(replace(settings, values={**settings.values, "network": source})),
        )

    def open(self, path: str, *, more: bool = False) -> None:
        """A stored run, or a network."""
        if is_run(os.path.expanduser(path)):
            super().open(path, more=more)
        else:
            self._read(path, self.use_network)

    def use_network(self, source: Source) -> None:
        """Make a file's network the current one."""
        self.change(self.plan.with_values("network", (source,)))

    def facts(self) -> list[tuple[str, str]]:
        """The size of a file's network."""
        params = self.plan.base
        assert isinstance(params, NetworkChoice)
        return [(name, number(value, 3)) for name, value in params.file_columns().items()]

    def keys(self) -> list[Key]:
        """The network can go on to Modules."""

        def send() -> None:
            send_network(self.host, "modules", self.name, self.shown_network())

        return [*super().keys(), Key(">", "send the network to Modules", send)]

    def saves(self) -> list[Option]:
        """The sweep, and the network."""
        return [*super().saves(), save_network_option(self.host, self.name, self.shown_network())]

    def _read(self, file: str, then: Callable[[Source], None]) -> None:
        def read(context: RunContext) -> Source:
            from engine.inputs.source import load_network

            return load_network(context, file)

        def use(source: Source) -> None:
            then(source)
            self.host.notify(f"{short_name(file)}: {source.about}.")

        def retry(option: str, choice: str) -> None:
            self._read(join_name(file, {option: choice}), then)

        self.host.run_in_background(
            f"Reading {short_name(*require_files((file,)))}", read, use, retry
        )
