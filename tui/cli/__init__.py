"""The command line. Only the app and ``record`` import Textual."""
