"""From a script or a cast to the file that ``modtui record`` writes."""

import os
import tempfile
from typing import IO, NamedTuple

from engine.base.errors import InputError, RunError, os_reason, quoted, quoted_list
from engine.files.writing import check_writable, open_whole
from tui.base.endings import ending_of, names_other_format
from tui.recording.cast_reader import Cast, Size, is_cast
from tui.recording.picture.drawing import check_picture_size, write_gif, write_png
from tui.recording.picture.font import TerminalFont
from tui.recording.recorder import record_script
from tui.recording.script import Script, read_script
from tui.recording.tour import tour_script

_PICTURE_WRITERS = {".gif": write_gif, ".png": write_png}


class Target(NamedTuple):
    """The file to write. The ending of its name chooses the format."""

    path: str
    replace: bool
    font_size: int

    @property
    def is_picture(self) -> bool:
        return ending_of(self.path) in _PICTURE_WRITERS


class Recorded(NamedTuple):
    """The length of a recording, and what the user should know about it."""

    seconds: float
    notes: tuple[str, ...] = ()


def write_recording(source: str, target: Target) -> Recorded:
    """Record a script, or the word "tour", or draw a cast. The file is written whole or not."""
    _check_target(source, target)
    if source == "tour":
        return _record(tour_script(), target)
    if not is_cast(source):
        return _record(read_script(source), target)
    if not target.is_picture:
        raise InputError(f"{quoted(source)} is a cast already; --out must end in .gif or .png")
    with open(os.path.expanduser(source), "rb") as file:
        return _draw(file, source, target)


def _check_target(source: str, target: Target) -> None:
    if not target.is_picture and names_other_format(target.path, ".cast"):
        raise InputError(
            f"{quoted(target.path)} must end in .gif, .png or .cast: "
            f"a recording is not written as {ending_of(target.path)}"
        )
    real_path = check_writable(target.path, replace=target.replace)
    if "\0" not in source and str(real_path) == os.path.realpath(os.path.expanduser(source)):
        raise InputError(f"--out would replace {quoted(source)} itself; choose another name")


def _record(script: Script, target: Target) -> Recorded:
    if not target.is_picture:
        with open_whole(target.path, replace=target.replace) as file:
            return Recorded(record_script(script, file))

    check_picture_size(Size(*script.size), target.font_size)
    # Going through a cast gives a script and its cast the very same picture. It lies beside the
    # target, because the usual folder for temporary files may be kept in memory.
    folder = check_writable(target.path, replace=target.replace).parent
    try:
        with tempfile.TemporaryFile(dir=folder) as cast_file:
            record_script(script, cast_file)
            return _draw(cast_file, script.name, target)
    except OSError as error:
        raise RunError(f"cannot write {quoted(target.path)}: {os_reason(error)}") from None


def _draw(cast_file: IO[bytes], name: str, target: Target) -> Recorded:
    cast = Cast(cast_file, name)
    check_picture_size(cast.largest_size, target.font_size)
    font = TerminalFont(target.font_size)
    write_picture = _PICTURE_WRITERS[ending_of(target.path)]
    with open_whole(target.path, replace=target.replace) as file:
        write_picture(cast, font, file)

    notes = []
    if cast.cut_short:
        notes.append(f"the last line of {quoted(name)} is cut short, and was left out")
    if font.missing:
        characters = quoted_list(sorted(font.missing))
        notes.append(f"these characters are not in the font, and are drawn as boxes: {characters}")
    return Recorded(cast.seconds, tuple(notes))
