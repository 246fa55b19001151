"""The full-screen app. `session` holds its state; `screen` puts that into Textual widgets."""
