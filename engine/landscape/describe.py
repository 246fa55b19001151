"""A landscape as JSON. docs/landscape.md lists the keys."""

from typing import Any

import numpy as np

from engine.landscape.result import Attractor, Landscape, Resampling


def describe_landscape(landscape: Landscape) -> dict[str, Any]:
    """The totals, the listed attractors, and whatever else the source has."""
    attractors = [_describe_attractor(attractor) for attractor in landscape.attractors]
    description: dict[str, Any] = {
        "nodes": landscape.nodes,
        "dynamics": landscape.dynamics,
        "exact": landscape.exact,
        "starts": landscape.starts,
        "unconverged": landscape.unconverged,
        "count": landscape.count,
        "unseen": landscape.unseen,
        "entropy": landscape.entropy,
        "rugged": landscape.rugged,
        "mirrored": landscape.mirrored,
        "listed": len(attractors),
        "attractors": attractors,
        "names": landscape.names,
        "module_names": landscape.module_names,
        "membership": landscape.membership + 1,
        "notes": landscape.notes,
    }
    if landscape.barriers is not None:
        description["barriers"] = landscape.barriers
    if landscape.fit is not None:
        description["fit"] = vars(landscape.fit).copy()
    if visits := landscape.visits:
        description["transitions"] = visits.transitions
        description["path"] = np.split(visits.path + 1, np.cumsum(visits.lengths)[:-1])
        for rank, attractor in enumerate(attractors):
            attractor["occupancy"] = visits.occupancy[rank]
            attractor["dwell"] = visits.dwell[rank]
    if resampling := landscape.resampling:
        description["bootstrap"] = {"resamples": resampling.resamples, "block": resampling.block}
        description["null"] = _describe_null(resampling)
        for attractor, survival in zip(attractors, resampling.survival, strict=True):
            attractor["survival"] = survival
    return description


def _describe_attractor(attractor: Attractor) -> dict[str, Any]:
    description: dict[str, Any] = {
        "state": attractor.state,
        "share": attractor.share,
        "share_low": attractor.share_low,
        "share_high": attractor.share_high,
        "energy": attractor.energy,
        "module_means": attractor.module_means,
    }
    if attractor.activity is not None:
        description["activity"] = attractor.activity
        description["largest_activity"] = np.abs(attractor.activity).max()
    if attractor.kind is not None:
        description["kind"] = attractor.kind
        description["module_patterns"] = attractor.module_patterns
        description["module_overlaps"] = attractor.module_overlaps
    if attractor.robustness is not None:
        description["robustness"] = vars(attractor.robustness).copy()
    return description


def _describe_null(resampling: Resampling) -> dict[str, Any]:
    return {
        "strength": resampling.strength,
        "p_value": resampling.p_value,
        "strengths": resampling.null_strengths,
        "counts": resampling.null_counts,
        "entropies": resampling.null_entropies,
    }
