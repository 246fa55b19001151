"""Says where series have missing values, and what can be done about them."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Array, Ints
from engine.base.errors import InputError, join_words, quoted_list

_MAX_LISTED = 6


def missing_values_error(is_missing: Array, names: Sequence[str], file_name: str) -> InputError:
    """The refusal of series with gaps. ``is_missing`` has a row for each region.

    Leaving regions out is advised only if that would leave most of them.
    """
    if is_missing.all():
        return InputError(f"{file_name} has only missing values")
    affected = np.flatnonzero(is_missing.any(axis=1))
    # A region without any value says nothing about the time points.
    in_other_regions = is_missing[~is_missing.all(axis=1)]
    gaps = np.flatnonzero(in_other_regions.any(axis=0))
    empty = np.flatnonzero(in_other_regions.all(axis=0))
    advice = "delete those time points from the file, or fill them in"
    if len(empty) and len(in_other_regions) > 1:
        return InputError(f"{file_name} has no values at {_time_points(empty)}; {advice}")
    if np.count_nonzero(in_other_regions.any(axis=1)) > len(names) / 2:
        return InputError(
            f"{file_name} has missing values in {len(affected):,} of its {len(names):,} regions, "
            f"at {_time_points(gaps)}; {advice}"
        )
    first = is_missing[affected[0]].argmax()
    regions = quoted_list([names[region] for region in affected.tolist()])
    return InputError(
        f"{file_name} has missing values in region {regions}, first at sample {first + 1}; "
        "leave regions out with --drop NAMES"
    )


def _time_points(samples: Ints) -> str:
    """The first few, counted from 1.

    >>> _time_points(np.array([5, 6, 80]))
    'time points 6, 7 and 81 (counted from 1)'
    """
    words = [str(sample + 1) for sample in samples[:_MAX_LISTED]]
    if len(samples) > _MAX_LISTED:
        words.append(f"{len(samples) - _MAX_LISTED:,} more")
    noun = "time point" if len(samples) == 1 else "time points"
    return f"{noun} {join_words(words)} (counted from 1)"
