"""Figures as PDF, PNG and SVG, through matplotlib. Only an export imports this package."""
