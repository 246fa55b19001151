"""What must be readable in a terminal of a given size, mostly 80 by 24."""

import re

import networkx as nx

from tests.support import stage
from tui.app import bars


async def test_spikes_spells_out_every_kind_of_community():
    async with stage(lab="spikes") as s:
        s.run(frames=5)
        text = await s.text()
        for name in ("Erdős–Rényi", "Barabási–Albert", "Watts–Strogatz", "geographic"):
            assert name in text


async def test_the_raster_has_the_whole_network_under_eight_modules():
    async with stage(modules="8", degree="20") as s:
        s.run(frames=5)
        assert "│all " in await s.text()


async def test_the_options_for_reading_a_file_are_folded_away():
    nx.write_gml(nx.karate_club_graph(), "club.gml")
    async with stage((120, 40), lab="modules") as s:
        s.session.open("club.gml")
        s.finish()
        text = await s.text()
        assert "▸ File options" in text
        assert "decimal mark" not in text
        s.set("decimal", "point")
        s.finish()
        assert "decimal mark" in await s.text()


async def test_a_number_stays_on_one_line_with_its_error(monkeypatch):
    async with stage() as s:
        monkeypatch.setattr(s.lab, "headline", lambda: "Recall is about 95.4 ± 0.2% at r = 0.13.")
        for width in range(30, 45):
            lines = bars.headline(s.session, width, rows=2)
            text = "\n".join("".join(part.text for part in line) for line in lines)
            assert "95.4 ± 0.2%" in text
            assert "r = 0.13" in text


async def test_a_tall_terminal_draws_the_icons_twice_as_large():
    async with stage((200, 55), nodes="1024", modules="8", networks="2") as s:
        s.run(frames=5)
        rows = (await s.text()).splitlines()
        first, second = [number for number, row in enumerate(rows) if re.search(r" [15] [+−]", row)]
        assert second - first > 12  # an icon of 128 spins has 12 rows of them


async def test_the_short_tables_of_signal_have_charts_under_them_in_a_large_terminal():
    async with stage((200, 55), lab="signal") as s:
        s.lab.show(s.lab.definition.view("table"))
        s.finish()
        text = await s.text()
        assert "H_q" in text  # under the table of series
        assert "f(α)" in text  # under the facts of the one that is drawn
