"""Functions for scripts and notebooks: the same engine calls, and numbers, as the commands."""
