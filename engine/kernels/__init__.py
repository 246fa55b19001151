"""What every numba kernel builds on: compilation, random numbers and 512-bit vectors."""
