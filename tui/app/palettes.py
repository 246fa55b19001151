"""What the palettes offer: views, presets, parameters and actions."""

import re
from functools import partial

from engine.base.settings import Preset
from tui.app.dialogs.palette import Entry, Palette
from tui.app.help import key_name
from tui.app.session import Session
from tui.labkit.controls import Field
from tui.labkit.view import LabView

# These keys mean nothing without the cursor, so they are no commands.
_NOT_COMMANDS = {"up", "down", "left", "right", "enter", "escape", "tab", "shift+tab", ":"}


def offer_views(session: Session) -> None:
    """A palette of the views of the lab in front."""
    entries = [_view_entry(session, view) for view in session.lab.views]
    session.dialog = Palette("Views", entries, first=session.lab.views.index(session.view))


def offer_presets(session: Session) -> None:
    """A palette of its presets."""
    entries = [_preset_entry(session, preset) for preset in session.lab.definition.presets]
    if entries:
        session.dialog = Palette("Presets", entries)
    else:
        session.notify("This lab has no presets.")


def offer_everything(session: Session) -> None:
    """The command palette."""
    lab = session.lab
    entries = [_view_entry(session, view)._replace(kind="view") for view in lab.views]
    for preset in lab.definition.presets:
        entries.append(_preset_entry(session, preset)._replace(kind="preset"))
    entries += [_parameter_entry(session, field) for field in lab.fields()]
    entries += _action_entries(session)
    session.dialog = Palette(
        "Commands · search, or set a value as in: seed 7",
        entries,
        interpret=partial(_assignments, session),
    )


def use_preset(session: Session, preset: Preset) -> None:
    """Load a preset, with its view or else the lab's first."""
    session.load(preset.settings)
    if not preset.view:
        session.lab.show(session.lab.default_view)
    session.notify(f"{preset.name}: {preset.summary}. U goes back to your settings.")


def _view_entry(session: Session, view: LabView) -> Entry:
    joined = [part for part in session.lab.definition.views if part.joined_into == view.key]
    other_names = " ".join(f"{part.key} {part.title}" for part in joined)
    summary = view.title
    if view.about:
        summary += f". {view.about}"
    return Entry(
        name=view.key,
        summary=summary,
        action=partial(session.show_view, view),
        details=f"{view.tab} {other_names}",
    )


def _preset_entry(session: Session, preset: Preset) -> Entry:
    return Entry(preset.name, preset.summary, partial(use_preset, session, preset))


def _parameter_entry(session: Session, field: Field) -> Entry:
    def edit() -> None:
        session.zoomed = False
        session.form.select(field.name)
        session.form.edit()

    parameter = field.parameter
    return Entry(
        name=parameter.key,
        summary=f"{parameter.title}: {field.shown}",
        action=edit,
        kind="parameter",
        details=f"{parameter.group} {parameter.help}",
    )


def _action_entries(session: Session) -> list[Entry]:
    entries = []
    for key in session.bindings():
        for name, action in key.actions.items():
            if name in _NOT_COMMANDS:
                continue
            meaning = key.meaning
            if len(key.actions) > 1:
                meaning += f" ({key_name(key)})"
            entries.append(Entry(name, meaning, action, kind="action", details=key.footer))
    return entries


def _assignments(session: Session, query: str) -> list[Entry]:
    """An entry that sets a parameter, if the query is its name and then a value."""
    parts = re.fullmatch(r"\s*(?P<key>[\w-]+)(?:\s*=\s*|\s+)(?P<value>\S.*)", query)
    if not parts:
        return []
    name = parts["key"].replace("-", "_")
    value = parts["value"]
    for field in session.lab.fields():
        is_value = value[0] in "0123456789.-" or value in field.parameter.choices or "=" in query
        if field.name == name and is_value:

            def assign() -> None:
                session.lab.enter(name, value)
                session.form.select(name)

            return [Entry(field.parameter.key, f"set it to {value}", assign, kind="parameter")]
    return []
