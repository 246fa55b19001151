"""The Signal lab, ``modtui signal`` and ``modtui slopes``."""
