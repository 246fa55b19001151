"""What mypy must accept and what it must reject. ``make lint`` checks this file; nothing runs it.

mypy reports a ``type: ignore`` that is not needed. So each one here fails the check as soon as
the mistake on its line is no longer noticed.
"""

from typing import assert_type

import engine
from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View
from tui.labs.recall.run_views import overlap_bars
from tui.labs.recall.sources import Sources, watched_run

VIEWS: tuple[AnyView[Sources], ...] = (
    View(key="fits", title="", compute=watched_run, draw=overlap_bars),
    View(key="other-result", title="", compute=sweep_curves, draw=overlap_bars),  # type: ignore[misc]
)


def public_names_have_their_real_types() -> None:
    network = engine.generate_network(engine.NetworkParams())
    assert_type(network, engine.Network)
    assert_type(engine.basin_sweep(r=0.1), engine.Points)
    engine.generate_network("network.gml")  # type: ignore[arg-type]
    engine.generate_netwrok()  # type: ignore[attr-defined]
