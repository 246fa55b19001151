"""The attractor network: stored patterns, Hebbian weights, dynamics and kinds of final state.

Start with `instance`, which puts the other modules together for one network. There are two
kernels, which agree flip for flip: `plain` makes one run, and `batch` makes 512 at once.
"""
