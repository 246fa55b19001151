"""The layout of a record: the flat array of counts and sums that one network gives.

Records are stored on disk, so the names, sizes and order of their fields must not change.
"""

from engine.hebbian.kinds import Kind

BINS = 40
"""The number of equal bins from 0 to 1 in a histogram of overlaps.

A bin includes its upper edge, because an overlap that equals the threshold is not recalled.
"""

# A field of size 2 holds the value for those that did not recall, then for those that did.
FIELDS = {
    "kinds": len(Kind),  # the number of runs that ended in each kind of attractor
    "modules_recalled": 1,
    "unconverged": 1,
    "timed": 2,  # the number of runs that settled; only these count for the times
    "tau_g": 2,  # the sum of their times
    "modules_timed": 2,  # the number of modules in those runs
    "tau_m": 2,  # the sum of the modules' times
    "agreement": 1,  # the sum of each run's largest |m|, times the number of spins
    "cue_recalled": 1,
    "cue_agreement": 1,  # the sum of the overlaps with the cue, times the number of spins
    "overlaps": BINS,  # the histogram of each run's largest |m|
    "module_overlaps": BINS,  # the histogram of each module's largest |m|
}

RECORD_SIZE = sum(FIELDS.values())


def field_offset(name: str) -> int:
    """The index in a record at which a field begins."""
    sizes = list(FIELDS.values())
    position = list(FIELDS).index(name)
    return sum(sizes[:position])
