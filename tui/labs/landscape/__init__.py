"""The Landscape lab and ``modtui attractors``."""
