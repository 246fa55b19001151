"""``python -m tests.benchmarks [NAME ...]``: run with nothing else on the machine."""

import os
import sys
import tempfile
from importlib import import_module

for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[name] = "1"

sys.path.insert(0, os.getcwd())
NAMES = (
    "recall",
    "launch",
    "memory",
    "optimum",
    "modules",
    "spikes",
    "lattice",
    "signal",
    "landscape",
    "screen",
    "recording",
    "soak",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"unknown benchmark {unknown.pop()}; choose from {', '.join(NAMES)}")
missed = 0
with tempfile.TemporaryDirectory() as folder:
    os.environ["XDG_STATE_HOME"] = os.environ["XDG_DATA_HOME"] = folder
    os.chdir(folder)
    for name in sys.argv[1:] or NAMES:
        for row in import_module(f"tests.benchmarks.{name}").measure():
            print(row, flush=True)
            missed += not row.met
sys.exit(missed > 0)
