"""Settings that show one phenomenon each."""

from engine.base.settings import Preset

PRESETS = (
    Preset("paper", "four kinds of community, with inter-degree 1", {}),
    Preset("confined", "few links between communities: a long lead", {}, {"inter_degree": 0.2}),
    Preset("mixed", "many links between them: all wake up together", {}, {"inter_degree": 6}),
    Preset("equivalent", "a few dozen nodes stand for the network", {}, view="equivalent"),
    Preset("waves", "limited transfer, and its spectrum", {"transfer": "limited"}, view="spectrum"),
    Preset("decay", "activation leaks away", {"decay": 0.008, "steps": 600}, view="spikegram"),
    Preset("source-off", "the source stops at step 150", {"source_off": 150}, view="total"),
    Preset("finding", "communities found from first-spike times", {}, view="pca"),
    Preset(
        "modular",
        "Recall's generator, sparse and strongly modular",
        {"network": "generated", "nodes": 512, "degree": 10, "networks": 16},
        {"r": 0.01},
    ),
)
