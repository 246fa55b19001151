import pytest
from textual import events

from tui.app.driver import InputDecoder


@pytest.mark.parametrize("report", [b"\x1b[?62;4c", b"\x1b[>0;276;0c", b"\x1b[<9;x"])
def test_an_unknown_report_of_the_terminal_is_not_taken_for_keys(report):
    decoded = InputDecoder().feed(report + b"\x1b[A")
    assert [event.key for event in decoded] == ["up"]


def test_a_click_is_kept():
    (event,) = InputDecoder().feed(b"\x1b[<0;22;5M")
    assert isinstance(event, events.MouseDown)
