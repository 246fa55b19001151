"""Measures afresh the claims of Meunier and others about brains.

The paper's scans are not available, so these claims are tested on the user's. Without any, they
stay undecided. NMI is the normalised mutual information of two ways to group the nodes.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.hierarchy import find_hierarchy
from engine.analysis.roles import node_roles
from engine.base.arrays import Floats
from engine.base.seeds import derive
from engine.base.statistics import Estimate, mean_of
from engine.modules.analyses import Group, SubjectModules
from engine.papers.claims import Claim, Verdict, above, judge, near
from engine.papers.meunier import PAPER, nmi_between_orders, random_graph
from engine.runtime.context import RunContext

_PERIPHERAL_ROLE = 2
"""Role 1 is ultra-peripheral."""
_FEWEST_TO_COMPARE = 4
"""An error comes from leaving out one subject, and a correlation needs three pairs."""
_NO_SCANS = "the paper's scans are not available; give a folder with at least 2 other scans"
_TOO_FEW_TO_COMPARE = (
    f"the paper's scans are not available; give a folder with at least {_FEWEST_TO_COMPARE} other "
    "scans of the same regions"
)


def scan_claims(context: RunContext, seed: int, scans: Group | None) -> Iterator[Claim]:
    """Each claim about brains, with its measurement and verdict."""
    subjects = scans.per_subject if scans else ()
    yield _more_modular_than_random(context, seed, subjects)
    yield _brain_modularity(subjects)
    yield _mostly_peripheral(subjects)
    yield _stable_under_node_order(context, subjects)
    yield _similar_subjects(scans)
    yield _levels_agree(scans)


def _more_modular_than_random(
    context: RunContext, seed: int, subjects: Sequence[SubjectModules]
) -> Claim:
    claim = Claim(
        paper=PAPER,
        claim="Brain networks are more modular than random graphs of the same size",
        expected="Q is 0.604 against 0.303",
        measured=_NO_SCANS,
        test="the mean difference is above 0",
        verdict=Verdict.UNDECIDED,
    )
    if len(subjects) < 2:  # a single scan has no standard error
        return claim
    differences = []
    for index, subject in enumerate(subjects):
        key = derive(seed, "like a scan", index)
        network = random_graph(subject.network.nodes, subject.network.edges, key)
        random_q = find_hierarchy(context, network, subject.search).q[-1]
        differences.append(subject.hierarchy.q[-1] - random_q)
    excess = mean_of(differences)
    return replace(
        claim,
        measured=f"on {len(subjects)} other scans, Q is higher by {excess}",
        verdict=judge([above(excess, 0, len(subjects))]),
        value=excess.value,
        error=excess.error,
    )


def _brain_modularity(subjects: Sequence[SubjectModules]) -> Claim:
    claim = Claim(
        paper=PAPER,
        claim="The modularity Q of a brain network is about 0.6",
        expected="0.604, with a standard deviation of 0.097 over subjects",
        measured=_NO_SCANS,
        test="the mean is within 0.097 of 0.604",
        verdict=Verdict.UNDECIDED,
    )
    if len(subjects) < 2:
        return claim
    scores = [subject.hierarchy.q[-1] for subject in subjects]
    return _near_paper(claim, scores, target=0.604, tolerance=0.097)


def _mostly_peripheral(subjects: Sequence[SubjectModules]) -> Claim:
    claim = Claim(
        paper=PAPER,
        claim="About 95% of the nodes are peripheral or ultra-peripheral",
        expected="0.95 of the linked nodes, in one subject",
        measured=_NO_SCANS,
        test="the mean is within 0.05 of 0.95",
        verdict=Verdict.UNDECIDED,
    )
    if len(subjects) < 2:
        return claim
    fractions = []
    for subject in subjects:
        roles = node_roles(subject.network, subject.hierarchy.levels[-1]).role
        is_linked = subject.network.degrees() > 0
        fractions.append(float(np.mean(roles[is_linked] <= _PERIPHERAL_ROLE)))
    return _near_paper(claim, fractions, target=0.95, tolerance=0.05)


def _stable_under_node_order(context: RunContext, subjects: Sequence[SubjectModules]) -> Claim:
    claim = Claim(
        paper=PAPER,
        claim="A brain's finest modules hardly depend on the order in which nodes are visited",
        expected="an NMI of 0.89 between two orders, in one subject",
        measured=_NO_SCANS,
        test="the mean is within 0.1 of 0.89",
        verdict=Verdict.UNDECIDED,
    )
    if len(subjects) < 2:
        return claim
    scores = [nmi_between_orders(context, subject.network, subject.search) for subject in subjects]
    return _near_paper(claim, scores, target=0.89, tolerance=0.1)


def _near_paper(claim: Claim, values: list[float], *, target: float, tolerance: float) -> Claim:
    """The claim with its verdict, from one value for each scan."""
    mean = mean_of(values)
    return replace(
        claim,
        measured=f"{mean} on {len(values)} other scans, "
        f"from {min(values):.2f} to {max(values):.2f}",
        verdict=judge([near(mean, target, tolerance, len(values))]),
        value=mean.value,
        error=mean.error,
    )


def _similar_subjects(scans: Group | None) -> Claim:
    claim = Claim(
        paper=PAPER,
        claim="The modules of two subjects have an NMI of about 0.6",
        expected="0.63 at the lowest level, and 0.57 at the highest",
        measured=_TOO_FEW_TO_COMPARE,
        test="each mean is within 0.1 of the paper's",
        verdict=Verdict.UNDECIDED,
    )
    if scans is None or scans.similarity is None or len(scans.per_subject) < _FEWEST_TO_COMPARE:
        return claim
    subjects = len(scans.per_subject)
    lowest = mean_over_pairs(scans.similarity.others(level=0))
    highest = mean_over_pairs(scans.similarity.others(level=-1))
    return replace(
        claim,
        measured=f"on {subjects} other scans, {lowest} at the lowest level and {highest} at the "
        "highest",
        verdict=judge([near(lowest, 0.63, 0.1, subjects), near(highest, 0.57, 0.1, subjects)]),
        value=lowest.value,
        error=lowest.error,
    )


def _levels_agree(scans: Group | None) -> Claim:
    claim = Claim(
        paper=PAPER,
        claim="Subjects who are alike at the highest level are alike at the lowest too",
        expected="a strong correlation between the two NMIs, over the pairs of subjects",
        measured=_TOO_FEW_TO_COMPARE,
        test="Pearson's r is over 0.5",
        verdict=Verdict.UNDECIDED,
    )
    if scans is None or scans.similarity is None or len(scans.per_subject) < _FEWEST_TO_COMPARE:
        return claim
    subjects = len(scans.per_subject)
    matrices = scans.similarity.matrices
    correlation = correlation_over_pairs(matrices[0], matrices[-1])
    return replace(
        claim,
        measured=f"r = {correlation} on {subjects} other scans",
        verdict=judge([above(correlation, 0.5, subjects)]),
        value=correlation.value,
        error=correlation.error,
    )


def correlation_over_pairs(first: Floats, second: Floats) -> Estimate:
    """Pearson's r between two matrices that have a value for each pair of subjects.

    Its error is that of a jackknife, which leaves out one subject at a time.
    """
    subjects = len(first)
    rows, columns = np.triu_indices(subjects, 1)
    x = first[rows, columns]
    y = second[rows, columns]
    # Copies of one scan give constant values, whose correlation is undefined.
    with np.errstate(invalid="ignore", divide="ignore"):
        correlation = np.corrcoef(x, y)[0, 1]
        without_each = []
        for subject in range(subjects):
            kept = (rows != subject) & (columns != subject)
            without_each.append(np.corrcoef(x[kept], y[kept])[0, 1])
    return Estimate(float(correlation), float(np.std(without_each)) * math.sqrt(subjects - 1))


def mean_over_pairs(means_by_subject: Floats) -> Estimate:
    """The mean over all pairs of subjects, given each subject's mean with the others.

    Pairs that share a subject are not independent. The error is that of a jackknife which leaves
    out one subject at a time, and for a mean over pairs this has a closed form.
    """
    subjects = len(means_by_subject)
    mean = mean_of(means_by_subject)
    return Estimate(mean.value, mean.error * 2 * (subjects - 1) / (subjects - 2))
