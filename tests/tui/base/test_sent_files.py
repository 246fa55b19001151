"""Old files that one tab sent to another are deleted, unless something needs them."""

import os
import shutil
import time
from pathlib import Path

import pytest

from tests.support import stage
from tui.app.autosave import save_session, saved_sessions
from tui.base.sent_files import UNUSED_SECONDS, prune_sent_files, sent_folder, store_sent_file

EDGES = b"source,target\na,b\nb,c\nc,a\nc,d\n"


def make_old():
    long_ago = time.time() - UNUSED_SECONDS - 60
    for path in sent_folder().rglob("*"):
        os.utime(path, (long_ago, long_ago))


def test_only_what_was_not_sent_for_long_is_deleted():
    old = Path(store_sent_file("old.csv", b"1"))
    sent_again = Path(store_sent_file("again.csv", b"2"))
    # Earlier versions kept no account of what names a file.
    unmarked = sent_folder() / "0123abcd" / "earlier.npz"
    unmarked.parent.mkdir()
    unmarked.touch()
    make_old()
    store_sent_file("again.csv", b"2")
    prune_sent_files([])
    assert not old.parent.exists()
    assert sent_again.exists()
    assert unmarked.exists()


def test_nothing_is_deleted_while_a_session_cannot_be_read():
    file = Path(store_sent_file("old.csv", b"1"))
    make_old()
    prune_sent_files([Path("unreadable.toml")])
    assert file.exists()


async def test_a_saved_session_keeps_its_file_for_as_long_as_it_exists():
    async with stage() as s:
        await s.press(">")
        s.finish()
        [file] = sent_folder().glob("*/*.npz")
        make_old()
        save_session(s.session, cut_off=False)
    assert file.exists()

    shutil.rmtree(saved_sessions()[0])
    make_old()
    async with stage() as s:
        save_session(s.session, cut_off=False)
    assert not file.exists()


@pytest.mark.parametrize("keys", [["c"], ["S", "enter", "enter"], ["e", "enter"]])
async def test_a_copied_command_saved_settings_or_an_export_keep_the_file(keys):
    file = store_sent_file("net.csv", EDGES)
    async with stage(lab="modules") as s:
        s.lab.open(file)
        s.finish()
        await s.press(*keys)
        s.run()
    make_old()
    prune_sent_files([])
    assert Path(file).exists()


def test_a_command_keeps_the_file_even_if_it_is_sent_again(cli):
    file = store_sent_file("net.csv", EDGES)
    cli.ok("modules", file, "--threads=1")
    store_sent_file("net.csv", EDGES)
    make_old()
    prune_sent_files([])
    assert Path(file).exists()
