"""The answer of the Modules lab in words: which modules there are, and whether they are real."""

from dataclasses import dataclass

import numpy as np

from engine.base.errors import pluralize
from engine.modules.checks import Chance
from engine.modules.tree import Level
from tui.labkit.outcome import NotReady
from tui.labs.modules.focus import Focus
from tui.labs.modules.sources import Sources, chance_modularity, current_focus

# Q must exceed that of the shuffled copies by this many of their standard deviations. With only
# eight copies the deviation is itself uncertain, so the bar is high.
_DEVIATIONS = 4
_MIN_EXCESS = 0.02


@dataclass(frozen=True)
class Answer:
    """What the headline is made from."""

    focus: Focus
    chance: Chance | None
    """None until the shuffled copies have been searched, and for a very large network."""


def answer(sources: Sources) -> Answer:
    """The modules need not wait for the comparison with shuffled copies."""
    focus = current_focus(sources)
    try:
        return Answer(focus, chance_modularity(sources))
    except NotReady:
        return Answer(focus, chance=None)


def answer_in_words(answer: Answer) -> str:
    """The modules, their Q beside that of shuffled copies, and one further fact."""
    result = answer.focus.subject_modules
    q = result.hierarchy.q[-1]
    modules = _describe_modules(answer.focus)
    score = f"Modularity Q = {q:.2f}"
    if result.search.modularity != "plain":
        score = f"{result.search.modularity.title()} modularity Q = {q:.2f}"
    chance = answer.chance
    if chance is None:
        sentences = [f"{modules}.", f"{score}, not compared with chance."]
    else:
        by_chance = f"{chance.mean:.2f} ± {max(chance.deviation, 0.01):.2f}"
        sentences = [f"{_verdict(q, chance)}: {modules}.", f"{score} (shuffled: {by_chance})."]
    return " ".join((*sentences, *_agreement(answer.focus)))


def _verdict(q: float, chance: Chance) -> str:
    if q - chance.mean > max(_DEVIATIONS * chance.deviation, _MIN_EXCESS):
        return "More modular than chance"
    return "Not clearly more modular than chance"


def _describe_modules(focus: Focus) -> str:
    result = focus.subject_modules
    levels = result.tree.levels
    words = pluralize(_count_modules(levels[-1]), "modules")
    if result.search.use == "known":
        return f"the file's {words}"
    if _count_modules(levels[0]) > _count_modules(levels[-1]):
        words += f", made of {_count_modules(levels[0]):,} smaller ones"
    return words


def _count_modules(level: Level) -> int:
    """A node that is alone is not counted as a module."""
    return int((level.sizes > 1).sum())


def _agreement(focus: Focus) -> list[str]:
    """The one further fact that matters most, if there is any."""
    result = focus.subject_modules
    similarity = focus.group.similarity
    if result.hierarchy.stability is not None:
        return [f"Mean stability {result.hierarchy.stability.mean():.2f}."]
    if similarity is not None:
        subjects = pluralize(len(focus.group.per_subject), "subjects")
        if similarity.warning:
            return ["Networks in pieces are hard to compare."]
        return [f"Similarity of the {subjects}: {np.mean(similarity.others()):.2f}."]
    if result.known_nmi and result.search.use == "found":
        return [f"Similarity to the known modules: {result.known_nmi[-1]:.2f}."]
    return []
