"""Limits on the size of an attractor network. They bound the memory that a run takes."""

MAX_PATTERNS = 256

MAX_PATTERN_SPINS = 2**26
"""The limit on nodes times patterns."""

MAX_AVERAGED_SPINS = 2**23
"""The limit on nodes times averaged steps."""
