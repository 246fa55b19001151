"""Makes every picture here again: each script is recorded by the app, and drawn by agg."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
PROGRAMS = Path(sys.executable).parent


def draw(cast: Path, gif: Path, size: int) -> None:
    """A cast as a GIF."""
    font = ["--font-family", "DejaVu Sans Mono", "--font-size", str(size), "--line-height", "1.16"]
    font += ["--renderer", "resvg"]  # the other one cuts off descenders
    subprocess.run([PROGRAMS / "agg", *font, cast, gif], check=True, capture_output=True)


def make(script: Path, scratch: Path) -> None:
    """The demo becomes a cast and a GIF; any other script, a picture of its last frame."""
    cast = (HERE if script.stem == "demo" else scratch) / f"{script.stem}.cast"
    subprocess.run([PROGRAMS / "modtui", "record", script, "--out", cast, "--force"], check=True)
    if script.stem == "demo":
        draw(cast, HERE / "demo.gif", 15)
        return
    header, *events = cast.read_text().splitlines()
    output = "".join(json.loads(event)[2] for event in events[:-1])
    cast.write_text(f"{header}\n{json.dumps([0, 'o', output])}\n")
    draw(cast, scratch / "still.gif", 15)
    with Image.open(scratch / "still.gif") as still:
        still.seek(getattr(still, "n_frames", 1) - 1)
        still.save(HERE / f"{script.stem}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for path in sorted((HERE / "scripts").glob("*.txt")):
            if path.stem in sys.argv[1:] or len(sys.argv) == 1:
                make(path, Path(folder))
