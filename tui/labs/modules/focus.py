"""The subject, level and module that are looked at, and the tree that is unfolded to show them."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from engine.modules.analyses import Group, SubjectModules
from engine.modules.params import ModulesParams
from engine.modules.tree import Level


@dataclass(frozen=True, eq=False)
class Focus:
    """Levels and modules count from 0 here."""

    group: Group
    subject: int
    one: SubjectModules
    level: int
    module: int

    @classmethod
    def of(cls, group: Group, params: ModulesParams) -> Focus:
        """A level or a module past the last is the last."""
        one = group.pick(params.subject)
        level = one.hierarchy.index(params.level)
        module = min(params.module, len(one.tree.levels[level].sizes)) - 1
        return cls(group, params.subject - 1, one, level, module)

    @property
    def here(self) -> Level:
        """The level."""
        return self.one.tree.levels[self.level]

    @property
    def state(self) -> str:
        """For a title."""
        return f"level {self.level + 1} of {len(self.one.tree.levels)}"

    def across(self, level: int) -> int:
        """The module's ancestor, or its first descendant, at another level."""
        tree, module = self.one.tree, self.module
        for at in range(self.level, level):
            module = int(tree.levels[at].parents[module])
        for at in range(self.level - 1, level - 1, -1):
            module = tree.siblings(at, module).start
        return module

    @cached_property
    def _stretches(self) -> list[tuple[int, range]]:
        """The top level, with the module and its ancestors unfolded."""
        tree, before, after = self.one.tree, [], []
        parent = 0
        for level in range(len(tree.levels) - 1, max(self.level - 1, 0) - 1, -1):
            siblings = tree.siblings(level, parent)
            parent = self.across(level) if level >= self.level else siblings.stop - 1
            before.append((level, range(siblings.start, parent + 1)))
            after.append((level, range(parent + 1, siblings.stop)))
        return before + after[::-1]

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate((len(held) for _, held in self._stretches), initial=0))

    @property
    def rows(self) -> int:
        """Lines of the unfolded tree."""
        return self._starts[-1]

    @property
    def row(self) -> int:
        """The module's line."""
        return self._starts[len(self.one.tree.levels) - self.level] - 1

    def at_row(self, row: int) -> tuple[int, int]:
        """The level and the module on a line."""
        stretch = bisect_right(self._starts, row) - 1
        level, modules = self._stretches[stretch]
        return level, modules[row - self._starts[stretch]]
