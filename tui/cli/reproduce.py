"""``modtui reproduce``."""

from importlib import import_module
from typing import Any

import click

from engine.base.errors import InputError, unknown_choice_error
from engine.base.seeds import Seeded
from engine.files.options import find_files, require_files
from engine.papers.claims import Claim
from tui.figures.lines import blank, span, wrap
from tui.headless.options import (
    gather_settings,
    json_option,
    parameter_options,
    style_options,
    threads_option,
)
from tui.headless.output import Output
from tui.papers.request import Request

PAPERS = {
    "pradhan": "tui.papers.pradhan",
    "costa": "tui.papers.costa",
    "gund": "tui.papers.gund",
    "meunier": "tui.papers.meunier",
}
_ROLES = {True: "good", False: "bad", None: "warn"}


@click.command()
@click.argument("paper", required=False)
@click.argument("data", metavar="[DATA]...", nargs=-1)
@click.option("--data", "more_data", metavar="FOLDER", multiple=True, help="The same as DATA.")
@click.option("--quick", is_flag=True, help="Use small samples; more claims stay undecided.")
@parameter_options(Seeded.declarations())
@click.option("--config", metavar="FILE.toml", help="Read the seed from settings.")
@threads_option
@json_option
@style_options
def reproduce(paper: str | None, data: tuple[str, ...], **options: Any) -> None:
    """A paper's figures and claims, measured afresh; with no PAPER, those of them all.

    PAPER is pradhan, costa, gund or meunier. Each verdict is computed from the measurement and
    its error. DATA, files or folders, adds the claims about EEG to gund, and those about
    regional fMRI series to meunier.
    """
    if paper is not None and paper.lower() not in PAPERS:
        raise unknown_choice_error("paper", paper, PAPERS)
    files = require_files(find_files((*data, *options["more_data"])))
    if files and (paper or "").lower() not in ("gund", "meunier"):
        raise InputError("only gund and meunier take data; name one of them")
    stored = gather_settings(options, ["seed"], (), None).values
    seed = Seeded(stored.get("seed", Seeded.seed)).seed
    output = Output(options)
    request, claims = Request(seed, options["quick"], options["threads"], output, files), []
    for name in [paper.lower()] if paper else PAPERS:
        module = import_module(PAPERS[name])
        output.words(f"{module.TITLE}\n", "bold")
        for item in module.reproduce(request):
            if isinstance(item, Claim):
                claims.append(item)
                _print_claim(item, output)
            else:
                output.figure(*item)
    rows = [claim.row() for claim in claims]
    output.document(seed=seed, quick=options["quick"], claims=rows)


def _print_claim(claim: Claim, output: Output) -> None:
    terminal, lines = output.terminal, []
    for label, text, role in (
        (claim.verdict.value, claim.claim, "bold"),
        ("  paper", claim.expected, "text"),
        ("  measured", claim.measured, "text"),
        ("  test", claim.test, "dim"),
    ):
        first, *rest = wrap(terminal, text, output.width - 15, role)
        lines += [
            [
                span(terminal, label.ljust(15), _ROLES[claim.holds] if role == "bold" else "dim"),
                *first,
            ]
        ]
        lines += [[blank(15), *line] for line in rest]
    output.lines([*lines, []])
