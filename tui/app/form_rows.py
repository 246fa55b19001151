"""Which rows the form has: the main parameters by group, and the rest folded away."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from tui.labkit.controls import Field

_MORE = "More"


class Heading(NamedTuple):
    """The name of a group. It cannot be selected."""

    title: str


class Fold(NamedTuple):
    """A row that opens and closes the rarely used parameters under it."""

    title: str
    is_open: bool
    size: int
    """How many parameters it holds."""

    @property
    def name(self) -> str:
        """What stands for it as the selected row. No parameter has such a name."""
        return f"fold {self.title}"


Row = Field | Heading | Fold


def form_rows(
    fields: Sequence[Field], *, leading: Collection[str], open_folds: Collection[str], selected: str
) -> list[Row]:
    """The rows of a form, from the top.

    Args:
        fields: The parameters that have an effect now.
        leading: The names of those that come first, whatever their group.
        open_folds: The titles of the folds that are open.
        selected: The name of the selected row, which is never hidden.
    """
    rows: list[Row] = [field for field in fields if field.name in leading]
    others = [field for field in fields if field.name not in leading]
    main = [field for field in others if not field.parameter.advanced]
    rows += _with_headings(main)

    # A group that is rare as a whole folds under its own name. The other rare ones share a fold.
    groups_in_sight = {row.parameter.group for row in rows if isinstance(row, Field)}
    folds: dict[str, list[Field]] = {_MORE: []}
    for field in others:
        group = field.parameter.group
        if field.parameter.advanced:
            title = group if group and group not in groups_in_sight else _MORE
            folds.setdefault(title, []).append(field)

    for title, folded in folds.items():
        if not folded:
            continue
        is_open = title in open_folds
        rows.append(Fold(title, is_open, len(folded)))
        if is_open:
            rows += folded
        else:
            # A change that is out of sight would be forgotten.
            rows += [field for field in folded if field.is_changed or field.name == selected]
    return rows


def _with_headings(fields: list[Field]) -> list[Row]:
    by_group: dict[str, list[Row]] = {"": []}
    for field in fields:
        by_group.setdefault(field.parameter.group, []).append(field)
    rows: list[Row] = []
    for group, members in by_group.items():
        if group:
            rows.append(Heading(group))
        rows += members
    return rows
