"""Parameters are declared once. Flags, forms, TOML keys, checks and docs read the declaration.

- `values`: how a value is written as text.
- `declaration`: one `Parameter`, and how its values are read and checked.
- `sets`: `Params`, the frozen dataclass of a lab's parameters, and `param`, which makes its fields.
"""

from engine.base.parameters.declaration import MAX_VALUES, AppliesWhen, Parameter, ParameterKind
from engine.base.parameters.sets import Params, param, redeclared
from engine.base.parameters.values import Source, format_value, format_values, plain_value

__all__ = [
    "MAX_VALUES",
    "AppliesWhen",
    "Parameter",
    "ParameterKind",
    "Params",
    "Source",
    "format_value",
    "format_values",
    "param",
    "plain_value",
    "redeclared",
]
