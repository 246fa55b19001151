"""Integrate-and-fire activation, its confinement, and the equivalent model (Costa)."""
