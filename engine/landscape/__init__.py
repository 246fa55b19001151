"""The Landscape lab: all the attractors of a network of spins, and the basin of each.

Read the modules in this order:

1. `params` names the source: Recall's model, a file of couplings, or series to fit.
   `reading`, `packed` and `examples` make the last two into values of parameters.
2. `system` turns any source into `couplings` and one of the `dynamics`. Series go through `fit`.
3. `census` counts where random starts end (`tally`, `merging`), and `exact` goes through every
   state. Both give `basins`.
4. `analyses` is what the screen and the command call. It gives a `result`, with `robustness`,
   and for series `visits` and `resampling`.
5. `model` is the sweep, and `following` traces each attractor along it.

The kernels are in `flips`, `graded` and `exact_kernels`.
"""
