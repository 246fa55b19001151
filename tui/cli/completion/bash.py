"""The completion script for bash. It needs no other package, such as bash-completion."""

import shlex

from tui.cli.completion.scopes import CommandLine, Values
from tui.cli.completion.template import fill

_SCRIPT = r"""# Completion of modtui for bash, written by: modtui completion bash

# Sets words, files and list for "SCOPE WHAT". Fails for a flag that takes no value.
_modtui_values() {
    words='' files='' list=''
    case $1 in
@@cases
        *) return 1 ;;
    esac
}

_modtui() {
    local current=${COMP_WORDS[COMP_CWORD]} scope=app-@@usual_lab first=1
    local words files list word index flag='' argument=first prefix=''
    if ((COMP_CWORD > 1)) && [[ " @@commands " == *" ${COMP_WORDS[1]} "* ]]; then
        scope=${COMP_WORDS[1]} first=2
    fi

    # Find what the cursor is on. bash makes = and : words of their own.
    for ((index = first; index < COMP_CWORD; index++)); do
        word=${COMP_WORDS[index]}
        if [[ $word == [=:] ]]; then
            flag=${flag:-inside-a-value}
        elif [[ $word == --* ]]; then
            flag=''
            _modtui_values "$scope $word" && flag=$word
        elif [[ $flag ]]; then
            [[ $flag == --lab && $scope == app-* ]] && scope=app-$word
            flag=''
        else
            argument=later
        fi
    done
    if [[ $current == [=:] ]]; then
        current='' flag=${flag:-inside-a-value}
    fi

    if [[ $current == -* ]]; then
        _modtui_values "$scope flags"
    elif ((COMP_CWORD == 1)); then
        words='@@commands' files='' list=''
    else
        _modtui_values "$scope ${flag:-$argument}"
    fi

    [[ $list && $current == *,* ]] && prefix=${current%,*},
    COMPREPLY=()
    for word in $words; do
        [[ $prefix$word == "$current"* ]] && COMPREPLY+=("$prefix$word")
    done
    [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
    # With no word to offer, bash completes a file's name itself, with the right quoting.
    [[ $files ]] && compopt -o default 2>/dev/null
    if [[ $files && ${#COMPREPLY[@]} -gt 0 ]]; then
        compopt -o filenames 2>/dev/null
        while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
    fi
    return 0
}

complete -F _modtui modtui
"""


def bash_script(command_line: CommandLine) -> str:
    """A function with a table of all the values, and one that finds the place in that table."""
    cases = []
    for scope in command_line.scopes:
        table = {
            "flags": Values(tuple(flag.name for flag in scope.flags)),
            "first": scope.first_argument,
            "later": scope.later_arguments,
        }
        for flag in scope.flags:
            if flag.values is not None:
                table[flag.name] = flag.values
        for key, values in table.items():
            cases.append(f"        '{scope.name} {key}') {_assignments(values)};;")
    return fill(
        _SCRIPT,
        cases="\n".join(cases),
        commands=" ".join(command_line.commands),
        usual_lab=command_line.usual_lab,
    )


def _assignments(values: Values) -> str:
    text = ""
    if values.words:
        text += f"words={shlex.quote(' '.join(values.words))} "
    if values.files:
        text += "files=yes "
    if values.takes_list:
        text += "list=yes "
    return text
