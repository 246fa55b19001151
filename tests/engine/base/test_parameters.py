import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.errors import InputError
from engine.base.parameters import format_values
from engine.base.seeds import unit_key
from engine.files.settings_file import format_settings, read_settings
from engine.hebbian.params import RecallParams
from engine.recall.model import RECALL
from engine.recall.presets import PRESETS
from engine.sweeps.plan import all_declarations, make_plan
from engine.sweeps.settings import plan_from_settings, settings_of
from tests.support import SAMPLES

SPECS = all_declarations(RECALL)


def test_a_range_includes_both_ends_and_holds_typed_values():
    assert SPECS["r"].parse("0:1:11") == (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
    assert SPECS["patterns"].parse("2:8:4,9, 2") == (2, 4, 6, 8, 9)


@given(
    st.sampled_from(sorted(name for name, parameter in SPECS.items() if not parameter.load)),
    st.text("0123456789.,:-e naif_²", max_size=12),
)
def test_any_text_gives_values_that_read_back_or_one_clear_line(name, text):
    try:
        values = SPECS[name].parse(text)
    except InputError as error:
        message = str(error)
    else:
        message = SPECS[name].key
        assert SPECS[name].parse(format_values(values)) == values
    assert message.startswith(SPECS[name].key)
    assert "\n" not in message


def test_the_advice_on_a_large_degree_works():
    with pytest.raises(InputError, match=r"degree up to 135\.96, or r from 0\.082"):
        RecallParams(degree=200, r=0.01)
    assert RecallParams(degree=135.96, r=0.01).rho_in <= 1
    assert RecallParams(degree=200, r=0.082).rho_in <= 1
    with pytest.raises(InputError):
        RecallParams(degree=200, r=0.081)


def test_a_key_depends_on_what_happens_and_not_on_what_is_measured():
    key = unit_key(1, RecallParams(r=0.1), 0)
    assert key == unit_key(1, RecallParams(r="0.10", threshold=0.5, trials=7, noise=0.3), 0)
    others = [(2, RecallParams(r=0.1), 0), (1, RecallParams(r=0.1), 1), (1, RecallParams(), 0)]
    assert len({key, *(unit_key(*other) for other in others)}) == 4


@pytest.mark.parametrize("modules", [2, 4, 8, 16, 64])
def test_the_default_grid_is_possible_and_reaches_one(modules):
    plan = make_plan(RECALL, {"modules": modules})
    assert 12 <= len(plan.points) <= 20
    assert (plan.axes["r"][0], plan.axes["r"][-1]) == (plan.base.least_r, 1)


def test_the_default_grid_is_densest_near_r_c():
    grid = make_plan(RECALL, {}).axes["r"]
    assert len(grid) == 20
    assert sum(0.1 <= r <= 0.2 for r in grid) == 9


@pytest.mark.parametrize("preset", PRESETS, ids=lambda preset: preset.name)
def test_settings_come_back_from_toml(preset, tmp_path):
    plan = plan_from_settings(preset.settings, RECALL)
    (tmp_path / "s.toml").write_text(format_settings(settings_of(plan, "peak")))
    settings = read_settings("s.toml")
    assert (plan_from_settings(settings, RECALL), settings.view) == (plan, "peak")


def test_settings_of_format_1_still_open():
    plan = plan_from_settings(read_settings(SAMPLES / "settings-1.toml"), RECALL)
    assert (plan.x, plan.axes["patterns"], plan.base.r) == ("r", (2, 4), 0.25)
    assert (plan.axes["r"], plan.sampling.seed) == ((0, 0.25, 0.5, 0.75, 1), 7)
