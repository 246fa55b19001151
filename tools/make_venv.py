"""Makes a virtual environment with pip, without root.

Debian and Ubuntu leave ensurepip out of Python, and installing it takes root. There, pip comes
from the system's own pip if it has one, and else from the Python Packaging Authority.
"""

import subprocess
import sys
import urllib.request
import venv
from importlib.util import find_spec
from pathlib import Path


def main(folder: Path) -> None:
    """Make the environment in a folder."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before pip can say so)
        sys.exit("modtui needs Python 3.11 or later; name one, as in: make run PYTHON=python3.12")
    has_ensurepip = find_spec("ensurepip") is not None
    venv.create(folder, with_pip=has_ensurepip, symlinks=True)
    if has_ensurepip:
        return
    installer = ["-m", "pip"]
    if subprocess.run([sys.executable, *installer, "--version"], capture_output=True).returncode:
        installer = [str(folder / "pip.pyz")]
        try:
            urllib.request.urlretrieve("https://bootstrap.pypa.io/pip/pip.pyz", installer[0])
        except OSError as error:
            sys.exit(f"This Python has no pip, and fetching one failed: {error}")
    python = ["--python", str(folder / "bin/python")]
    sys.exit(
        subprocess.run([sys.executable, *installer, *python, "install", "-q", "pip"]).returncode
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
