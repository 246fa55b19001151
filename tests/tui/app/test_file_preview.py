from pathlib import Path

from tests.support import stage


async def test_the_open_dialog_shows_how_a_file_would_be_read():
    Path("links.csv").write_text("from,to\nalpha,beta\nbeta,[red]gamma\n")
    async with stage((120, 40)) as s:
        await s.press("o", *"links.csv")
        s.run()
        text = await s.text()
        assert "3 nodes" in text
        assert "[red]gamma" in text
        assert not s.lab.state.params.file


async def test_it_says_why_a_file_cannot_be_read():
    Path("links.csv").write_text("")
    async with stage((120, 40)) as s:
        await s.press("o", *"links.csv")
        s.run()
        assert "empty" in await s.text()
