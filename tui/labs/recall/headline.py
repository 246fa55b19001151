"""What a sweep of Recall has found, in words."""

import math

from engine.base.parameters import format_value
from engine.base.statistics import Estimate, difference
from engine.hebbian.params import RecallParams
from engine.recall.threshold import MEASURES_WITHOUT_THRESHOLD, threshold_warning
from engine.sweeps.model import Measure
from engine.sweeps.plan import Values
from engine.sweeps.results import NullComparison, Point, Results
from tui.labkit.curves import Curves, member_label, symbol
from tui.labkit.wording import interval, percent, percentage_points, position
from tui.labs.recall.baseline import Baseline, baseline_of

# A difference is clear beyond this many standard errors, and worth a mention beyond the second.
_CLEAR = 3
_HINT = 2
_FEWEST_NETWORKS = 4
"""With fewer, the errors are themselves too uncertain to judge by."""
_MOST_PEAKS_NAMED = 6
_MAJORITY = 0.5


def describe(curves: Curves) -> str:
    """The headline. It answers the question that the user's last step asks."""
    results = curves.results
    measure = shown_measure(curves)
    words = _against_pin(curves, measure) or _against_null(curves) or _along_curve(curves, measure)
    if measure.key not in MEASURES_WITHOUT_THRESHOLD and threshold_warning(results):
        words = f"The threshold decides this result: {words}"
    if results.done < results.total and not results.optima:
        words = f"So far: {words}"
    return words


def shown_measure(curves: Curves) -> Measure:
    """The chosen measure. With a cue, recall means recall of the cued pattern."""
    params = curves.plan.base
    assert isinstance(params, RecallParams)
    measure = curves.results.measure
    if measure.key == "v_g" and params.start == "cued":
        return curves.plan.model.measures["v_cue"]
    return measure


def _against_pin(curves: Curves, measure: Measure) -> str:
    pair = curves.beside_pin()
    if pair is None:
        return ""
    own = pair.own.estimates[measure.key]
    pinned = pair.pinned.estimates[measure.key]
    change = difference(own, pinned)
    verdict = _verdict(change, min(pair.own.repeats, pair.pinned.repeats))
    words = (
        f"{_capitalised(measure.plain)} at {_where(curves, pair.own)} is {verdict} the pin "
        f"({pair.name}): {_value(measure, own)} against {_value(measure, pinned)}"
    )
    if change == Estimate(0, 0):  # both are bounds
        return f"{words}."
    return f"{words}, difference {_change(measure, change)}."


def _against_null(curves: Curves) -> str:
    results = curves.results
    if not results.null_comparisons:
        return ""
    current = tuple(getattr(curves.plan.base, name) for name in results.null_family)
    comparisons = results.null_comparisons
    comparison: NullComparison = comparisons.get(current) or next(iter(comparisons.values()))
    measure = results.measure
    verdict = _verdict(comparison.difference, min(point.repeats for point in results.points))
    rewired = "rewired" if comparison.rewire == 1 else f"{comparison.rewire:.0%} rewired"
    return (
        f"{_capitalised(measure.plain)} is {verdict} that of rewired copies: "
        f"yours {_value(measure, comparison.yours)}, "
        f"{rewired} {_value(measure, comparison.rewired)}, "
        f"difference {_change(measure, comparison.difference)}."
    )


def _along_curve(curves: Curves, measure: Measure) -> str:
    results = curves.results
    member = curves.member
    has_peaks = measure is results.measure and any(map(results.best_peak, results.curves))
    if has_peaks and len(results.curves) > 1:
        return _family_of_peaks(curves, measure)
    baseline = baseline_of(results, member)
    if has_peaks:
        return _single_peak(curves, measure, baseline)

    point = curves.nearest()
    name = _capitalised(measure.plain)
    if label := member_label(results, member):
        name = f"For {label}, {measure.plain}"
    here = f"{name} is {_value(measure, point.estimates[measure.key])} at {_where(curves, point)}"
    if baseline is None or baseline.point is point:
        return f"{here}.{_range_of_curve(curves, measure)}"
    other = _value(measure, baseline.point.estimates[measure.key])
    words = f"{here}, and {other} with {_with_what(baseline)}."
    chimeras = point.estimates["chimera"]
    if chimeras.value > _MAJORITY:
        return f"In {percent(chimeras)} of starts, modules recall different patterns. {words}"
    if measure is results.measure and member in results.peaks:
        words = f"No significant peak along {symbol(curves.x)}. {words}"
    return words


