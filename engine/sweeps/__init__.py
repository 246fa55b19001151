"""Statistics over a grid of parameters, for any lab: planning, running, storing, resuming."""
