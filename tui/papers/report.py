"""Prints claims with their verdicts."""

from collections.abc import Sequence

from engine.base.errors import pluralize
from engine.papers.claims import Claim, Verdict, tally
from tui.figures.lines import Line, blank, span, wrap
from tui.headless.output import Output

_LABEL_WIDTH = 15
_ROLES = {
    Verdict.HOLDS: "good",
    Verdict.PARTLY: "warn",
    Verdict.FAILS: "bad",
    Verdict.UNDECIDED: "text",
}


def print_claim(claim: Claim, output: Output) -> None:
    """The verdict beside the claim, and under it what the verdict rests on."""
    verdict = claim.verdict
    lines = _labelled(output, verdict.value, claim.claim, label_role=_ROLES[verdict], role="bold")
    lines += _labelled(output, "  paper", claim.expected)
    lines += _labelled(output, "  measured", claim.measured)
    lines += _labelled(output, "  test", claim.test, role="dim")
    output.lines([*lines, []])


def tally_words(claims: Sequence[Claim]) -> str:
    """How many claims have each verdict, in one line."""
    counts = ", ".join(f"{verdict} {count}" for verdict, count in tally(claims).items())
    return f"Tally of {pluralize(len(claims), 'claims')}: {counts}"


def _labelled(
    output: Output, label: str, text: str, *, label_role: str = "dim", role: str = "text"
) -> list[Line]:
    first, *rest = wrap(output.terminal, text, output.width - _LABEL_WIDTH, role)
    lines = [[span(output.terminal, label.ljust(_LABEL_WIDTH), label_role), *first]]
    for line in rest:
        lines.append([blank(_LABEL_WIDTH), *line])
    return lines