def _single_peak(curves: Curves, measure: Measure, baseline: Baseline | None) -> str:
    peak = curves.results.best_peak(curves.member)
    assert peak is not None
    height = _height_of_peak(curves.results, curves.member, measure)
    where = f"{symbol(curves.x)} = {position(peak)} ({interval(peak)})"
    if measure.key == "v_g":
        words = f"{percent(height)} of starts recall at the best {where}"
    else:
        words = f"{measure.plain} peaks at {_value(measure, height)} for {where}"
    if baseline is None:
        return f"{_capitalised(words)}."

    plain = baseline.point.estimates[measure.key]
    gain = difference(height, plain)
    words += (
        f", against {_value(measure, plain)} with {_with_what(baseline)}: {_change(measure, gain)}."
    )
    if measure.key == "v_g" and baseline.name == "no modules":
        lead = "Modules help" if gain.value > _CLEAR * gain.error else "Modules may help"
        return f"{lead}: {words}"
    return _capitalised(words)


def _family_of_peaks(curves: Curves, measure: Measure) -> str:
    results = curves.results
    peaks = []
    for member in results.curves:
        if peak := results.best_peak(member):
            peaks.append(f"{position(peak)} for {member_label(results, member)}")
    flat = [member for member in results.peaks if not results.best_peak(member)]
    if len(peaks) > _MOST_PEAKS_NAMED:
        peaks[_MOST_PEAKS_NAMED - 1 : -1] = ["…"]
    words = f"{_capitalised(measure.plain)} peaks at {symbol(curves.x)} = {', '.join(peaks)}"
    if len(flat) > _MOST_PEAKS_NAMED // 2:
        words += f"; {len(flat)} curves have no peak"
    elif flat:
        words += f"; no peak for {', '.join(member_label(results, member) for member in flat)}"

    baseline = baseline_of(results, curves.member)
    if baseline and results.best_peak(curves.member):
        height = _height_of_peak(results, curves.member, measure)
        gain = difference(height, baseline.point.estimates[measure.key])
        label = member_label(results, curves.member)
        words += f". Gain over {baseline.name} for {label}: {_change(measure, gain)}"
    return f"{words}."


def _height_of_peak(results: Results, member: Values, measure: Measure) -> Estimate:
    """From the optimum's fit, or until there is one, from the point nearest to the peak."""
    optimum = results.optima.get(member)
    if optimum and math.isfinite(optimum.height.value):
        return optimum.height
    peak = results.best_peak(member)
    assert peak is not None
    point = min(
        results.curves[member],
        key=lambda point: abs(getattr(point.params, results.plan.x) - peak.x),
    )
    return point.estimates[measure.key]


def _range_of_curve(curves: Curves, measure: Measure) -> str:
    curve = curves.results.curves[curves.member]
    if len(curve) < 2:
        return ""
    first = curve[0]
    last = curve[-1]
    return (
        f" It goes from {_value(measure, first.estimates[measure.key])} at "
        f"{format_value(_x_of(curves, first))} to {_value(measure, last.estimates[measure.key])} "
        f"at {format_value(_x_of(curves, last))}."
    )


def _verdict(change: Estimate, networks: int) -> str:
    """Completes "It is ... the other"."""
    if networks < _FEWEST_NETWORKS:
        return "too uncertain to compare with"
    side = "above" if change.value > 0 else "below"
    if abs(change.value) > _CLEAR * change.error:
        return side
    if abs(change.value) > _HINT * change.error:
        return f"perhaps {side}"
    return "within error of"


def _with_what(baseline: Baseline) -> str:
    return "no modules" if baseline.name == "no modules" else "all links rewired"


def _value(measure: Measure, estimate: Estimate) -> str:
    return percent(estimate) if measure.is_percentage else str(estimate)


def _change(measure: Measure, change: Estimate) -> str:
    return percentage_points(change) if measure.is_percentage else str(change)


def _x_of(curves: Curves, point: Point) -> object:
    return getattr(point.params, curves.x.name)


def _where(curves: Curves, point: Point) -> str:
    """A point's x. The current value may lie between the points of the curve."""
    words = curves.place(point)
    current = getattr(curves.plan.base, curves.x.name)
    if _x_of(curves, point) == current or curves.x.options:
        return words
    return f"{words} (nearest to {format_value(current)})"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
