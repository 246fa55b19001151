"""Measures one paper's claims, and puts the verdicts into docs/results.md.

Usage: python tools/make_results.py PAPER [DATA...]

The paper's verdicts and the table of tallies are replaced. Each stands between two comments in the
page, and the rest is left as it is.
"""

import json
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

from engine.papers.claims import Verdict

PAGE = Path(__file__).parent.parent / "docs" / "results.md"
_END = "<!-- end -->"
_WIDTH = 100


def verdicts_on_page(page: str, paper: str) -> dict[str, str]:
    """The verdict that the page gives for each claim of a paper."""
    _, block, _ = _split(page, f"verdicts of {paper}")
    verdicts = {}
    for verdict, claim in re.findall(r"^- \*\*(.+?):\*\* (.+)\.$", block, re.MULTILINE):
        verdicts[claim] = verdict.lower()
    return verdicts


def with_verdicts(page: str, paper: str, claims: list[dict[str, Any]]) -> str:
    """The page with new verdicts for one paper, from the JSON of ``modtui reproduce``."""
    lines = []
    for claim in claims:
        lines.append(f"- **{claim['verdict'].capitalize()}:** {claim['claim']}.")
        evidence = f"Expected: {claim['expected']}. Measured: {claim['measured']}."
        lines += _wrap(evidence)
    return with_tallies(_replace(page, f"verdicts of {paper}", lines))


def with_tallies(page: str) -> str:
    """The page with a table that counts its verdicts."""
    headings = ["Paper", *(verdict.value.capitalize() for verdict in Verdict)]
    rows = [headings, ["---" for _ in headings]]
    for paper in re.findall(r"<!-- make results: verdicts of (\w+) -->", page):
        verdicts = list(verdicts_on_page(page, paper).values())
        counts = [str(verdicts.count(verdict.value)) for verdict in Verdict]
        rows.append([f"`{paper}`", *counts])
    return _replace(page, "tallies", [f"| {' | '.join(row)} |" for row in rows])


def _wrap(text: str) -> list[str]:
    """The text as an inner item of a list. No line ends beside a = or a ±."""
    no_break = "\N{NO-BREAK SPACE}"
    text = re.sub(" ([±=]) ", rf"{no_break}\1{no_break}", text)
    lines = textwrap.wrap(
        text, _WIDTH, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
    )
    return [line.replace(no_break, " ") for line in lines]


def _split(page: str, name: str) -> tuple[str, str, str]:
    """The text before a generated block, the block, and the text after it."""
    start = f"<!-- make results: {name} -->"
    before, has_start, rest = page.partition(start)
    block, has_end, after = rest.partition(_END)
    if not has_start or not has_end:
        sys.exit(f"{PAGE.name} needs the lines {start} and {_END}")
    return before + start, block, _END + after


def _replace(page: str, name: str, lines: list[str]) -> str:
    before, _, after = _split(page, name)
    return "\n".join([before, "", *lines, "", after])


def main(paper: str, *data: str) -> None:
    """Run the command, and rewrite the page if it succeeds."""
    verdicts_on_page(PAGE.read_text("utf-8"), paper)  # a missing comment must not cost a long run
    command = [sys.executable, "-m", "tui", "reproduce", paper, *data, "--json"]
    finished = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if finished.returncode:
        sys.exit(finished.returncode)
    claims = json.loads(finished.stdout)["claims"]
    # The page is read again, since it may have been edited during the run.
    PAGE.write_text(with_verdicts(PAGE.read_text("utf-8"), paper, claims), "utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
