"""Reads users' files as people really save them, and writes files without losing any."""
