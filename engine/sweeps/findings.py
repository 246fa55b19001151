"""What a sweep has found, as the JSON objects that the commands and the Python API give."""

from collections.abc import Sequence
from typing import Any

from engine.base.parameters import plain_value
from engine.base.peaks import Peak
from engine.sweeps.plan import Values
from engine.sweeps.results import Results, defined, estimate_columns

Rows = list[dict[str, Any]]


def peak_rows(results: Results) -> Rows:
    """For each curve that has data enough, whether it has a peak, and where."""
    rows = []
    for member, peak in results.peaks.items():
        row = _about(results, results.family, member)
        rows.append({**row, "significant": peak is not None, **_peak_columns(peak)})
    return rows


def optimum_rows(results: Results) -> Rows:
    """For each curve, its optimum and how the search for it ended."""
    rows = []
    for member, optimum in results.optima.items():
        row = {
            **_about(results, results.family, member),
            "status": optimum.status.value,
            **_peak_columns(optimum.peak),
            "height_se": defined(optimum.height.error),
            "baseline": optimum.baseline,
            **estimate_columns("gain", optimum.gain),
        }
        rows.append(row)
    return rows


def null_comparison_rows(results: Results) -> Rows:
    """For each curve of a network from a file, how it compares with its rewired copies."""
    rows = []
    for member, comparison in results.null_comparisons.items():
        row = {
            **_about(results, results.null_family, member),
            "rewire": comparison.rewire,
            **estimate_columns("yours", comparison.yours),
            **estimate_columns("rewired", comparison.rewired),
            **estimate_columns("difference", comparison.difference),
        }
        rows.append(row)
    return rows


def _about(results: Results, names: Sequence[str], member: Values) -> dict[str, Any]:
    curve = {name: plain_value(value) for name, value in zip(names, member, strict=True)}
    return {"curve": curve, "measure": results.measure.key}


def _peak_columns(peak: Peak | None) -> dict[str, float | None]:
    if peak is None:
        return dict.fromkeys(("x", "low", "high", "height"))
    return {"x": peak.x, "low": peak.low, "high": peak.high, "height": peak.height}
