"""Makes the pictures in this folder again, from the scripts in ``scripts/``.

``python screenshots/make.py [NAME ...]`` makes those that are named, or all of them. The script
``demo`` becomes a cast and a GIF, and every other one a PNG of its last frame.
"""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def record(source: Path, target: Path) -> None:
    """Run ``modtui record``, in a new process so that no script depends on an earlier one."""
    command = [sys.executable, "-m", "tui", "record", str(source), "--out", str(target), "--force"]
    status = subprocess.run(command, cwd=HERE.parent).returncode
    if status != 0:
        sys.exit(status)


def main(names: list[str]) -> None:
    """Make the named pictures, or all if none is named."""
    scripts = {path.stem: path for path in sorted((HERE / "scripts").glob("*.txt"))}
    for name in names:
        if name not in scripts:
            sys.exit(f"unknown script {name!r}; choose from {', '.join(scripts)}")
    for name in names or scripts:
        if name == "demo":
            record(scripts[name], HERE / "demo.cast")
            record(HERE / "demo.cast", HERE / "demo.gif")
        else:
            record(scripts[name], HERE / f"{name}.png")


if __name__ == "__main__":
    main(sys.argv[1:])
