"""All that touches a terminal. The command line is public; nothing importable here is."""
