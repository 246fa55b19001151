"""Draws a cast as a GIF or a PNG, with no display, system font or other program."""
