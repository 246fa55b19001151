"""Keeps the garbage collector's pauses too short to delay a key."""

import gc
import sys


def spare_imports() -> None:
    """From now on, leave what imports have made out of full collections.

    numba and scipy are imported late, and a pass over their objects takes up to 90 ms. Objects
    that are frozen along with them are still freed when their last reference goes.
    """
    known = 0

    def freeze_after_imports(phase: str, info: dict[str, int]) -> None:
        nonlocal known
        if phase == "stop" and info["generation"] > 0 and len(sys.modules) > known:
            known = len(sys.modules)
            gc.freeze()

    gc.freeze()
    gc.callbacks.append(freeze_after_imports)
