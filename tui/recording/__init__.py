"""Demos: scripts that play the app, the casts that they give, and pictures of those casts."""
