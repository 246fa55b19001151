"""The kernels that build networks, for `engine.kernels.ahead`."""

from engine.kernels.job import CompileJob
from engine.network.params import NetworkParams


def _generate() -> None:
    from engine.network.generate import generate_network

    generate_network(NetworkParams())


def _rewire_and_reverse() -> None:
    from engine.network.generate import generate_network
    from engine.network.rewire import rewire

    network = generate_network(NetworkParams(nodes=16, modules=2, degree=4, directed=True))
    rewire(network.reversed())


GENERATOR = CompileJob("the network generator", _generate, seconds=2)

JOBS = (GENERATOR, CompileJob("rewiring", _rewire_and_reverse, seconds=1))
