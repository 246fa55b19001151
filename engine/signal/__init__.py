"""Visibility graphs and multifractal analysis of series such as EEG (Gund and Singh)."""
