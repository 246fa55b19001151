"""Figures as plain values, and their drawing as text, SVG and CSV. No Textual here."""
