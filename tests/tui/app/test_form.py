from tests.support import stage
from tui.app.form_rows import Fold


def names_in_sight(s):
    return [getattr(row, "name", "") for row in s.session.form.rows()]


async def test_rare_parameters_are_folded_until_their_fold_is_opened():
    async with stage() as s:
        assert "max_steps" not in names_in_sight(s)
        for fold in [row for row in s.session.form.rows() if isinstance(row, Fold)]:
            s.session.form.select(fold.name)
            s.app.press("enter")
        assert {field.name for field in s.lab.fields()} <= set(names_in_sight(s))


async def test_a_changed_parameter_is_never_folded_away():
    async with stage(max_steps=77) as s:
        assert "max_steps" in names_in_sight(s)
