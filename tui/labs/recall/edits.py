"""Changes that follow from a user's change, so that what is shown does not mislead."""

from engine.hebbian.params import RecallParams
from engine.sweeps.plan import Plan

FIRST_CUE_NOISE = 0.3


def with_consequences(plan: Plan, before: Plan) -> tuple[Plan, str]:
    """The plan to adopt in place of an edited one, and what to tell the user about that."""
    params = _params(plan)
    is_newly_cued = params.start == "cued" and _params(before).start != "cued"
    # A perfect cue is already its target, so there would be nothing to watch.
    if is_newly_cued and params.noise == 0 and "noise" not in plan.axes:
        notice = f"The cue starts with {FIRST_CUE_NOISE:.0%} of its spins flipped."
        return plan.with_value("noise", FIRST_CUE_NOISE), notice

    # Above zero temperature the overlap stays below 1, and soon below the threshold for recall.
    measure = plan.sampling.measure_key
    if sweeps_temperature(plan) and not sweeps_temperature(before) and measure == "v_g":
        notice = "Showing the overlap m, since the threshold would decide what counts as recall."
        return plan.with_value("measure", "m"), notice
    if sweeps_temperature(before) and not sweeps_temperature(plan) and measure == "m":
        return plan.with_value("measure", "v_g"), ""
    return plan, ""


def sweeps_temperature(plan: Plan) -> bool:
    """Whether the temperature is on the x axis, or tells a family's curves apart."""
    return "temperature" in plan.axes


def _params(plan: Plan) -> RecallParams:
    assert isinstance(plan.base, RecallParams)
    return plan.base
