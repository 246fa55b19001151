"""``modtui reproduce``."""

from importlib import import_module
from typing import Any

import click

from engine.base.errors import InputError, unknown_choice_error
from engine.base.seeds import Seeded
from engine.base.settings import Settings
from engine.files.options import find_files, require_files
from engine.papers.claims import Claim, Verdict, tally
from tui.headless.choices import Suggested
from tui.headless.help_page import GroupedCommand
from tui.headless.options import (
    gather_settings,
    json_option,
    parameter_options,
    style_options,
    threads_option,
)
from tui.headless.output import Output
from tui.papers.figure_folder import FORMATS, FigureFolder, named_by_title
from tui.papers.report import print_claim, tally_words
from tui.papers.request import PaperFigure, Request

PAPERS = {
    "pradhan": "tui.papers.pradhan",
    "costa": "tui.papers.costa",
    "gund": "tui.papers.gund",
    "meunier": "tui.papers.meunier",
    "theory": "tui.papers.theory",
    "landscape": "tui.papers.landscape",
}
"""The module of each paper. It has a ``TITLE``, and a function ``reproduce(request)``."""
_TAKE_DATA = ("gund", "meunier", "landscape")


@click.command(
    cls=GroupedCommand,
    examples="""
        # A first look at one paper's claims
        modtui reproduce pradhan --quick
        # The full measurement, with its figures in a folder
        modtui reproduce pradhan --figures figures
    """,
    common="--quick --figures --data --seed --json",
)
@click.argument("paper", type=Suggested(PAPERS), required=False)
@click.argument("data", metavar="[DATA]...", nargs=-1)
@click.option("--data", "more_data", metavar="FOLDER", multiple=True, help="The same as DATA.")
@click.option("--quick", is_flag=True, help="Use small samples; more claims stay undecided.")
@click.option("--figures", metavar="DIR", help="Write the paper's figures into this folder.")
@click.option(
    "--figure-format",
    type=click.Choice(FORMATS),
    help="The format of those files.",
    show_default="pdf",
)
@click.option("--force", is_flag=True, help="Replace figures that already exist.")
@parameter_options(Seeded.declarations())
@click.option("--config", metavar="FILE.toml", help="Read the seed from settings.")
@threads_option
@json_option
@style_options
def reproduce(paper: str | None, data: tuple[str, ...], **options: Any) -> None:
    """Measure a paper's claims afresh, and draw its figures.

    PAPER is pradhan, costa, gund or meunier; theory for the textbook results on Hopfield
    networks; or landscape for published landscapes. Without PAPER, all are run. Each claim gets a
    verdict from its measurement and error: holds, partly, does not hold, or undecided.

    DATA are files or folders: EEG trials for gund, regional fMRI series for meunier, or the
    published files for landscape. Without them, the claims about such data stay undecided.
    """
    papers = _chosen_papers(paper)
    files = require_files(find_files((*data, *options["more_data"])))
    if files and not set(papers) <= set(_TAKE_DATA):
        raise InputError(f"only {', '.join(_TAKE_DATA)} take data; name one of them")
    stored = gather_settings(options, ["seed"], (), None).values
    seed = Seeded(stored.get("seed", Seeded.seed)).seed
    output = Output(options)
    output.record_settings(Settings({"seed": seed}))
    folder = _figure_folder(options, papers, output)
    request = Request(
        seed=seed,
        quick=options["quick"],
        threads=options["threads"],
        output=output,
        files=files,
        writes_figures=folder is not None,
    )

    claims = []
    for name in papers:
        claims += _run_paper(name, request, folder)
    if any(claim.verdict is Verdict.PARTLY for claim in claims):
        output.words("partly: only some of a claim's cases are true, or only a weaker form.", "dim")
    output.words(tally_words(claims), "bold")
    rows = [claim.row() for claim in claims]
    output.document(seed=seed, quick=options["quick"], claims=rows, tally=tally(claims))


def _chosen_papers(paper: str | None) -> list[str]:
    if paper is None:
        return list(PAPERS)
    if paper.lower() not in PAPERS:
        raise unknown_choice_error("paper", paper, PAPERS)
    return [paper.lower()]


def _figure_folder(
    options: dict[str, Any], papers: list[str], output: Output
) -> FigureFolder | None:
    file_format = options["figure_format"]
    if options["figures"] is not None:
        return FigureFolder(options["figures"], file_format or "pdf", papers, output)
    if file_format:
        raise InputError("--figure-format has an effect only with --figures DIR")
    return None


def _run_paper(name: str, request: Request, folder: FigureFolder | None) -> list[Claim]:
    """Print each figure and each claim as soon as it is there."""
    module = import_module(PAPERS[name])
    output = request.output
    output.words(f"{module.TITLE}\n", "bold")
    claims = []
    printed = []
    laid_out = []
    for item in module.reproduce(request):
        if isinstance(item, Claim):
            claims.append(item)
            print_claim(item, output)
        elif isinstance(item, PaperFigure):
            laid_out.append(item)
        else:
            printed.append(item)
            output.figure(*item)
    if folder:
        folder.save(name, laid_out or named_by_title(printed))
    return claims
