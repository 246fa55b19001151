"""The Modules tab."""

from collections.abc import Callable
from functools import partial
from typing import Any

from engine.base.errors import InputError
from engine.files.options import split_name
from engine.modules.analyses import Group
from engine.modules.handover import network_to_send
from engine.modules.params import ModulesParams
from engine.network.graph import Network
from engine.runtime.context import RunContext
from tui.labkit.controls import Field, Key, Option
from tui.labkit.file_state import FileState
from tui.labkit.host import Host
from tui.labkit.lab import Lab
from tui.labkit.outcome import Outcome, require, value_or_none
from tui.labkit.sending import file_stem, save_option, send_with_notes
from tui.labkit.sources import RunTask
from tui.labkit.view import AnyView
from tui.labs.modules.definition import DEFINITION
from tui.labs.modules.exports import network_graphml, nodes_csv
from tui.labs.modules.focus import Focus
from tui.labs.modules.form import hidden_fields
from tui.labs.modules.sources import Sources, all_subjects, current_focus, degree_profile
from tui.labs.modules.tables import module_count, q_name

_EDGES_FACTOR_PER_NUDGE = 1.15


class ModulesLab(Lab[Sources]):
    """The chosen level and module are parameters, so that the command can show the same."""

    definition = DEFINITION
    state: FileState[ModulesParams]

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = FileState(DEFINITION, self)
        # Keeps the form as it was while the next result is computed.
        self._last_focus: Focus | None = None

    @property
    def focus(self) -> Focus | None:
        """What is looked at, once it has been computed."""
        focus = value_or_none(self.outcome(current_focus))
        self._last_focus = focus or self._last_focus
        return focus

    def sources(self, run: RunTask) -> Sources:
        return self.state.choice.sources(run)

    def needs(self) -> list[Callable[[Sources], object]]:
        return [all_subjects, *super().needs()]

    def reading(self) -> Outcome[Group]:
        return self.outcome(all_subjects)

    def understood(self) -> str:
        per_subject = require(self.reading()).per_subject
        first = per_subject[0].subject
        name = first.name if len(per_subject) == 1 else f"{len(per_subject)} files"
        return f"{name}: {'; '.join((first.reading.summary, *first.reading.notes))}"

    def changes_for(self, name: str, value: Any) -> dict[str, Any]:
        focus = self.focus
        if name == "subject" and focus:
            focus.group.pick(value)  # refuses a subject that is not there
        if name == "level" and focus:
            level = focus.subject_modules.hierarchy.index(value)
            return self._values_at(level, focus.across(level))
        if name in ("edges", "threshold"):
            # They are two ways to choose the links, so each turns the other off.
            return {"edges": 0, "threshold": 0, name: value}
        return {name: value}

    def open(self, path: str, *, more: bool = False) -> None:
        """A file that is opened with its signs, as other labs send it, gets signed modularity."""
        super().open(path, more=more)
        _, options = split_name(path)
        if options.get("negative") == "keep" and not more:
            self.state.change(modularity="signed", algorithm="louvain")

    def fields(self) -> list[Field]:
        hidden = hidden_fields(self.state.choice, self.focus or self._last_focus)
        return [field for field in super().fields() if field.parameter.name not in hidden]

    def nudge(self, name: str, direction: int) -> None:
        """A value that is automatic moves from the one that is in use."""
        focus = self.focus or self._last_focus
        params = self.state.params
        if name == "level":
            self._move_level(direction)
        elif name == "module":
            self._move_module(direction)
        elif name == "subject":
            self._move_subject(direction)
        elif name == "edges" and focus:
            edges = params.edges or focus.subject_modules.network.edges
            # Adding the direction moves even a very small number.
            edges = round(edges * _EDGES_FACTOR_PER_NUDGE**direction) + direction
            self.state.set(name, max(1, edges))
        elif name == "threshold" and focus and not params.threshold:
            threshold = focus.subject_modules.subject.threshold or 0.5
            self.state.set(name, float(f"{threshold:.2g}"))
        else:
            super().nudge(name, direction)

    def walk(self, view: AnyView[Sources], key: str) -> bool:
        """In the tree, up and down go along a level, and left and right between levels."""
        moves = {
            "up": partial(self._move_module, -1),
            "down": partial(self._move_module, +1),
            "left": partial(self._move_level, +1),
            "right": partial(self._move_level, -1),
            "enter": partial(self._move_level, -1),
        }
        if view.key != "tree" or key not in moves:
            return False
        moves[key]()
        return True

    def click(self, view: AnyView[Sources], value: float) -> None:
        focus = self.focus
        if focus is None:
            return
        row = int(value)
        if view.key == "tree" and row < focus.rows:
            self.state.change(**self._values_at(*focus.at_row(row)))
        elif view.key == "levels":
            self._go_to_level(focus.level_count - 1 - row)
        elif view.key == "modules":
            self.state.set("module", row + 1)
        elif view.key == "group":
            self.state.set("subject", row + 1)

    def status(self) -> list[str]:
        focus = self.focus
        if focus is None:
            return []
        q = focus.subject_modules.hierarchy.q[focus.level]
        reading = focus.subject_modules.subject.reading
        score = f"{q_name(focus.subject_modules)} {q:.4f}"
        return [score, module_count(focus.here), reading.summary, *reading.notes]

    def facts(self) -> list[tuple[str, str]]:
        focus = self.focus
        if focus is None:
            return []
        network = focus.subject_modules.network
        facts = [("nodes", f"{network.nodes:,}"), ("edges", f"{network.edges:,}")]
        threshold = focus.subject_modules.subject.threshold
        if threshold is not None:
            facts.append(("weakest link", f"{threshold:.3g}"))
        return facts

    def keys(self) -> list[Key]:
        return [
            Key.pair((",", "."), "previous, next module", self._move_module, footer="module"),
            Key.pair(("-", "+"), "a finer, a coarser level", self._move_level, footer="level"),
            Key.single("n", "next subject", partial(self._move_subject, +1)),
            Key.single("b", "go to the most representative subject", self._go_to_representative),
            Key.single(
                ">",
                "send the linked nodes, with this level's modules, to Recall",
                self._send_to_recall,
                footer="to Recall",
            ),
            Key.single("<", "send the network to Spikes", self._send_to_spikes),
            Key.single("A", "find its attractors, in Landscape", self._send_to_landscape),
            *self.state.keys(),
        ]

    def saves(self) -> list[Option]:
        """The nodes and the network; with the measures, if a view has computed those."""
        focus = self.focus
        if focus is None:
            return []
        subject = focus.subject_modules
        level = focus.level + 1
        profile = value_or_none(self.outcome(degree_profile))
        measures = profile.measures if profile else None

        def make_nodes(_path: str, _context: RunContext) -> bytes:
            return nodes_csv([subject], level, [measures])

        def make_network(_path: str, context: RunContext) -> bytes:
            return network_graphml(subject, level, measures, context.stop)

        return [
            save_option(
                self.host,
                label="Nodes",
                note="as CSV, with modules and roles",
                name="nodes.csv",
                make=make_nodes,
            ),
            save_option(
                self.host,
                label="Network",
                note="as GraphML, with modules and roles",
                name="network.graphml",
                make=make_network,
            ),
        ]

    def _require_focus(self) -> Focus:
        focus = self.focus
        if focus is None:
            raise InputError("the modules are not there yet")
        return focus

    def _values_at(self, level: int, module: int) -> dict[str, Any]:
        """The parameters that choose a module. Here levels and modules count from 0."""
        self.presentations.first_rows.pop("nodes", None)
        # Level 0 means the top, which stays the top when the number of levels changes.
        level_number = (level + 1) % self._require_focus().level_count
        return {"level": level_number, "module": module + 1}

    def _go_to_level(self, level: int) -> None:
        focus = self._require_focus()
        level = min(max(level, 0), focus.level_count - 1)
        self.state.change(**self._values_at(level, focus.across(level)))

    def _move_level(self, direction: int) -> None:
        self._go_to_level(self._require_focus().level + direction)

    def _move_module(self, direction: int) -> None:
        focus = self._require_focus()
        module = (focus.module + direction) % len(focus.here.sizes)
        self.state.change(**self._values_at(focus.level, module))

    def _move_subject(self, direction: int) -> None:
        focus = self._require_focus()
        self.state.change(subject=(focus.subject + direction) % len(focus.group.per_subject) + 1)

    def _go_to_representative(self) -> None:
        group = self._require_focus().group
        if not group.similarity:
            raise InputError(group.problem)
        index = group.similarity.representative
        self.state.change(subject=index + 1)
        self.host.notify(f"{group.per_subject[index].subject.name} is most like the others.")

    def _send_to_recall(self) -> None:
        # A node with no links feels no field, so its spin is random. A few of those would put
        # the threshold of recall out of reach.
        self._send("recall", drop_isolated=True)

    def _send_to_spikes(self) -> None:
        self._send("spikes", drop_isolated=False)

    def _send_to_landscape(self) -> None:
        self._send("landscape", drop_isolated=True)

    def _send(self, lab: str, *, drop_isolated: bool) -> None:
        focus = self._require_focus()
        result = focus.subject_modules

        def build(_context: RunContext) -> tuple[Network, list[str]]:
            return network_to_send(result, focus.level, drop_isolated=drop_isolated)

        stem = f"{file_stem(result.subject.file)} {result.subject.reading.part}".strip()
        send_with_notes(self.host, lab, stem, build)


LAB = ModulesLab
