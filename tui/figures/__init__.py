"""Figures as plain values, and their drawing as text, pictures and CSV. No Textual here."""
