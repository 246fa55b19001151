"""Finds the kernels of every lab.

A package with kernels lists them as ``JOBS`` in ``engine/NAME/compile_jobs.py``, so a new lab is
found without being listed here.
"""

from importlib import import_module
from importlib.resources import files

from engine.kernels.job import CompileJob


def all_compile_jobs() -> list[CompileJob]:
    """The jobs that together compile every kernel, each of them once."""
    jobs: list[CompileJob] = []
    for package in sorted(files("engine").iterdir(), key=lambda entry: entry.name):
        if (package / "compile_jobs.py").is_file():
            jobs += import_module(f"engine.{package.name}.compile_jobs").JOBS
    return list(dict.fromkeys(jobs))
