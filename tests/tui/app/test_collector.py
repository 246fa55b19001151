"""The collector is changed for a whole process, so the test has one of its own."""

import subprocess
import sys

PROGRAM = """
import gc, weakref
from tui.app.collector import spare_imports

class Loop:
    def __init__(self):
        self.itself = self

spare_imports()
before = gc.get_freeze_count()
import numpy
gc.collect()
after = gc.get_freeze_count()
assert after > before + 1000, "what a late import made is left out of later passes"

kept = Loop()
gc.collect()
gone = weakref.ref(kept)
del kept
gc.collect()
assert gone() is None, "a cycle made after the imports is still collected"
"""


def test_late_imports_are_spared_and_later_garbage_is_collected():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
