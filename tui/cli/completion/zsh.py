"""The completion script for zsh. It can be sourced, or be saved as ``_modtui`` in ``$fpath``."""

import re
import shlex

from tui.cli.completion.scopes import CommandLine, Flag, Scope, Values
from tui.cli.completion.template import fill

_SCRIPT = r"""#compdef modtui
# Completion of modtui for zsh, written by: modtui completion zsh

_modtui() {
    local scope=app-@@usual_lab index
    local -a command_list=(
@@commands
    )
    if ((CURRENT == 2)) && [[ $PREFIX != -* ]]; then
        _describe command command_list
        return
    elif [[ $words[2] != -* ]]; then
        scope=$words[2]
        shift words
        ((CURRENT--))
    else
        # The app's presets, views and parameters are those of its lab.
        for ((index = 2; index < CURRENT; index++)); do
            [[ $words[index] == --lab=* ]] && scope=app-${words[index]#--lab=}
            [[ $words[index-1] == --lab ]] && scope=app-$words[index]
        done
    fi

    case $scope in
@@cases
    esac
}

if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    _modtui "$@"
else
    (($+functions[compdef])) || { autoload -Uz compinit && compinit -i }
    compdef _modtui modtui
fi
"""


def zsh_script(command_line: CommandLine) -> str:
    """One call of zsh's ``_arguments`` for each scope."""
    commands = []
    for name, summary in command_line.commands.items():
        commands.append("        " + shlex.quote(f"{name}:{summary}"))
    return fill(
        _SCRIPT,
        commands="\n".join(commands),
        cases="\n".join(map(_case, command_line.scopes)),
        usual_lab=command_line.usual_lab,
    )


def _case(scope: Scope) -> str:
    specifications = [_specification(flag) for flag in scope.flags]
    if scope.first_argument != Values():
        specifications.append(f"1:argument:{_action(scope.first_argument)}")
    if scope.later_arguments != Values():
        specifications.append(f"*:argument:{_action(scope.later_arguments)}")
    words = [f"        {scope.name}) _arguments", *map(shlex.quote, specifications)]
    return " \\\n            ".join(words) + " ;;"


def _specification(flag: Flag) -> str:
    summary = re.sub(r"[\[\]:\\]", r"\\\g<0>", flag.summary)
    name = f"*{flag.name}" if flag.repeats else flag.name
    if flag.values is None:
        return f"{name}[{summary}]"
    # Two colons let the value be left out, as after a flag that takes yes or no.
    colons = "::" if flag.value_is_optional else ":"
    return f"{name}=[{summary}]{colons}value:{_action(flag.values)}"


def _action(values: Values) -> str:
    words = " ".join(values.words)
    if values.files and words:
        return f"{{compadd {words}; _files}}"
    if values.files:
        return "_files"
    if values.takes_list:
        return f"_sequence compadd - {words}"
    if words.endswith("="):
        return f"{{compadd -Q -S '' {words}}}"
    if words:
        return f"({words})"
    return " "
