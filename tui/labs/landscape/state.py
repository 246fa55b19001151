"""Landscape's plan, whose source can be switched and whose files are read in the background."""

import dataclasses
import os
from collections.abc import Callable
from functools import partial
from typing import Any

from engine.base.parameters import Source
from engine.base.settings import Settings
from engine.files.options import short_name
from engine.landscape.file_lists import with_options
from engine.landscape.model import LANDSCAPE, LandscapeSampling
from engine.landscape.params import LandscapeParams
from engine.landscape.reading_options import fold_reading_options, names_file
from engine.runtime.context import RunContext
from engine.sweeps.plan import Plan
from engine.sweeps.run_format import is_run
from engine.sweeps.settings import plan_from_settings
from tui.base.sent_files import sent_folder
from tui.labkit.controls import Option
from tui.labkit.sweep_state import SweepState

_FILE_PARAMETERS = ("couplings", "fields", "series")
_SOURCES = ("couplings", "series", "network")
_LASTING = ("dynamics", "beta", "order", "starts", "seed", "top", "networks")
"""The parameters that keep their values when the source changes."""


class LandscapeState(SweepState[LandscapeParams, LandscapeSampling, int]):
    """Giving one source closes the others, with all that belonged to them."""

    def enter(self, name: str, text: str) -> None:
        if name not in _FILE_PARAMETERS:
            super().enter(name, text)
        elif names_file({name: text}, name) and text.strip():
            self._read(name, text.strip(), partial(self.set, name))
        else:
            self.set(name, self.plan.declarations[name].convert(text))

    def set(self, name: str, value: Any) -> None:
        if name in _SOURCES and value != getattr(self.params, name):
            lasting = {key: getattr(self.plan.owner(key), key) for key in _LASTING}
            plan = plan_from_settings(Settings({**lasting, name: value}), LANDSCAPE, strict=False)
            self.adopt(plan.with_x(plan.x))
        else:
            super().set(name, value)

    def edit(self, plan: Plan) -> None:
        # The usual x axis follows the dynamics: graded units are swept against their gain.
        usual = plan.model.usual_x(plan.base)
        was_usual = self.plan.x == LANDSCAPE.usual_x(self.params)
        user_chose_x = plan.x != self.plan.x or plan.x in dict(plan.swept)
        if was_usual and not user_chose_x and plan.x != usual:
            plan = plan.with_x(usual)
        super().edit(plan)

    def load(self, settings: Settings) -> None:
        values = fold_reading_options(settings.values)
        for name in _FILE_PARAMETERS:
            if names_file(values, name):
                self._read(name, values[name], partial(self._load_with, settings, values, name))
                return
        super().load(dataclasses.replace(settings, values=values))

    def open(self, path: str, *, more: bool = False) -> None:
        """A table of numbers can be couplings or series, so the user is asked which."""
        if is_run(os.path.expanduser(path)):
            super().open(path)
            return
        if path.startswith(str(sent_folder())):
            self.enter("couplings", path)
            return
        options = [
            Option(
                "Couplings", "a network, with its signs", partial(self.enter, "couplings", path)
            ),
            Option("Series", "to fit a pairwise model to", partial(self.enter, "series", path)),
            Option("Network", "to store patterns in, as Recall does", partial(super().open, path)),
        ]
        if self.params.couplings != "none":
            fields = partial(self.enter, "fields", path)
            options.append(Option("Fields", "for the couplings that are open", fields))
        self.host.choose(f"Open {short_name(path)} as", options)

    def _use_network(self, network: Source) -> None:
        self.set("network", network)

    def _load_with(
        self, settings: Settings, values: dict[str, Any], name: str, source: Source
    ) -> None:
        self.load(dataclasses.replace(settings, values={**values, name: source}))

    def _read(self, name: str, file: str, then: Callable[[Source], None]) -> None:
        """The last landscape stays on the screen until ``then``."""

        def read(context: RunContext) -> Source:
            # These are slow to import, so that happens on the worker.
            from engine.landscape.reading import read_couplings, read_fields
            from engine.landscape.series_reading import read_series

            readers = {"couplings": read_couplings, "fields": read_fields, "series": read_series}
            return readers[name](context, file)

        def use(source: Source) -> None:
            then(source)
            self.host.notify(f"{short_name(file)}: {source.about}.")

        def retry(option: str, choice: str) -> None:
            self._read(name, with_options(file, {option: choice}), then)

        self.host.run_in_background(f"Reading {short_name(file)}", read, use, retry)
