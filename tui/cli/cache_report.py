"""What ``modtui doctor`` says about the cache of compiled kernels."""

import os

from engine.api.compiling import all_compile_jobs
from engine.kernels.ahead import ROOM_BYTES, is_compiled
from engine.kernels.cache import cache_root, check_contents, has_room, kernel_folder
from engine.runtime.machine import chosen_cache_folder

_OTHER_FOLDER = "Set NUMBA_CACHE_DIR to the full path of a folder of your own that has room."


def describe_cache() -> tuple[str, str]:
    """The state of the cache, and advice, which is empty if all is well."""
    intact, damaged = check_contents()
    is_complete = all(is_compiled(job) for job in all_compile_jobs())
    folder = kernel_folder()
    if folder is None and not intact:
        return "no writable folder", f"Kernels are compiled at every launch. {_OTHER_FOLDER}"

    if damaged:
        state = f"{damaged} of {intact + damaged} kernels are damaged"
    elif is_complete:
        state = "filled"
    elif intact:
        state = "partly filled"
    else:
        state = "empty"

    advice = []
    if not os.path.isabs(os.environ.get("NUMBA_CACHE_DIR") or "/"):
        advice.append("NUMBA_CACHE_DIR is ignored, because it is not a full path.")
    if damaged:
        advice.append("Damaged kernels are never loaded.")
    if damaged or not is_complete:
        if not has_room(ROOM_BYTES):
            advice.append("Nothing can be saved, so missing kernels are compiled at every launch.")
            advice.append(_OTHER_FOLDER)
        else:
            advice.append("Missing kernels are compiled on first use, or all now by modtui warm.")
    if cache_root() != chosen_cache_folder():
        advice.append("This is a temporary folder, since the usual one cannot be written.")
    return f"{cache_root()} ({state})", " ".join(advice)
