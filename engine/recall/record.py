"""The layout of the record of sums that one network gives."""

from __future__ import annotations

from engine.hebbian.kinds import Kind

BINS = 40
"""P(m) has equal bins from 0 to 1. A bin includes its upper edge, as the threshold excludes it."""

FIELDS = {
    "kinds": len(Kind),
    "modules_recalled": 1,
    "unconverged": 1,
    "timed": 2,
    "tau_g": 2,
    "modules_timed": 2,
    "tau_m": 2,
    "agreement": 1,
    "cue_recalled": 1,
    "cue_agreement": 1,
    "overlaps": BINS,
    "module_overlaps": BINS,
}
