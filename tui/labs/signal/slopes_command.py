"""``modtui slopes``. It has parameters of two labs and no views, so it uses no `Command`."""

from collections.abc import Mapping
from typing import Any, TypeVar

import click

from engine.base.parameters import Params
from engine.base.settings import Settings
from engine.files.options import short_name
from engine.lattice.functional import EnsembleParams
from engine.lattice.params import PAPER_T_C, LatticeParams
from engine.lattice.slopes import model_rows
from engine.papers.gund import PAPER_TEMPERATURES
from engine.papers.table_one import table_one
from engine.signal.analyses import LoadedSeries, SeriesRequest, choose
from engine.signal.params import Selection
from engine.signal.slopes import data_rows
from tui.headless.help_page import GroupedCommand
from tui.headless.options import (
    config_option,
    export_options,
    gather_settings,
    json_option,
    parameter_options,
    style_options,
    threads_option,
)
from tui.headless.output import Output
from tui.labkit.file_state import file_choice
from tui.labkit.measure_views import describe_rows, rows_table

P = TypeVar("P", bound=Params)

_TITLE = "Slopes against degree"
# The table has its own temperatures and exponents.
_LATTICE_PARAMETERS = {
    name: parameter
    for name, parameter in LatticeParams.declarations().items()
    if name not in ("temperature", "exponent")
}
_MODEL_PARAMETERS = {**_LATTICE_PARAMETERS, **EnsembleParams.declarations()}
_PARAMETERS = {**Selection.declarations(), **_MODEL_PARAMETERS}


@click.command(
    cls=GroupedCommand,
    examples="""
        # The rows of a small lattice
        modtui slopes --side 12 --sweeps 200
        # The same beside a folder of EEG trials, saved as a table
        modtui slopes eeg --side 12 --sweeps 200 --export slopes.csv
    """,
    common="--side --temperatures --channel --export --seed --json",
)
@click.argument("files", metavar="[FILE]...", nargs=-1)
@parameter_options(_PARAMETERS)
@click.option(
    "--temperatures",
    type=click.Choice(["measured", "paper"]),
    default="measured",
    help="measured uses half the measured T_c, and T_c itself. paper uses T = 1, and the "
    f"paper's T_c of {', '.join(map(str, PAPER_T_C.values()))}.",
)
@config_option
@export_options
@threads_option
@json_option
@style_options
def slopes(**options: Any) -> None:
    """Table I of Gund and Singh: log-log slopes of every measure against degree.

    The first rows are the lattice's functional networks for n = 3, 4 and 6, below and near T_c.
    Each condition in the files adds a row for the visibility graphs of its series, pooled.
    """
    values = gather_settings(options, _PARAMETERS, (), None).values
    lattice = _params_from(values, LatticeParams)
    ensemble = _params_from(values, EnsembleParams)
    series_values = {name: value for name, value in values.items() if name not in _MODEL_PARAMETERS}
    if options["files"]:
        series_values["files"] = options["files"]
    choice = file_choice(Selection, series_values)
    request = None
    if choice.files:
        request = SeriesRequest(choice.files, choice.params, seed=ensemble.seed)

    output = Output(options)
    output.record_settings(Settings({**values, "files": choice.files}))
    with output.working(options["threads"]) as context:
        if request:
            _note_readings(choose(context, request), output)
        if options["temperatures"] == "measured":
            rows = table_one(context, lattice, ensemble, request)
        else:
            series_rows = data_rows(context, request) if request else []
            rows = [*model_rows(context, lattice, ensemble, PAPER_TEMPERATURES), *series_rows]
    output.document(seed=ensemble.seed, table=describe_rows(rows))
    figure = rows_table(rows)
    output.figure(_TITLE, figure)
    output.export(_TITLE, figure)


def _params_from(values: Mapping[str, Any], params_type: type[P]) -> P:
    declared = params_type.declarations()
    return params_type.of({name: value for name, value in values.items() if name in declared})


def _note_readings(loaded: LoadedSeries, output: Output) -> None:
    for file, recording in loaded.recordings.items():
        if recording.notes:
            output.note(f"{short_name(file)}: {'; '.join(recording.notes)}")
