"""The attractor network itself: stored patterns, Hebbian weights and their kernels."""
