"""``python -m tui`` is the ``modtui`` command."""

from tui.cli.main import main

main()
