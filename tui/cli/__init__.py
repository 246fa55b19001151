"""The command line. Only opening the app or recording it imports Textual."""
