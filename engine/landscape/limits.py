"""Limits on the size of a landscape. They bound the memory that a run takes."""

MAX_EXACT_SPINS = 24
MAX_EXACT_MINIMA = 2**22
"""Only ties can make this many of 24 spins' states stable."""
MAX_BARRIER_ROWS = 2000

MAX_STARTS = 2**24
STORE_BYTES = 160 * 2**20
"""The memory for the distinct end states of a census: a million states of 1,024 spins."""
MAX_ROWS = 2**20
"""The most distinct end states that it keeps."""
MAX_LISTED = 10**6
MAX_LISTED_SPINS = 2**25
"""The limit on listed attractors times nodes. The list is cut there."""

MAX_STANDARDISED_NODES = 3000
"""Subtracting the mean links every pair of nodes."""
MIN_BETA = 1e-9
MAX_BETA = 1e9
MAX_COUPLING = 1e100
MIN_LARGEST_COUPLING = 1e-100

MAX_VARIABLES = 1000
MAX_LIKELIHOOD_SPINS = 20
"""Up to here the exact likelihood takes about a second."""
MAX_SERIES_VALUES = 2**25
"""The limit on regions times samples, over all files."""
