"""Textual themes from the looks."""

from textual.theme import BUILTIN_THEMES, Theme

from tui.base.style import PALETTES, TerminalStyle


def theme_of(terminal: TerminalStyle) -> Theme:
    """With 16 colours or none, the terminal's own background and text colour are kept."""
    name, dark = f"modtui-{terminal.theme}-{terminal.depth}", terminal.theme == "dark"
    if terminal.rich_colours:
        palette = PALETTES[terminal.theme]
        return Theme(
            name, primary=palette["accent"], accent=palette["accent"], dark=dark,
            foreground=palette["text"], background=palette["background"],
            variables={"frame": palette["frame"], "dim": palette["dim"]},
        )  # fmt: skip
    own = "ansi_default"
    accent = own if terminal.depth == "none" else "ansi_cyan" if dark else "ansi_blue"
    variables = {**BUILTIN_THEMES[f"ansi-{terminal.theme}"].variables, "frame": own, "dim": own}
    return Theme(
        name, primary=accent, accent=accent, foreground=own, background=own, surface=own,
        panel=own, boost=own, dark=dark, ansi=True, variables=variables,
    )  # fmt: skip
