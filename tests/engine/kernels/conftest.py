import pytest

from engine.kernels import ahead, cache
from engine.runtime.isolated_call import close_subprocesses


@pytest.fixture
def forget_cache(monkeypatch):
    """A function that makes the cache look at the environment again."""

    def forget():
        for remembered in (cache.kernel_folder, cache.readable_folders, cache._place):
            remembered.cache_clear()
        close_subprocesses()

    yield forget
    monkeypatch.undo()
    forget()
    cache.readable_folders()  # settled before the next test changes the environment


@pytest.fixture
def own_cache(tmp_path, monkeypatch, forget_cache):
    """An empty cache, and no memory of earlier jobs."""
    folder = tmp_path / "cache"
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder))
    monkeypatch.setattr(ahead, "_futures", {})
    forget_cache()
    return folder
