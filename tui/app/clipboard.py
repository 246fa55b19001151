"""Copying under tmux, which by default drops the escape sequence that copies text."""

import os
import subprocess

_TMUX_SECONDS = 1
SENT_TO_TERMINAL = "It has been sent to the clipboard, if the terminal allows that."


def copy_through_tmux(text: str) -> str:
    """Hand text to tmux, if the app runs in it. Returns a sentence on where the text is now."""
    if not os.environ.get("TMUX"):
        return SENT_TO_TERMINAL
    # -w also passes it on to the outer terminal. tmux has had that option since 3.2.
    if _load_buffer(text, "-w"):
        return (
            "It is in tmux's buffer: the prefix key and ] paste it. tmux has also sent it to "
            "the clipboard, if the terminal allows that."
        )
    if _load_buffer(text):
        return "It is in tmux's buffer, but not in the clipboard: the prefix key and ] paste it."
    return "tmux lets it through to the clipboard only after: tmux set -g set-clipboard on."


def _load_buffer(text: str, *options: str) -> bool:
    try:
        subprocess.run(
            ["tmux", "load-buffer", *options, "-"],
            input=text.encode(errors="surrogateescape"),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_TMUX_SECONDS,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return False
    return True
