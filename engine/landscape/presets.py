"""Settings that each show one kind of landscape."""

from engine.base.settings import Preset

PRESETS = (
    Preset(
        name="memories",
        summary="Four stored patterns, and their 16 mixtures",
        values={},
        current={"r": 0.5},
        view="gallery",
    ),
    Preset(
        name="rugged",
        summary="Modules far apart: every start finds a new attractor",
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
        summary="Synthetic couplings: joining modules removes attractors",
        values={"couplings": "example"},
        view="shares",
    ),
    Preset(
        name="graded",
        summary="Graded units: attractors are born as the gain rises",
        values={"couplings": "example", "dynamics": "graded"},
        current={"beta": 2},
        view="shares",
    ),
)
