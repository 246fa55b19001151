import json
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path

# The tests run side by side, and idle BLAS threads would spin on the other one's core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from engine.kernels.cache import kernel_folder
from tui.cli.main import run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
kernel_folder()  # settled before any test changes the environment
_DATA = Path(
    os.environ.get("MODTUI_TEST_DATA", Path(__file__).parents[2] / "shared/data")
).resolve()


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / ".state"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / ".data"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for name in ("NO_COLOR", "TMUX", "COLUMNS", "LINES", "COLORTERM"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def data():
    """The folder of real data, which may not be redistributed."""
    if not _DATA.is_dir():
        pytest.skip("no real data: set MODTUI_TEST_DATA to its folder")
    return _DATA


@pytest.fixture
def expected(data):
    return json.loads((data / "expected.json").read_text())


@dataclass
class Outcome:
    status: int
    out: str
    err: str


class Command:
    """Runs the command line in this process."""

    def __call__(self, *words):
        with redirect_stdout(StringIO()) as out, redirect_stderr(StringIO()) as err:
            status = run([str(word) for word in words])
        return Outcome(status, out.getvalue(), err.getvalue())

    def ok(self, *words):
        outcome = self(*words)
        assert outcome.status == 0, outcome.err
        return outcome.out

    def json(self, *words):
        return json.loads(self.ok(*words, "--json"))

    def refuses(self, *words):
        outcome = self(*words)
        assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome
        return outcome.err


@pytest.fixture
def cli():
    return Command()
