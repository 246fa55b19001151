"""A short list to choose from."""

from collections.abc import Sequence

from tui.app.dialogs.dialog import MOVES, Dialog, draw_list, moved, under
from tui.base.style import TerminalStyle
from tui.figures.lines import Drawing, Line, wrap
from tui.labkit.controls import Option


class Menu(Dialog):
    """A letter jumps to the next option that starts with it."""

    keys = "↑↓ choose · enter take · esc close"

    def __init__(
        self, title: str, options: Sequence[Option], first: int = 0, about: str = ""
    ) -> None:
        super().__init__(title)
        self.options = options
        self.chosen = first
        self._about = about

    def key(self, key: str) -> None:
        if key == "enter":
            self.click(self.chosen)
        elif key in MOVES:
            self.chosen = moved(self.chosen, key, len(self.options))
        elif len(key) == 1:
            self._jump_to(key.lower())

    def click(self, row: int) -> None:
        self.closed = True
        self.options[row].action()

    def draw(self, width: int, height: int, terminal: TerminalStyle) -> Drawing:
        about: list[Line] = []
        if self._about:
            about = [*wrap(terminal, self._about, width)[: height // 2], []]
        items = [(option.label, option.note) for option in self.options]
        return under(about, draw_list(items, self.chosen, width, height - len(about), terminal))

    def _jump_to(self, letter: str) -> None:
        for ahead in range(1, len(self.options) + 1):
            index = (self.chosen + ahead) % len(self.options)
            if self.options[index].label.lower().startswith(letter):
                self.chosen = index
                return
        if letter == "q":
            self.closed = True
