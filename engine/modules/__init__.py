"""Hierarchical modules, node roles and measures (Meunier and others; Gund and Singh)."""
