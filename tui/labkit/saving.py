"""The lines of the save menu that every lab with a sweep has."""

from typing import Any

from tui.labkit.controls import Option
from tui.labkit.exporting import tidy_csv
from tui.labkit.lab import Lab
from tui.labkit.sending import save_option
from tui.labkit.sweep_state import SweepState


def tidy_options(lab: Lab[Any]) -> list[Option]:
    """The line that saves the tidy table, if the lab has measured any points."""
    curves = lab.state.curves() if isinstance(lab.state, SweepState) else None
    if curves is None:
        return []
    option = save_option(
        lab.host,
        label="Tidy table",
        note="as CSV: a row for each point, with all parameters and errors",
        name=f"{lab.name}-tidy.csv",
        make=lambda _path, _context: tidy_csv(curves),
        provenance=lab.provenance(lab.definition.view("table")),
    )
    return [option]
