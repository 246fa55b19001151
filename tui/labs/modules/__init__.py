"""The Modules lab and ``modtui modules``."""
