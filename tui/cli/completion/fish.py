"""The completion script for fish."""

from tui.cli.completion.scopes import CommandLine, Flag, Scope, Values
from tui.cli.completion.template import fill

_SCRIPT = r"""# Completion of modtui for fish, written by: modtui completion fish

# Whether the line is that of a command, or of the app with a lab, such as app-spikes.
function __modtui_in --argument-names scope
    set -l words (commandline -opc)
    if contains -- "$words[2]" @@commands
        test $scope = $words[2]
    else if set -l match (string match -r -- ' --lab[ =](\S+)' "$words")
        test $scope = app-$match[2]
    else
        test $scope = app-@@usual_lab
    end
end

# Prints each of its arguments after the part of a list that has been typed.
function __modtui_list
    set -l typed (commandline -ct | string replace -r -- '^--[^=]*=' '' | string match -r -- '.*,')
    printf '%s\n' "$typed"$argv
end

complete -c modtui -e
complete -c modtui -f
@@rules
"""


def fish_script(command_line: CommandLine) -> str:
    """One ``complete`` rule for each command, flag and argument."""
    rules = []
    no_word_yet = "test (count (commandline -opc)) = 1"
    for name, summary in command_line.commands.items():
        rules.append(_rule(no_word_yet, f"-a {name} -d {_quote(summary)}"))
    for scope in command_line.scopes:
        rules += _scope_rules(scope)
    return fill(
        _SCRIPT,
        commands=" ".join(command_line.commands),
        rules="\n".join(rules),
        usual_lab=command_line.usual_lab,
    )


def _scope_rules(scope: Scope) -> list[str]:
    in_scope = f"__modtui_in {scope.name}"
    rules = [_rule(in_scope, _flag_details(flag)) for flag in scope.flags]
    if scope.first_argument.words:
        words = " ".join(scope.first_argument.words)
        none_given = f"{in_scope}; and not __fish_seen_subcommand_from {words}"
        rules.append(_rule(none_given, f"-a {_quote(words)}"))
    if scope.first_argument.files:
        rules.append(_rule(in_scope, "-F"))
    elif scope.later_arguments.files:
        words = " ".join(scope.first_argument.words)
        rules.append(_rule(f"{in_scope}; and __fish_seen_subcommand_from {words}", "-F"))
    return rules


def _flag_details(flag: Flag) -> str:
    details = f"-l {flag.name.removeprefix('--')} -d {_quote(flag.summary)}"
    if flag.values is not None:
        details += _value_details(flag.values, optional=flag.value_is_optional)
    return details


def _value_details(values: Values, *, optional: bool) -> str:
    details = " -F" if values.files else " -f"
    if not optional:
        details += " -r"
    words = " ".join(values.words)
    if values.takes_list:
        words = f"(__modtui_list {words})"
    if words:
        details += f" -a {_quote(words)}"
    return details


def _rule(condition: str, details: str) -> str:
    return f"complete -c modtui -n {_quote(condition)} {details}"


def _quote(text: str) -> str:
    """fish has backslashes inside single quotes, unlike the shells that `shlex` knows."""
    escaped = text.replace("\\", "\\\\").replace("'", "\\'")
    return f"'{escaped}'"
