"""The kernels of the shared analyses, for `engine.kernels.ahead`."""

from engine.kernels.job import CompileJob


def _find_modules() -> None:
    import numpy as np

    from engine.analysis.general_louvain import _move_nodes

    no_terms = np.zeros((1, 0))
    _move_nodes(
        indptr=np.zeros(2, np.int64),
        indices=np.zeros(0, np.int32),
        values=np.zeros(0),
        left=no_terms,
        right=no_terms,
        order=np.zeros(1, np.int64),
        stop=bytearray(1),
    )


JOBS = (CompileJob("Louvain's method", _find_modules, seconds=1),)
