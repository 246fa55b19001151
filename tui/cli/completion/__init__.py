"""``modtui completion``: scripts that let bash, zsh and fish complete a command line."""
