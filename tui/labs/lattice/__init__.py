"""The Lattice lab and ``modtui lattice``."""
