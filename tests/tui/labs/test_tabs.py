import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io

from engine.files.settings_file import format_settings, read_settings
from tests.support import stage
from tui.base.style import TerminalStyle
from tui.figures.export import export
from tui.figures.kinds import Message
from tui.labs.registry import LABS, lab_definition

OTHERS = LABS[1:]
EMPTY = {("spikes", "heatmap"), ("lattice", "heatmap"), ("landscape", "heatmap")}
# These need series or an exact landscape, and Landscape's own tests draw them.
EMPTY |= {
    ("landscape", key)
    for key in ("tree", "barriers", "path", "occupancy", "transitions", "fit", "null")
}


@pytest.mark.parametrize("lab", OTHERS)
async def test_every_view_is_readable_at_80_by_24_and_exports(lab):
    async with stage(lab=lab) as s:
        s.run(frames=20)
        kinds_drawn = set()
        for view in s.lab.views:
            s.lab.show(view)
            s.finish()
            for terminal in (TerminalStyle(depth="16", ascii=True), TerminalStyle()):
                s.session.terminal = terminal
                text = await s.text()
                assert "No room" not in text, view.key
                assert "q quit" in text
                assert text.isascii() == terminal.ascii
            if (lab, view.key) not in EMPTY:
                figure = s.lab.figure(view.panel)
                assert not isinstance(figure, Message), (view.key, figure.text)
                # Pictures are slow, so of the views that are not tabs, one of each kind is drawn.
                if view in s.lab.tabs or type(figure) not in kinds_drawn:
                    export(figure, view.title, view.key + ".svg")
                    kinds_drawn.add(type(figure))
                export(figure, view.title, view.key + ".csv")
                assert Path(view.key + ".csv").read_text().count("\n") > 1


@pytest.mark.parametrize(
    ("lab", "name", "text", "view"),
    [
        ("spikes", "source", "77", "equivalent"),
        ("spikes", "decay", "0.002", "confinement"),
        ("lattice", "exponent", "4", "binder"),
        ("lattice", "temperature", "3", "slopes"),
        ("modules", "level", "1", "modules"),
        ("modules", "subject", "3", "roles"),
        ("signal", "q", "-2,0,3", "spectrum"),
    ],
)
async def test_the_shown_command_gives_the_screens_numbers(cli, lab, name, text, view):
    async with stage(lab=lab) as s:
        s.finish()
        s.set(name, text)
        s.lab.show(chosen := next(v for v in s.lab.views if v.key == view))
        s.finish()
        export(s.session.lab.figure("main"), "", "screen.csv")
        cli.ok(*s.lab.command(chosen)[1:], "--export=command.csv")
        assert Path("screen.csv").read_text() == Path("command.csv").read_text()


@pytest.mark.parametrize("lab", OTHERS)
async def test_every_preset_loads_and_survives_saving(lab):
    async with stage(lab=lab) as s:
        for preset in lab_definition(lab).presets:
            s.lab.state.load(preset.settings)
            Path("s.toml").write_text(format_settings(before := s.lab.settings()))
            s.lab.state.load(s.lab.definition.presets[0].settings)
            s.lab.state.load(read_settings("s.toml"))
            assert s.lab.settings().values == before.values


async def test_the_tree_is_walked_with_the_arrows():
    async with stage((120, 40), lab="modules", example="benchmark") as s:
        s.finish()
        await s.press("tab", "down", "right", "down")
        s.finish()
        assert (
            s.lab.focus.subject_modules.tree.label(s.lab.focus.level, s.lab.focus.module) == "2.2"
        )
        assert "module 2.2" in await s.text()
        await s.press("left")
        assert (s.lab.state.params.level, s.lab.state.params.module) == (0, 2)


