"""The Textual theme that goes with a terminal style. It gives the background and the text."""

from textual.theme import BUILTIN_THEMES, Theme

from tui.base.style import PALETTES, TerminalStyle

_TERMINALS_OWN = "ansi_default"


def theme_of(terminal: TerminalStyle) -> Theme:
    """With 16 colours or none, the terminal's own background and text colour are kept."""
    name = f"modtui-{terminal.theme}-{terminal.depth}"
    dark = terminal.theme == "dark"
    if terminal.rich_colours:
        palette = PALETTES[terminal.theme]
        return Theme(
            name,
            primary=palette["accent"],
            foreground=palette["text"],
            background=palette["background"],
            dark=dark,
        )
    return Theme(
        name,
        primary=_TERMINALS_OWN,
        accent=_TERMINALS_OWN,
        foreground=_TERMINALS_OWN,
        background=_TERMINALS_OWN,
        surface=_TERMINALS_OWN,
        panel=_TERMINALS_OWN,
        boost=_TERMINALS_OWN,
        dark=dark,
        ansi=True,
        variables=BUILTIN_THEMES[f"ansi-{terminal.theme}"].variables,
    )
