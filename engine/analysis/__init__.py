"""Analyses of networks and series that several labs need."""