async def test_a_file_is_picked_settled_and_sent_to_recall_with_its_modules(cli):
    club = nx.to_numpy_array(nx.karate_club_graph())
    scipy.io.savemat("two.mat", {"small": club[:9, :9], "whole": club})
    async with stage(lab="modules") as s:
        await s.press("o", *"tw", "tab", "enter")
        s.run()
        assert "holds 2 arrays" in await s.text()
        await s.press("down", "enter")
        s.finish()
        assert "34 nodes, 78 edges" in await s.text()
        sizes = s.lab.focus.here.sizes.tolist()
        await s.press(">")
        s.set("networks", "2")
        s.finish()
        assert (s.lab.name, s.lab.state.plan.x) == ("recall", "rewire")
        assert np.bincount(s.lab.player.frame.membership).tolist() == sizes
        assert str(Path.cwd()) not in await s.text()
        document = json.loads(cli.ok(*s.lab.command(s.lab.shown["main"])[1:], "--json"))
        assert document["points"] == s.lab.state.curves().results.rows()


async def test_isolated_nodes_are_not_sent_to_recall_and_are_explained_in_a_file(cli):
    np.save("sparse.npy", np.pad(1 - np.eye(60), (0, 40)))
    assert "only 60% of nodes have a link" in cli.ok(
        "sweep", "--network=sparse.npy", "--rewire=0", "--networks=2"
    )
    async with stage(lab="modules", files="sparse.npy") as s:
        s.finish()
        await s.press(">")
        s.set("networks", "2")
        s.finish()
        assert s.lab.state.params.node_count == 60
        assert s.lab.state.probe().estimates["v_g"].value > 0.3


async def test_a_refused_file_or_value_leaves_the_last_good_one():
    Path("bad.csv").write_text("a,b,1\nb,c,x\nc,d,2\n")
    async with stage(lab="modules") as s:
        s.finish()
        good = s.lab.state.choice
        await s.press("o", *"bad.csv", "enter")
        s.finish()
        assert "'x' is not a number" in await s.text()
        await s.press("escape")
        s.set("scale", "9")
        s.finish()
        assert "use a scale up to 6" in " ".join((await s.text()).split())
        assert s.lab.state.choice == good


async def test_an_analysis_can_be_cancelled_and_taken_up_again():
    async with stage(lab="modules") as s:
        s.finish()
        s.lab.show(s.lab.definition.view("nulls"))
        s.lab.analyses.update(s.lab.wanted())
        await s.press("escape")
        assert "Cancelled" in await s.text()
        assert not s.lab.computing
        await s.press("r")
        s.finish()
        assert "time-shuffled" in await s.text()


@pytest.mark.parametrize("lab", OTHERS)
async def test_a_hidden_tab_stops_and_goes_on_when_it_is_back(lab):
    async with stage(lab=lab) as s:
        hidden = s.lab
        hidden.analyses.forget()
        hidden.analyses.update(hidden.wanted())
        assert any(runner.busy for runner in hidden.runners)
        await s.press("1")
        s.run()
        assert not any(runner.busy for runner in hidden.runners)
        s.session.switch(lab)
        s.finish()
        assert not isinstance(s.session.lab.figure("main"), Message)


async def test_the_source_moves_from_the_keyboard():
    async with stage(lab="spikes") as s:
        s.run()
        await s.press("k")
        s.run(lambda: s.lab.converged)
        assert s.lab.player.frame.setup.source_community == 1
        assert "▸BA" in await s.text()
        s.lab.selected = "source"
        await s.press("right")
        s.run()
        assert s.lab.player.frame.setup.source_names == ["52"]
        s.set("source", "999")
        assert "nearest are '200'" in await s.text()


async def test_the_lattice_goes_on_from_its_spins_and_sends_its_results_on():
    async with stage(lab="lattice") as s:
        s.run(frames=10)
        await s.press("space")
        s.run()
        before = s.lab.player.frame
        s.set("temperature", "1")
        s.run()
        assert (s.lab.player.frame.spins == before.spins).all()
        await s.press("space")
        s.run(frames=60)
        assert abs(s.lab.player.frame.magnetisation[-1]) == 1
        s.set("temperature", "6")
        await s.press(">")
        s.finish()
        assert (s.lab.name, s.lab.focus.subject_modules.network.nodes) == ("modules", 144)
        await s.press("3", "<")
        s.finish()
        assert (s.lab.name, s.lab.drawn.item.channel.name) == ("signal", "magnetisation")
        edges = s.lab.drawn.edges
        await s.press(">")
        s.finish()
        assert (
            s.lab.focus.subject_modules.network.nodes,
            s.lab.focus.subject_modules.network.edges,
        ) == (200, edges)
