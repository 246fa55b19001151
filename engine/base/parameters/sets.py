"""Parameter sets: frozen dataclasses whose fields carry their declarations."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from engine.base.errors import unknown_choice_error
from engine.base.parameters.declaration import AppliesWhen, Parameter
from engine.base.parameters.values import Source

P = TypeVar("P", bound="Params")

_DECLARATIONS: dict[type[Params], dict[str, Parameter]] = {}
"""Kept for each class, because every point of every grid looks them up."""


def param(
    default: Any,
    label: str,
    help: str,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    step: float | None = None,
    choices: tuple[str, ...] = (),
    load: Callable[[str], Source] | None = None,
    tidy: Callable[[str], str] | None = None,
    zero: str = "",
    applies_when: AppliesWhen | None = None,
    grid: tuple[Any, ...] = (),
    seeds: bool = True,
    sweepable: bool = True,
    group: str = "",
    advanced: bool = False,
    words: str = "",
) -> Any:
    """Declare a parameter, as a field of a `Params` dataclass.

    The default's type, `choices` and `load` decide its kind: see `ParameterKind`.

    Args:
        default: The value unless the user gives one. Seeds depend on it, so never change it.
        label: Its short name in the form and on an axis.
        help: A sentence or two for the form, ``--help`` and the reference page.
        low: For a number, the smallest valid value.
        high: For a number, the largest valid value.
        step: For a number, how much an arrow key adds. With None, the keys double and halve.
        choices: For a choice or a file, the valid words, in lower case.
        load: For a file, the function that reads it, given its name.
        tidy: For text, a function that checks it and returns it in a standard form.
        zero: A word that stands for the value 0 or for empty text, such as "auto" or "all".
        applies_when: The condition under which it has an effect; by default it always has one.
        grid: The values to sweep when it is put on the x axis without any.
        seeds: Whether its value goes into the random seeds. Use False if it changes only what
            is measured, so that the same runs are measured again.
        sweepable: Whether it may take several values. Text never may.
        group: The heading that it stands under, in the form and in ``--help``.
        advanced: Whether the form folds it away until it is asked for.
        words: Plainer words for the screen, in place of the label.
    """
    parameter = Parameter(
        default=default,
        label=label,
        help=help,
        low=low,
        high=high,
        step=step,
        choices=choices,
        load=load,
        tidy=tidy,
        zero=zero,
        applies_when=applies_when,
        grid=grid,
        seeds=seeds,
        sweepable=sweepable,
        group=group,
        advanced=advanced,
        words=words,
    )
    if parameter.is_text:  # its commas belong to the text, so they cannot separate values
        parameter = dataclasses.replace(parameter, sweepable=False)
    return _field(parameter)


def redeclared(params: type[Params], name: str, **changes: Any) -> Any:
    """A field like that of another parameter set. `changes` are keywords of `param`."""
    return _field(dataclasses.replace(params.declarations()[name], **changes))


def _field(parameter: Parameter) -> Any:
    return dataclasses.field(default=parameter.default, metadata={"parameter": parameter})


@dataclass(frozen=True)
class Params:
    """The base of all parameter sets.

    Values are converted and checked on construction, so an instance that exists is valid.
    """

    def __post_init__(self) -> None:
        for name, parameter in self.declarations().items():
            value = getattr(self, name)
            if value is not parameter.default:
                # The instance is frozen, so plain assignment would be refused.
                object.__setattr__(self, name, parameter.convert(value))
        self._check()

    def _check(self) -> None:
        """Raise `InputError` if values that are each valid do not go together."""

    @classmethod
    def declarations(cls) -> Mapping[str, Parameter]:
        """The declaration of each field, by name."""
        if cls not in _DECLARATIONS:
            _DECLARATIONS[cls] = {
                field.name: dataclasses.replace(field.metadata["parameter"], name=field.name)
                for field in dataclasses.fields(cls)
            }
        return _DECLARATIONS[cls]

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        """Make a set from a user's values by name. An unknown name raises `InputError`."""
        for name in sorted(given):
            if name not in cls.declarations():
                raise unknown_choice_error("parameter", name, cls.declarations())
        return cls(**given)

    def part(self, kind: type[P]) -> P:
        """A parameter set of another class, with this one's values wherever the names match."""
        shared = [name for name in kind.declarations() if hasattr(self, name)]
        return kind(**{name: getattr(self, name) for name in shared})

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed."""
        return dataclasses.replace(self, **changes)

    def effective(self) -> dict[str, Any]:
        """The values that have an effect, by name."""
        return {
            name: getattr(self, name)
            for name, parameter in self.declarations().items()
            if parameter.applies(self)
        }

    def changed(self) -> dict[str, Any]:
        """The values that have an effect and differ from their defaults, by name."""
        declarations = self.declarations()
        return {
            name: value
            for name, value in self.effective().items()
            if value != declarations[name].default
        }
