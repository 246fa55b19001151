"""A lab that analyses files: its state is a list of them and one set of parameters."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

from engine.base.errors import AmbiguousInput, InputError
from engine.base.parameters import Params, format_value
from engine.base.settings import Settings
from engine.files.options import AnyOptions, find_files, require_files
from engine.runtime.context import Task
from tui.labkit.command_line import file_argument, flags
from tui.labkit.lab import Field, Host, Key, Lab, View, next_possible


@dataclass(frozen=True)
class State:
    """With no files, a lab shows its example."""

    files: tuple[str, ...]
    params: Any


def state_of(kind: type[Params], values: Mapping[str, Any]) -> State:
    """From settings, whose ``files`` may name folders and patterns."""
    values = dict(values)
    files = values.pop("files", ())
    files = [files] if isinstance(files, str) else files
    if not isinstance(files, list | tuple) or not all(isinstance(file, str) for file in files):
        raise InputError("files must be a list of names")
    params = kind.of(values)
    return State(require_files(find_files(files)), params)


def settings_for(lab: str, state: State, view: str) -> Settings:
    """The inverse of `state_of`."""
    return Settings({"files": state.files, **state.params.changed()}, {}, view, lab)


class FileLab(Lab):
    """A change that the first of the `always` analyses refuses is taken back."""

    params_type: ClassVar[type[Params]]
    first_fields: ClassVar[tuple[str, ...]]
    lasting: ClassVar[tuple[str, ...]]
    """The parameters that keep their values when other files are opened."""

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.state = self._good = State((), self.params_type())
        self._calls: dict[str, Task[Any]] = {}
        self._presented: dict[str, tuple[object, object]] = {}
        self._announce = False

    @staticmethod
    @abstractmethod
    def analysis(kind: str, files: tuple[str, ...], params: Any) -> Task[Any]:
        """The engine's call for a kind of view."""

    @staticmethod
    def present(kind: str, result: Any, params: Any) -> object:
        """What the views of a kind are built from."""
        return result

    @abstractmethod
    def relevant(self, name: str) -> bool:
        """Whether a parameter matters for what is open."""

    @abstractmethod
    def understood(self, result: Any) -> str:
        """What was read, in a line."""

    @property
    def result(self) -> Any:
        """That of the first analysis, if it is there."""
        outcome = self.analyses.outcome(self.call(self.always[0]))
        return None if isinstance(outcome, Exception) else outcome

    def call(self, kind: str) -> Task[Any]:
        """The analysis for the current state."""
        if kind not in self._calls:
            self._calls[kind] = self.analysis(kind, self.state.files, self.state.params)
        return self._calls[kind]

    def source(self, kind: str) -> object:
        """The same object until there is something new."""
        result = super().source(kind)
        if isinstance(result, str):
            return result
        if self._presented.get(kind, (None,))[0] is not result:
            try:
                self._presented[kind] = (result, self.present(kind, result, self.state.params))
            except InputError as error:
                return str(error)
        return self._presented[kind][1]

    def fields(self) -> list[Field]:
        """The options of reading come last."""
        params = self.state.params
        declarations = params.declarations()
        names = dict.fromkeys(
            (*self.first_fields, *sorted(declarations, key=AnyOptions.declarations().__contains__))
        )
        return [
            Field(
                declarations[name],
                declarations[name].display(getattr(params, name)),
                format_value(getattr(params, name)),
            )
            for name in names
            if declarations[name].applies(params) and self.relevant(name)
        ]

    def enter(self, name: str, text: str) -> None:
        """Set a parameter."""
        self.set(name, self.state.params.declarations()[name].convert(text))

    def nudge(self, name: str, direction: int) -> None:
        """Move a parameter to its next value."""
        params = self.state.params
        next_possible(
            params.declarations()[name], getattr(params, name), direction, partial(self.set, name)
        )

    def set(self, name: str, value: Any) -> None:
        """Change one value."""
        self.change(**{name: value})

    def change(self, **values: Any) -> None:
        """Change several."""
        self.adopt(State(self.state.files, self.state.params.replace(**values)))

    def adopt(self, state: State) -> None:
        """Go to a state. On the virtual clock a refusal comes at once, as scripts need."""
        self._announce |= state.files != self.state.files
        self.state, self._calls, self._presented = state, {}, {}
        self.analyses.retry()
        self.analyses.update(self.wanted())
        if self.host.threads == 0:
            self.tick(0)

    def tick(self, seconds: float) -> None:
        """Take in results."""
        super().tick(seconds)
        outcome = self.analyses.outcome(self.call(self.always[0]))
        if isinstance(outcome, Exception) and self.state != self._good:
            refused = self.state
            self.adopt(self._good)
            self._announce = False
            if not isinstance(outcome, AmbiguousInput) and isinstance(outcome, InputError):
                raise outcome
            self.host.show_error(
                outcome,
                lambda name, value: self.adopt(
                    State(refused.files, refused.params.replace(**{name: value}))
                ),
            )
        elif self.result is not None:
            self._good = self.state
            if self._announce and self.state.files:
                self.host.notify(self.understood(outcome))
            self._announce = False

    def keys(self) -> list[Key]:
        """Keys for files."""
        add = partial(
            self.host.prompt, "Add files", self.opens, "", partial(self.open, more=True), files=True
        )
        return [
            Key("O", "open more files, beside those that are open", add),
            Key(
                "u",
                "close the files, and go back to the example",
                lambda: self.load(Settings({"files": ()})),
            ),
            Key("r", "read the files again, and compute what was cancelled", self.analyses.forget),
        ]

    def settings(self) -> Settings:
        """The files, the parameters and the main view."""
        return settings_for(self.name, self.state, self.shown["main"].key)

    def load(self, settings: Settings) -> None:
        """Settings that name no files apply to those that are open, read as they are now."""
        reading = {
            n: v for n, v in self.state.params.changed().items() if n in AnyOptions.declarations()
        }
        held = {} if "files" in settings.values else {"files": self.state.files, **reading}
        self.adopt(state_of(self.params_type, {**held, **settings.values}))

    def open(self, path: str, *, more: bool = False) -> None:
        """A file, a folder or a pattern."""
        files, params = require_files(find_files([path])), self.state.params
        if more or not self.state.files:
            files = tuple(dict.fromkeys((*self.state.files, *files)))
        else:  # what suited the last file is unlikely to suit this one
            params = self.params_type.of(
                {n: v for n, v in params.changed().items() if n in self.lasting}
            )
        if set(files) & set(self.state.files) and not more:
            self.analyses.forget()
        self.scroll.clear()
        self._announce = True
        self.adopt(State(files, params))

    def command(self, view: View) -> list[str]:
        """The lab's command, on the same files."""
        params = self.state.params
        words = [
            *map(file_argument, self.state.files),
            *flags(params.changed(), params.declarations()),
        ]
        return ["modtui", self.name, *words, "--view", view.key]
