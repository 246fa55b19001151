import os
import subprocess
import sys
import zipfile
from pathlib import Path

from engine.version import VERSION
from tests.support import ROOT


def test_the_citation_has_the_version():
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()


def test_a_wheel_has_every_file_and_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall("site")
    sources = {
        p.relative_to(ROOT)
        for top in ("engine", "tui")
        for p in (ROOT / top).rglob("*.*")
        if "__pycache__" not in p.parts
    }
    assert [path for path in sources if not Path("site", path).exists()] == []
    Path("demo").write_text("set networks 1\nwait 0.2\n")
    code = "import tui.cli.main as cli; print(cli.__file__, flush=True); cli.main()"
    done = subprocess.run(
        [sys.executable, "-c", code, "record", "demo", "--out", "demo.cast"],
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout.startswith(str(tmp_path))) == (0, True), done.stderr
    assert "╰─" in Path("demo.cast").read_text()
