"""Settings that each show one kind of landscape."""

from engine.base.settings import Preset

PRESETS = (
    Preset(
        name="memories",
        summary="Four stored patterns, and the mixtures of three that come with them",
        values={},
        current={"r": 0.5},
        view="gallery",
    ),
    Preset(
        name="rugged",
        summary="With few links between modules, every start finds an attractor of its own",
        values={},
        current={"r": 0.021},
        view="gallery",
    ),
    Preset(
        name="series",
        summary="A fit to synthetic series, and the tree of its minima",
        values={"series": "example"},
        view="tree",
    ),
    Preset(
        name="couplings",
        summary="Synthetic couplings: attractors vanish as the modules are tied together",
        values={"couplings": "example"},
        view="shares",
    ),
    Preset(
        name="graded",
        summary="The same couplings with graded units: attractors are born as the gain rises",
        values={"couplings": "example", "dynamics": "graded"},
        view="shares",
    ),
)
