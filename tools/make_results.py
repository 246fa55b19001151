"""Measures one paper's claims, and puts the verdicts into docs/results.md.

Usage: python tools/make_results.py PAPER [DATA...]

The text between the paper's two markers is replaced. The rest of the page is written by hand.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parent.parent / "docs" / "results.md"
_END = "<!-- end of the verdicts -->"


def verdicts(report: dict[str, Any]) -> str:
    """The JSON of ``modtui reproduce`` as Markdown."""
    counts = ", ".join(f"{verdict} {count}" for verdict, count in report["tally"].items())
    lines = [f"Tally: {counts}.", ""]
    for claim in report["claims"]:
        lines += [
            f"- **{claim['verdict'].capitalize()}:** {claim['claim']}.",
            f"  - Expected: {claim['expected']}.",
            f"  - Measured: {claim['measured']}.",
            f"  - Test: {claim['test']}.",
        ]
    return "\n".join(lines)


def split_page(page: str, paper: str) -> tuple[str, str]:
    """The text before a paper's verdicts, and the text after them."""
    start = f"<!-- verdicts of {paper}, from make results -->"
    before, marker, rest = page.partition(start)
    if not marker or _END not in rest:
        sys.exit(f"{PAGE.name} needs the lines {start} and {_END}")
    return before + start, rest[rest.index(_END) :]


def with_verdicts(page: str, paper: str, report: dict[str, Any]) -> str:
    """The page with new verdicts for one paper."""
    before, after = split_page(page, paper)
    return f"{before}\n{verdicts(report)}\n{after}"


def main(paper: str, *data: str) -> None:
    """Run the command, and rewrite the page if it succeeds."""
    split_page(PAGE.read_text("utf-8"), paper)  # a missing marker must not cost a long run
    command = [sys.executable, "-m", "tui", "reproduce", paper, *data, "--json"]
    finished = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if finished.returncode:
        sys.exit(finished.returncode)
    # The page is read again, since it may have been edited during the run.
    page = with_verdicts(PAGE.read_text("utf-8"), paper, json.loads(finished.stdout))
    PAGE.write_text(page, "utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
