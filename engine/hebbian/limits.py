"""The most patterns, and spins in all patterns together, that may be stored."""

MAX_PATTERNS = 256


MAX_PATTERN_SPINS = 2**26
"""The limit on nodes times patterns."""
