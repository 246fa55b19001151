"""The Recall lab: how often does a modular attractor network recall a stored pattern?

The model is that of Pradhan, Dasgupta and Sinha, and its dynamics are in `engine.hebbian`.
`measure` counts how the starts of one network end, `model` turns those counts into the numbers
of a sweep, and `live` plays a single start for the screen. `preview` stands in for `live`
until the kernels in `compile_jobs` are compiled.
"""
