"""Casts are written here by hand, and the pixels of their pictures are read back with Pillow."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageSequence

from tests.support import ROOT
from tui.recording.picture.font import TerminalFont

WHITE = (255, 255, 255)
BLACK = (0, 0, 0)
RED = (200, 0, 0)
THEME = {"fg": "#ffffff", "bg": "#000000", "palette": "#000000:#c80000" + ":#808080" * 6}
CLEAR = "\x1b[2J\x1b[H"


def write_cast(events, columns=4, rows=2, **header):
    header = {"version": 2, "width": columns, "height": rows, "theme": THEME, **header}
    Path("a.cast").write_text("".join(json.dumps(line) + "\n" for line in [header, *events]))


def png_of(cli, *options):
    cli.ok("record", "a.cast", "--out", "a.png", "--force", *options)
    with Image.open("a.png") as image:
        return np.asarray(image.convert("RGB"))


def ink_of(cli, text, columns, rows, *options):
    write_cast([[0, "o", text]], columns, rows)
    return png_of(cli, *options)[..., 0] > 100


def gif_of(cli):
    """The frames, and the milliseconds of each."""
    cli.ok("record", "a.cast", "--out", "a.gif", "--force")
    frames = []
    durations = []
    with Image.open("a.gif") as gif:
        assert gif.info["loop"] == 0
        for frame in ImageSequence.Iterator(gif):
            frames.append(np.asarray(frame.convert("RGB")))
            durations.append(frame.info["duration"])
    return frames, durations


@pytest.mark.parametrize("font_size", [8, 15, 16, 33])
def test_blocks_braille_and_lines_join_at_any_size(cli, font_size):
    from scipy.ndimage import label

    size = ("--font-size", font_size)
    assert ink_of(cli, "█⣿\r\n⣿█", 2, 2, *size).all()
    for shape in (
        "╭─╮\r\n│ │\r\n╰─╯",
        "┏━┓\r\n┃ ┃\r\n┗━┛",
        "▗▄▖\r\n▐ ▌\r\n▝▀▘",
        "⢀⣀⡀\r\n⢸ ⡇\r\n⠈⠉⠁",
    ):
        ink = ink_of(cli, shape, 3, 3, *size)
        # A closed ring is one piece, and parts the paper into an inside and an outside.
        assert label(ink, structure=np.ones((3, 3)))[1] == 1, shape
        assert label(~np.pad(ink, 1))[1] == 2, shape


def test_each_braille_dot_is_in_its_place(cli):
    # Dots 1, 2, 3 and 7 run down the left side, and 4, 5, 6 and 8 down the right.
    ink = ink_of(cli, "⠁⠂⠄⡀\r\n⠈⠐⠠⢀", 4, 2)
    dots = ink[2::5, 2::5]
    expected = np.zeros((8, 8), dtype=bool)
    for row in range(4):
        expected[row, 2 * row] = True
        expected[4 + row, 2 * row + 1] = True
    assert (dots == expected).all()


def test_every_shape_has_ink_and_the_app_uses_no_character_that_is_missing():
    font = TerminalFont(16)
    characters = {chr(code) for code in [*range(0x2500, 0x25A0), *range(0x2801, 0x2900)]}
    for path in [*(ROOT / "tui").rglob("*.py"), *(ROOT / "tui").rglob("*.txt")]:
        characters |= {character for character in path.read_text() if character.isprintable()}
    for character in characters - {" ", "\u2800"}:
        assert font.mask(character, bold=False, cells=1).getbbox(), character
    assert font.missing == set()


@pytest.mark.parametrize(
    ("text", "colour"),
    [
        (" ", BLACK),
        ("\x1b[7m ", WHITE),
        ("\x1b[31m█", RED),
        ("\x1b[101m ", RED),
        ("\x1b[38;5;208m█", (255, 135, 0)),
        ("\x1b[48;2;1;2;3m ", (1, 2, 3)),
    ],
)
def test_colours(cli, text, colour):
    write_cast([[0, "o", text]], columns=1, rows=1)
    assert (png_of(cli) == colour).all()


def test_a_wide_or_invisible_character_moves_nothing_and_a_missing_one_is_reported(cli):
    write_cast([[0, "o", "日\ufe0f█"]], columns=4, rows=1)
    assert "'日'" in cli("record", "a.cast", "--out", "a.png").err
    assert (png_of(cli)[:, 20:30] == WHITE).all()


def test_each_frame_of_a_gif_is_the_screen_at_its_time(cli):
    events = [[0.3, "o", "ab"], [1, "o", "\x1b[31mc▚"], [1.5, "o", CLEAR + "d"], [4, "o", ""]]
    write_cast(events)
    frames, durations = gif_of(cli)
    assert durations == [1000, 500, 2500]
    for count, frame in enumerate(frames, 1):
        write_cast(events[:count])
        assert (frame == png_of(cli)).all()


@pytest.mark.parametrize("fps", [12, 60, 200])
def test_a_gif_keeps_time_and_has_no_frame_too_short_for_a_browser(cli, fps):
    events = [[frame / fps, "o", f"{CLEAR}{frame}"] for frame in range(fps)]
    write_cast([*events, [2, "o", ""]])
    _, durations = gif_of(cli)
    assert sum(durations) == 2000
    assert min(durations) >= 20


def test_with_too_many_colours_large_areas_stay_exact_and_the_rest_stays_close(cli):
    cells = [f"\x1b[48;2;{step % 32 * 8};{step // 32 * 8};90m " for step in range(400)]
    write_cast([[0, "o", "".join(cells)]], columns=40, rows=20)
    [frame], _ = gif_of(cli)
    assert (frame[200:] == BLACK).all()
    assert np.abs(frame.astype(int) - png_of(cli)).max() <= 8


def test_a_resized_terminal_gets_room_for_its_largest_size(cli):
    write_cast(
        [
            [0, "o", "██"],
            [1, "r", "3x2"],
            [1, "o", CLEAR + "██████"],
            [2, "r", "1x1"],
            [2, "o", CLEAR + "█"],
        ],
        columns=2,
        rows=1,
    )
    frames, _ = gif_of(cli)
    assert frames[0].shape == (40, 30, 3)
    assert [int((frame == WHITE).all(axis=-1).sum()) for frame in frames] == [400, 1200, 200]


def test_version_3_counts_intervals_and_an_idle_limit_shortens_pauses(cli):
    events = [[0, "o", "a"], [1, "o", "b"], [50, "o", "c"], [1, "x", "0"]]
    write_cast(events, version=3, term={"cols": 4, "rows": 1}, idle_time_limit=2)
    assert gif_of(cli)[1] == [1000, 2000, 1000]


def test_a_cast_whose_writer_was_killed_is_drawn_up_to_there(cli):
    write_cast([[0, "o", "█"], [1, "o", "more"]], columns=1, rows=1)
    Path("a.cast").write_text(Path("a.cast").read_text()[:-5])
    assert "cut short" in cli("record", "a.cast", "--out", "a.png").err
    assert (png_of(cli) == WHITE).all()


def test_memory_does_not_grow_with_the_length(cli):
    def peak_bytes(frames):
        events = [[frame / 10, "o", f"{CLEAR}{frame % 2}" * 10] for frame in range(frames)]
        write_cast(events, columns=20, rows=5)
        tracemalloc.start()
        cli.ok("record", "a.cast", "--out", "a.gif", "--force")
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    peak_bytes(1)  # the imports
    # A hundred frames of this size would take 2 MB, at one byte for each pixel.
    assert peak_bytes(120) - peak_bytes(20) < 500_000


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a cast"),
        ('{"version": 1, "stdout": []}', "not a cast"),
        ('{"version": 2, "width": 80, "height": 24}\n', "no frame"),
        ('{"version": 2, "width": 99999, "height": 24}\n', "size must be"),
        ('{"version": 2, "width": 1000, "height": 500}\n[0, "o", "a"]\n', "--font-size"),
        ('{"version": 2, "width": 8, "height": 2}\n[0, "o", "a"]\n[NaN, "o", "a"]\n', "line 3"),
        ('{"version": 2, "width": 8, "height": 2}\n[0, "r", "big"]\n', "line 2"),
    ],
)
def test_a_bad_cast_is_refused_and_nothing_is_written(cli, text, cause):
    Path("a.cast").write_text(text)
    assert cause in cli.refuses("record", "a.cast", "--out", "a.gif")
    assert [path.name for path in Path().iterdir() if path.is_file()] == ["a.cast"]


@given(st.lists(st.sampled_from([*"\x1b\x9b\r\n\b\t[];?#(%0129HJKLmrh@P日é\u0301\ud800", "\x1b["])))
def test_any_output_is_drawn_or_refused_in_one_line(cli, pieces):
    write_cast([[0, "o", "a" + "".join(pieces)]])
    outcome = cli("record", "a.cast", "--out", "a.gif", "--force")
    assert outcome.status == 0 or (outcome.status == 2 and outcome.err.count("\n") == 1)
