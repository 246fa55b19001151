"""The subject, level and module that are looked at, and the tree that is unfolded to show them."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from engine.modules.analyses import Group, SubjectModules
from engine.modules.params import ModulesParams
from engine.modules.tree import Level


class _Stretch(NamedTuple):
    """Lines of the unfolded tree that follow each other and hold modules of one level."""

    level: int
    modules: range


@dataclass(frozen=True)
class Focus:
    """Subjects, levels and modules count from 0 here. Level 0 has the finest modules."""

    group: Group
    subject: int
    level: int
    module: int

    @classmethod
    def of(cls, group: Group, params: ModulesParams) -> Focus:
        """What the parameters choose. A level or a module past the last is the last."""
        result = group.pick(params.subject)
        level = result.hierarchy.index(params.level)
        module_count = len(result.tree.levels[level].sizes)
        return cls(group, params.subject - 1, level, min(params.module, module_count) - 1)

    @property
    def subject_modules(self) -> SubjectModules:
        """The chosen subject's network and modules."""
        return self.group.per_subject[self.subject]

    @property
    def level_count(self) -> int:
        return len(self.subject_modules.tree.levels)

    @property
    def here(self) -> Level:
        """The chosen level."""
        return self.subject_modules.tree.levels[self.level]

    @property
    def state(self) -> str:
        """For a title."""
        return f"level {self.level + 1} of {self.level_count}"

    def across(self, level: int) -> int:
        """The chosen module's ancestor at a coarser level, or its first descendant at a finer."""
        tree = self.subject_modules.tree
        module = self.module
        for child_level in range(self.level, level):
            module = int(tree.levels[child_level].parents[module])
        for child_level in reversed(range(level, self.level)):
            module = tree.siblings(child_level, module).start
        return module

    @property
    def rows(self) -> int:
        """How many lines the unfolded tree has."""
        return self._first_rows[-1]

    @property
    def row(self) -> int:
        """The line of the chosen module, which ends the stretch of its level."""
        return self._first_rows[self.level_count - self.level] - 1

    def at_row(self, row: int) -> tuple[int, int]:
        """The level and the module on a line of the unfolded tree."""
        index = bisect_right(self._first_rows, row) - 1
        stretch = self._stretches[index]
        return stretch.level, stretch.modules[row - self._first_rows[index]]

    @cached_property
    def _stretches(self) -> list[_Stretch]:
        """The top level, with the chosen module and its ancestors unfolded.

        Going down, each level lists its modules as far as the unfolded one. The remaining
        modules follow on the way back up.
        """
        tree = self.subject_modules.tree
        way_down = []
        way_up = []
        parent = 0
        for level in reversed(range(max(self.level - 1, 0), self.level_count)):
            siblings = tree.siblings(level, parent)
            if level >= self.level:
                parent = self.across(level)
                split = parent + 1
            else:
                split = siblings.stop
            way_down.append(_Stretch(level, range(siblings.start, split)))
            way_up.append(_Stretch(level, range(split, siblings.stop)))
        return way_down + way_up[::-1]

    @cached_property
    def _first_rows(self) -> list[int]:
        return list(accumulate((len(stretch.modules) for stretch in self._stretches), initial=0))
