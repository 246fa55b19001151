"""The figures of Meunier and others in the paper's layout, but for those of anatomy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.modules.checks import BenchmarkPoint, Samples
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Panels, Series
from tui.labs.modules import check_views, group_views, plots, tables
from tui.labs.modules.focus import Focus
from tui.labs.modules.sources import Sources, current_focus, edge_stability, null_models
from tui.papers.request import PaperFigure, bare

_LARGEST_MODULES = 5


def paper_figures(sources: Sources, points: Sequence[BenchmarkPoint]) -> Iterator[PaperFigure]:
    """Figs. 2, 4A and 5, and Table 1, for the subject that ``sources`` has chosen."""
    suffix = "" if sources.files else " · synthetic scans"
    focus = current_focus(sources)
    if focus.group.similarity:  # a single scan has none
        yield PaperFigure("fig-2", f"Similarity of the subjects{suffix}", _similarity(focus))
    table = tables.module_table(focus)
    table = replace(table, rows=table.rows[:_LARGEST_MODULES], chosen=None)
    yield PaperFigure("table-1", f"The largest modules{suffix}", table)
    yield PaperFigure("fig-4a", f"Roles of the nodes{suffix}", plots.role_plane(focus))
    yield PaperFigure("fig-5", f"Checks of the method{suffix}", _checks(sources, points))


def _similarity(focus: Focus) -> Panels:
    maps = group_views.similarity(focus)
    assert isinstance(maps, Panels)
    highest, lowest = _square_maps(maps)
    scatter = replace(bare(group_views.by_level(focus)), warning="")
    panels = (
        ("(A) Highest level", highest),
        ("(B) Lowest level", lowest),
        ("(C) Pairs of subjects", scatter),
    )
    return replace(maps, figures=panels, columns=3)


def _checks(sources: Sources, points: Sequence[BenchmarkPoint]) -> Panels:
    maps = check_views.edge_counts(edge_stability(sources))
    highest, lowest = _square_maps(maps)
    panels: tuple[tuple[str, Figure], ...] = (
        ("(A) Planted modules that are found", bare(check_views.benchmark(points))),
        ("(B) Modularity against null networks", _q_at_both_levels(null_models(sources))),
        ("(C) Other edge counts: highest level", highest),
        ("(C) Other edge counts: lowest level", lowest),
    )
    return replace(maps, figures=panels, columns=2)


def _square_maps(maps: Panels) -> list[HeatMap]:
    """On the screen, a map's y axis names its level. Here the panel's title does."""
    relabelled = []
    for _, figure in maps.figures:
        assert isinstance(figure, HeatMap)
        relabelled.append(replace(figure, y=replace(figure.y, label=figure.x.label)))
    return relabelled


def _q_at_both_levels(samples: Samples) -> Chart:
    series = []
    for colour, (kind, scores) in enumerate(samples.items()):
        lowest, highest = scores.T
        series.append(Series(kind, x=highest, y=lowest, colour=colour, style="points"))
    return Chart(tuple(series), Axis("Q, highest level"), Axis("Q, lowest level"))
