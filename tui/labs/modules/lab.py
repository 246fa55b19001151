"""The Modules tab."""

from functools import partial
from typing import Any

from engine.analysis.measures import DegreeProfile
from engine.base.errors import InputError
from engine.base.settings import Preset
from engine.files.options import AnyOptions, NetworkOptions, SeriesOptions
from engine.modules.analyses import Group
from engine.modules.params import ModulesParams
from engine.network.graph import without_isolated
from tui.labkit.file_state import FileLab
from tui.labkit.lab import Key, Option, View
from tui.labkit.sending import save_option, send_network
from tui.labs.modules.exports import network_graphml, nodes_csv
from tui.labs.modules.focus import Focus
from tui.labs.modules.sources import analysis
from tui.labs.modules.views import VIEWS, module_count

_OF_SERIES = {
    "method",
    "scale",
    "tr",
    *SeriesOptions.declarations().keys() - NetworkOptions.declarations().keys(),
}
_OF_NETWORKS = {
    "binary",
    "layout",
    "direction",
    "columns",
    "weight",
    "keep",
    "negative",
    "attribute",
}
_WALK = {"up": (0, -1), "down": (0, 1), "left": (1, 0), "right": (-1, 0), "enter": (-1, 0)}


class ModulesLab(FileLab):
    """The chosen level and module are parameters, so the command can show the same."""

    name = "modules"
    about = (
        "Louvain's method joins nodes into modules, and those into larger ones, for as long as "
        "the modularity Q rises. Each pass is a level of a hierarchy. A node's role follows from "
        "how evenly its links spread over modules (P), and from its degree within its own (z).\n"
        "o opens a network, or regional time series, which become a network of their strongest "
        "correlations. A folder or a pattern opens several subjects, and compares them. Select "
        "the tree with Tab to walk it with the arrows.\n"
        "From Meunier, Lambiotte, Fornito, Ersche and Bullmore, Hierarchical modularity in human "
        "brain functional networks."
    )
    views = VIEWS
    presets = (
        Preset("scans", "five synthetic subjects", {"files": ()}),
        Preset(
            "benchmark",
            "a synthetic network of three levels",
            {"files": (), "example": "benchmark"},
        ),
        Preset("fine", "what is open, at resolution 2", {"resolution": 2}),
        Preset("coarse", "what is open, at resolution 0.5", {"resolution": 0.5}),
        Preset("binary", "what is open, without weights or direction", {"binary": True}),
        Preset("pearson", "series, linked by plain correlation", {"method": "pearson"}),
    )
    opens = "A network or regional series; a folder or a pattern such as *.1D opens several."
    live_share = 0.38
    always = ("group",)
    params_type = ModulesParams
    first_fields = (
        "level",
        "module",
        "subject",
        "resolution",
        "edges",
        "threshold",
        "method",
        "scale",
    )
    lasting = ("seed", "resolution", "repeats", "method", "scale", "tr", "samples", "full_n")
    analysis = staticmethod(analysis)
    _last: Focus | None = None

    @staticmethod
    def present(kind: str, result: Any, params: ModulesParams) -> object:
        """The group, with what is looked at."""
        return Focus.of(result, params) if kind == "group" else result

    @property
    def focus(self) -> Focus | None:
        """What is looked at, once it has been computed."""
        source = self.source("group")
        self._last = source if isinstance(source, Focus) else self._last
        return source if isinstance(source, Focus) else None

    def relevant(self, name: str) -> bool:
        """The form stays as it was while something is computed."""
        files, params, focus = self.state.files, self.state.params, self.focus or self._last
        if name in params.changed():
            return True
        series = focus is None or focus.one.subject.series is not None
        if name in (_OF_NETWORKS if series else _OF_SERIES):
            return False
        if name in ("edges", "threshold"):
            return series or bool(focus and focus.one.network.weights is not None)
        if name in ("subject", "full_n"):
            return len(files) > 1 or (not files and params.example == "scans")
        if name == "use":
            return bool(focus and focus.one.known_nmi)
        return (
            bool(files)
            if name in (*AnyOptions.declarations(), "series")
            else name != "example" or not files
        )

    def understood(self, result: Group) -> str:
        """The first subject's network, and where to read more."""
        subject, count = result.per_subject[0].subject, len(result.per_subject)
        name = subject.name if count == 1 else f"{count} files"
        return f"{name}: {'; '.join((subject.reading.summary, *subject.reading.notes))}"

    def set(self, name: str, value: Any) -> None:
        """Edges and threshold take each other's place, and a level keeps the module in view."""
        focus = self.focus
        if name == "subject" and focus:
            focus.group.pick(value)
        if name == "level" and focus:
            self._go(focus.one.hierarchy.index(value), None)
        elif name in ("edges", "threshold"):
            self.change(**{"edges": 0, "threshold": 0, name: value})
        else:
            super().set(name, value)

    def nudge(self, name: str, direction: int) -> None:
        """From the value that is in use, where that is automatic."""
        focus = self.focus or self._last
        if name in ("level", "module", "subject"):
            self._move(
                *{"level": (direction, 0), "module": (0, direction)}.get(name, (0, 0)),
                direction * (name == "subject"),
            )
        elif name == "edges" and focus:
            edges = self.state.params.edges or focus.one.network.edges
            self.set(name, max(1, round(edges * 1.15**direction) + direction))
        elif name == "threshold" and focus and not self.state.params.threshold:
            self.set(name, float(f"{focus.one.subject.threshold or 0.5:.2g}"))
        else:
            super().nudge(name, direction)

    def walk(self, view: View, key: str) -> bool:
        """In the tree, up and down go along a level, and left and right between levels."""
        if view.key == "tree" and key in _WALK:
            self._move(*_WALK[key])
        return view.key == "tree" and key in _WALK

    def click(self, view: View, value: float) -> None:
        """Go to the row that was clicked."""
        row = int(value)
        if not (focus := self.focus):
            return
        if view.key == "tree" and row < focus.rows:
            self._go(*focus.at_row(row))
        elif view.key == "levels":
            self._go(max(len(focus.one.tree.levels) - 1 - row, 0), None)
        elif view.key in ("table", "subjects"):
            self.set("module" if view.key == "table" else "subject", row + 1)

    def status(self) -> list[str]:
        """Q, and what was understood of the network."""
        if not (focus := self.focus):
            return []
        reading = focus.one.subject.reading
        modules = module_count(focus.here)
        return [
            f"Q {focus.one.hierarchy.q[focus.level]:.4f}",
            modules,
            reading.summary,
            *reading.notes,
        ]

    def facts(self) -> list[tuple[str, str]]:
        """The size of the network, and the threshold that its edges came to."""
        if not (focus := self.focus):
            return []
        network, threshold = focus.one.network, focus.one.subject.threshold
        facts = [("nodes", f"{network.nodes:,}"), ("edges", f"{network.edges:,}")]
        return facts + ([] if threshold is None else [("least kept", f"{threshold:.3g}")])

    def keys(self) -> list[Key]:
        """Keys for the hierarchy."""
        return [
            Key(", .", "previous, next module", partial(self._move, 0), "module"),
            Key("- +", "a finer, a coarser level", lambda up: self._move(up, 0), "level"),
            Key("n", "next subject", partial(self._move, 0, 0, 1)),
            Key("b", "go to the most representative subject", self._go_to_best),
            Key(
                ">",
                "send the linked nodes, with this level's modules, to Recall",
                partial(self._send, "recall"),
                "to Recall",
            ),
            Key("<", "send it to Spikes", partial(self._send, "spikes")),
            *super().keys(),
        ]

    def saves(self) -> list[Option]:
        """The nodes and the network; with measures, if those have been computed."""
        if not (focus := self.focus):
            return []
        one, level, profile = (
            focus.one,
            focus.level + 1,
            self.analyses.outcome(self.call("measures")),
        )
        measures = [profile.measures] if isinstance(profile, DegreeProfile) else []
        return [
            save_option(
                self.host, "Nodes", "as CSV, with modules and roles", "nodes.csv",
                lambda _path, _work: nodes_csv([one], level, measures),
            ),
            save_option(
                self.host, "Network", "as GraphML, with the same", "network.graphml",
                lambda _path, context:
                    network_graphml(one, level, (*measures, None)[0], context.stop),
            ),
        ]  # fmt: skip

    def _ready(self) -> Focus:
        if not (focus := self.focus):
            raise InputError("the modules are not there yet")
        return focus

    def _move(self, levels: int, modules: int, subjects: int = 0) -> None:
        focus = self._ready()
        if subjects:
            self.change(subject=(focus.subject + subjects) % len(focus.group.per_subject) + 1)
        elif levels:
            self._go(min(max(focus.level + levels, 0), len(focus.one.tree.levels) - 1), None)
        else:
            self._go(focus.level, (focus.module + modules) % len(focus.here.sizes))

    def _go(self, level: int, module: int | None) -> None:
        focus = self._ready()
        module = focus.across(level) if module is None else module
        self.scroll.pop("nodes", None)
        self.change(level=(level + 1) % len(focus.one.tree.levels), module=module + 1)

    def _go_to_best(self) -> None:
        group = self._ready().group
        if not group.similarity:
            raise InputError(group.problem)
        self.change(subject=group.similarity.representative + 1)
        self.host.notify(f"{self._ready().one.subject.name} is most like the others.")

    def _send(self, lab: str) -> None:
        focus = self._ready()
        network = focus.one.network.with_modules(focus.here.membership)
        # An isolated spin is a coin for ever, and a few would put recall out of reach.
        trim = without_isolated if lab == "recall" else lambda held: held
        send_network(
            self.host, lab, focus.one.subject.name.partition(".")[0], lambda _: trim(network)
        )
