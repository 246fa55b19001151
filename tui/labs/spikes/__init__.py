"""The Spikes lab and ``modtui spikes``."""
