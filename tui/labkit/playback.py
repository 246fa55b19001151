"""The pause and the speed of an animation."""

from tui.labkit.controls import Action, Key

SPEEDS = (0.125, 0.25, 0.5, 1, 2, 4, 8, 16, 64)


class Playback:
    """Turns passing time into whole steps of an animation."""

    def __init__(self) -> None:
        self.paused = False
        self.speed: float = 1
        self._fraction_of_step = 0.0

    @property
    def words(self) -> str:
        """What the header says. It is empty while a run plays at normal speed."""
        if self.paused:
            return "paused"
        if self.speed != 1:
            return f"speed ×{self.speed:g}"
        return ""

    def toggle(self) -> None:
        """Pause or go on."""
        self.paused = not self.paused

    def change_speed(self, direction: int) -> None:
        """Go one notch faster (+1) or slower (-1)."""
        notch = SPEEDS.index(self.speed) + direction
        if 0 <= notch < len(SPEEDS):
            self.speed = SPEEDS[notch]

    def take(self, steps_at_normal_speed: float) -> int:
        """The whole steps that are due now. What is left of a step counts towards the next."""
        if not self.paused:
            self._fraction_of_step += steps_at_normal_speed * self.speed
        # Twelve twelfths must make a whole step, in spite of rounding.
        due = int(self._fraction_of_step + 1e-9)
        self._fraction_of_step -= due
        return due

    def keys(self, *, step: Action, restart: Action) -> list[Key]:
        """The keys of an animation."""
        return [
            Key.single("space", "pause or go on", self.toggle, footer="pause"),
            Key.single("n", "pause and take one step", step, footer="step"),
            Key.single("r", "restart", restart, footer="restart"),
            Key.pair(("-", "+"), "slower, faster", self.change_speed),
        ]
