"""The long-range Ising model, and its functional networks (Gund and Singh)."""
