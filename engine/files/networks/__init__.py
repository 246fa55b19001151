"""Reads and writes networks, in every format."""
