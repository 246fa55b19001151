"""A landscape in a sentence, and in another what it would be without modules."""

from contextlib import suppress
from dataclasses import dataclass

from engine.base.errors import pluralize
from engine.landscape.params import LandscapeParams
from tui.labkit.curves import Curves
from tui.labkit.outcome import NotReady
from tui.labs.landscape.sources import Focus, Sources, current_landscape
from tui.labs.landscape.wording import count_words, percent


@dataclass(frozen=True)
class Answer:
    """The landscape, and the sweep as far as it has been measured."""

    focus: Focus
    curves: Curves | None = None


def answer(sources: Sources) -> Answer:
    """The landscape does not wait for the sweep."""
    focus = current_landscape(sources)
    with suppress(NotReady):
        return Answer(focus, sources.curves())
    return Answer(focus)


def headline_words(answer: Answer) -> str:
    """How many attractors there are, how few of them matter, and what the modules do."""
    focus = answer.focus
    landscape = focus.landscape
    if not landscape.count:
        return f"None of {pluralize(landscape.starts, 'starts')} has settled: they swing or cycle."
    if landscape.count == 1 and landscape.attractors[0].state is None:
        return "All activity dies away at this gain: a = 0 is the only attractor. Raise β."
    if landscape.rugged and not focus.is_growing:
        return (
            f"Too rugged to exhaust: {landscape.count:,} attractors in {landscape.starts:,} "
            f"starts. {focus.advice}."
        )
    sentences = [_count_sentence(focus)]
    if landscape.unconverged:
        sentences.append(f"{percent(landscape.unconverged / landscape.starts)} never settle.")
    fit = landscape.fit
    if fit and fit.is_underdetermined:
        sentences.append("They may be noise: the samples are too few for the variables.")
        return " ".join(sentences)
    if fit and fit.accuracy is not None:
        sentences.append(f"The fit's accuracy is {percent(fit.accuracy)}.")
    if answer.curves and not focus.is_growing:
        sentences.append(
            _against_pin(answer.curves) or _without_modules(focus.params, answer.curves)
        )
    return " ".join(filter(None, sentences))


def _count_sentence(focus: Focus) -> str:
    landscape = focus.landscape
    count = pluralize(landscape.count, "attractors")
    if focus.is_growing:
        count += " so far"
    elif landscape.unseen:
        count += " found"
    share = percent(landscape.main_share)
    if landscape.count == 1:
        return f"{count}; it takes {share} of the starts."
    if landscape.main_count == landscape.count:
        return f"{count}; the largest takes {percent(landscape.attractors[0].share)} of the starts."
    verb = "takes" if landscape.main_count == 1 else "take"
    return f"{count}; {landscape.main_count:,} of them {verb} {share} of the starts."


def _against_pin(curves: Curves) -> str:
    """Both counts are means over a sweep's repeats, so that like is compared with like."""
    pair = curves.beside_pin()
    if pair is None:
        return ""
    return (
        f"Mean count at {curves.place(pair.own)}: {count_words(pair.own)}, "
        f"against {count_words(pair.pinned)} for the pin ({pair.name})."
    )


def _without_modules(params: LandscapeParams, curves: Curves) -> str:
    """The model is compared with the end of its sweep, and a user's data with its null."""
    x = curves.x.name
    if params.is_model:
        if x not in ("r", "rewire") or getattr(params, x) == 1:
            return ""
        wanted = LandscapeParams.of({**params.changed(), x: 1.0})
    else:
        wanted = params
    point = next((point for point in curves.results.points if point.params == wanted), None)
    if point is None:
        return ""
    if params.is_model:
        return f"With no modules ({x}=1) the count is {count_words(point)}."
    count = count_words(point, of_null=True)
    largest = percent(point.estimates["null_share_1"].value)
    return f"With shuffled couplings the count is {count}, and the largest takes {largest}."
