"""The figures that compare several subjects. NMI is the normalised mutual information."""

import math
from dataclasses import replace

import numpy as np

from engine.analysis.similarity import Similarity
from engine.modules.analyses import Group
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Message, Panels, Series, Table
from tui.labs.modules.focus import Focus

NMI_MEANING = "NMI: 1 for the same modules, near 0 for unrelated."


def subjects(focus: Focus) -> Table:
    """A row for each subject."""
    group = focus.group
    mean_similarities = [math.nan] * len(group.per_subject)
    warning = ""
    if group.similarity:
        mean_similarities = group.similarity.others().tolist()
        warning = group.similarity.warning
    rows = []
    for index, result in enumerate(group.per_subject):
        row = (
            f"{index + 1} {result.subject.name}",
            round(result.hierarchy.q[-1], 4),
            round(mean_similarities[index], 3),
            len(result.tree.levels[-1].sizes),
            len(result.tree.levels),
            result.network.nodes,
            result.network.edges,
        )
        rows.append(row)
    return Table(
        columns=("subject", "Q", "alike", "modules", "levels", "nodes", "edges"),
        rows=rows,
        chosen=focus.subject,
        caption=_representative(group),
        warning=warning,
    )


def similarity(focus: Focus) -> Figure:
    """The NMI between subjects, at the highest and the lowest level."""
    group = focus.group
    if group.similarity is None:
        return Message(group.problem)
    numbers = tuple(str(index + 1) for index in range(len(group.per_subject)))
    maps = similarity_maps(group.similarity, Axis("subject", names=numbers))
    return replace(maps, caption=f"{maps.caption}\n{_representative(group)}")


def similarity_maps(similarity: Similarity, compared: Axis) -> Panels:
    """A map of the NMI at the highest level, and one at the lowest."""
    maps = []
    for level, matrix in (("highest", similarity.matrices[-1]), ("lowest", similarity.matrices[0])):
        # The diagonal is always 1, and would use up the range of the colours.
        values = np.where(np.eye(len(matrix), dtype=bool), np.nan, matrix)
        heat_map = HeatMap(values, "NMI", x=compared, y=replace(compared, label=level), square=True)
        maps.append(("", heat_map))
    return Panels(tuple(maps), caption=NMI_MEANING, warning=similarity.warning)


def by_level(focus: Focus) -> Figure:
    """Whether subjects that are alike at the highest level are alike at the lowest too."""
    similarity = focus.group.similarity
    if similarity is None:
        return Message(focus.group.problem)
    pairs = np.triu_indices(len(focus.group.per_subject), 1)
    lowest = similarity.matrices[0][pairs]
    highest = similarity.matrices[-1][pairs]
    return Chart(
        series=(Series("", x=highest, y=lowest, style="points", name="pairs of subjects"),),
        x=Axis("highest level"),
        y=Axis("NMI, lowest level"),
        caption=f"Mean NMI: highest level {np.nanmean(highest):.2f}, "
        f"lowest {np.nanmean(lowest):.2f}.\nA point is a pair of subjects.\n{NMI_MEANING}",
        warning=similarity.warning,
    )


def subjects_and_similarity(focus: Focus) -> Figure:
    """The table of subjects, above the maps of their similarity."""
    table = subjects(focus)
    if focus.group.similarity is None:
        return replace(table, caption=focus.group.problem)
    # The caption and the warning are shown once, for both.
    maps = replace(similarity(focus), caption="", warning="")
    figures = (("", replace(table, caption="", warning="")), ("Similarity of their modules", maps))
    return Panels(
        figures,
        columns=1,
        clickable=0,
        caption=f"{table.caption}\n{NMI_MEANING}",
        warning=table.warning,
    )


def _representative(group: Group) -> str:
    if group.similarity is None:
        return ""
    index = group.similarity.representative
    return f"most representative: {index + 1}, {group.per_subject[index].subject.name}"
