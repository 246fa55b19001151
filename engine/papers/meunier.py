"""Measures the claims of Meunier, Lambiotte, Fornito, Ersche and Bullmore afresh."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from engine.analysis.hierarchy import louvain_run, modularity
from engine.analysis.params import LouvainParams
from engine.base.seeds import derive
from engine.base.statistics import mean_of
from engine.modules.analyses import Group
from engine.modules.checks import BenchmarkPoint, benchmark, order_similarity
from engine.network.graph import Links, Network, from_links
from engine.papers.claims import Claim, above, all_of, any_of, within
from engine.runtime.context import RunContext

_claim = partial(Claim, "meunier")
_EDGES = 8000


def random_graph(nodes: int, edges: int, seed: int) -> Network:
    """So many links, uniformly among all pairs."""
    sources, targets = np.triu_indices(nodes, 1)
    chosen = np.random.default_rng(seed).choice(len(sources), edges, replace=False)
    return from_links(Links(sources[chosen], targets[chosen]), nodes)


def claims(
    context: RunContext,
    seed: int,
    quick: bool,
    points: Sequence[BenchmarkPoint],
    count: int,
    scans: Group | None,
) -> Iterator[Claim]:
    """``points`` is the benchmark with ``count`` graphs each; ``scans`` are the user's, if any."""
    easy = [point for point in points if 1 <= point.rho <= 1.5]
    for name, scores in (
        ("lowest", [p.lowest for p in easy]),
        ("second", [p.second for p in easy]),
    ):
        yield _claim(
            f"The {name} level of the benchmark is found up to ρ = 1.5", "NMI > 0.95",
            "; ".join(f"{s} at ρ = {p.rho:g}" for p, s in zip(easy, scores, strict=True)),
            "each mean is above 0.95", all_of(above(score, 0.95, count) for score in scores),
            scores[-1].value, scores[-1].error,
        )  # fmt: skip
    graphs = 100 if quick else 1000
    share = benchmark(context, seed, graphs, [1.0])[0].two_levels
    yield _claim(
        "Most benchmark graphs have two levels", "86 of 100", f"a share of {share} at ρ = 1",
        "within 0.105 of 0.86, which is three of the paper's own standard errors",
        within(share, 0.755, 0.965, graphs), share.value, share.error,
    )  # fmt: skip
    yield _random_modularity(context, seed, 10 if quick else 100)
    yield _node_order(context, seed, 8 if quick else 20)
    yield _brain(scans)


def _random_modularity(context: RunContext, seed: int, count: int) -> Claim:
    def score(inner: RunContext, at: int) -> float:
        key = derive(seed, "random", at)
        network = random_graph(1808, _EDGES, key)
        return modularity(network, louvain_run(inner, network, 1.0, key)[-1])

    q = mean_of(context.map("random graphs", score, range(count)))
    return _claim(
        "A random graph of 1,808 nodes and 8,000 edges has Q = 0.303", "0.303", str(q),
        "within 0.01 of it", within(q, 0.293, 0.313, count), q.value, q.error,
    )  # fmt: skip


def _node_order(context: RunContext, seed: int, count: int) -> Claim:
    def similarity(nodes: int, at: int) -> float:
        network = random_graph(nodes, _EDGES, derive(seed, "order", nodes, at))
        return float(order_similarity(context, network, LouvainParams(seed), 6)[:, 0].mean())

    found = {n: mean_of([similarity(n, at) for at in range(count)]) for n in (844, 1808)}
    verdicts = [within(nmi, 0.39, 0.49, count) for nmi in found.values()]
    return _claim(
        "On a random graph, first levels in different node orders are little alike", "NMI 0.44",
        "; ".join(f"{nmi} with {nodes:,} nodes" for nodes, nmi in found.items()),
        "within 0.05 of it at one of the two sizes that the paper names",
        any_of(verdicts),
        found[844].value, found[844].error,
    )  # fmt: skip


def _brain(scans: Group | None) -> Claim:
    about = ("Brain networks are modular", "Q = 0.604 ± 0.097 over subjects")
    test = "the mean is within two of the paper's standard deviations"
    if scans is None:
        return _claim(
            *about, "the paper's scans are not at hand; name a folder of others", test, None
        )
    scores = [portrait.hierarchy.q[-1] for portrait in scans.per_subject]
    q = mean_of(scores)
    return _claim(
        *about, f"{q} on {len(scores)} other scans, from {min(scores):.2f} to {max(scores):.2f}",
        test, within(q, 0.41, 0.798, len(scores)) if len(scores) > 1 else None, q.value, q.error,
    )  # fmt: skip
