"""Casts of the app, recorded live or played from a script."""
