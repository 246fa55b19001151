from types import SimpleNamespace

from tui.base.style import TerminalStyle
from tui.figures.lines import wrap
from tui.labkit.wording import interval, position


def test_a_peak_in_a_lopsided_interval_does_not_read_as_its_end():
    peak = SimpleNamespace(x=0.131, low=0.112, high=0.68)
    assert (position(peak), interval(peak)) == ("0.13", "0.11–0.68")


def test_a_number_is_not_parted_from_its_error():
    lines = wrap(TerminalStyle(), "a gain of 4.6 ± 0.8", width=16)
    assert [line[0].text for line in lines] == ["a gain of", "4.6 ± 0.8"]
