"""Completion scripts, made from the commands' definitions.

They are static, so a Tab starts no Python. As on the command line, only the first word can name a
command, and any other first word means the default one.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import click

from symfind.cli.help import Command, Option
from symfind.cli.values import Location, Positive, Words

_BASH = """\
# bash completion for symfind
_symfind() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]}
    local command=%(default)s options= offers= files= done=
    if [[ $word == = ]]; then word=
    elif [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD-2]}; fi
    case ${COMP_WORDS[1]} in %(names)s) ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]} ;; esac
    case $command in
%(commands)s
    esac
    case $command:$before in
%(values)s
        *)
            if [[ $word == -* ]]; then offers=$options files=
            elif ((COMP_CWORD == 1)); then offers="%(words)s"; fi ;;
    esac
    [[ $before == --print && $word == *,* ]] && done=${word%%,*}, word=${word##*,}
    COMPREPLY=($(compgen -P "$done" -W "$offers" -- "$word"))
    if [[ $files ]]; then
        local name
        compopt -o filenames 2>/dev/null
        while IFS= read -r name; do COMPREPLY+=("$name"); done < <(compgen $files -- "$word")
    fi
}
complete -F _symfind symfind
"""

_ZSH = """\
#compdef symfind
_symfind_first() {
    local -a names=(
%(summaries)s
    )
    _describe command names
    _files
}
_symfind() {
    local command=%(default)s operands=_files
    if ((CURRENT == 2)); then
        operands=_symfind_first
    elif [[ $words[2] == (%(names)s) ]]; then
        command=$words[2]
        shift words
        ((CURRENT--))
    fi
    case $command in
%(commands)s
    esac
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _symfind "$@"
else compdef _symfind symfind; fi
"""

_FISH = """\
# fish completion for symfind
function __symfind_runs
    set -l words (commandline -opc)
    contains -- "$words[2]" %(words)s; or set words[2] %(default)s
    test $words[2] = $argv[1]
end
function __symfind_fields
    set -l chosen (commandline -ct | string replace -ra '^--print=|[^,]*$' '')
    printf '%%s\\n' "$chosen"$argv
end
"""


def bash(commands: Sequence[Command]) -> str:
    cases, values = [], []
    for command in commands:
        names = " ".join(name for option in command.options for name in option.names)
        cases.append(
            f'        {command.name}) options="{names}" {_bash_offer(_operand(command))} ;;'
        )
        for option in command.options:
            if not option.is_flag:
                pattern = "|".join(f"{command.name}:{name}" for name in option.names)
                values.append(f"        {pattern}) {_bash_offer(option)} ;;")
    return _BASH % (_names(commands) | {"commands": "\n".join(cases), "values": "\n".join(values)})


def _bash_offer(parameter: click.Parameter) -> str:
    kind = parameter.type
    files = ("-d" if kind.directory else "-f") if isinstance(kind, Location) else ""
    return f'offers="{" ".join(_words(parameter))}" files={files}'


def zsh(commands: Sequence[Command]) -> str:
    cases = []
    for command in commands:
        specs = [_zsh_spec(option, name) for option in command.options for name in option.names]
        operand = _zsh_action(_operand(command))
        last = '"*: :$operands"' if operand == "_files" else f"'*: :{operand}'"
        arguments = " \\\n            ".join(["_arguments -S", *specs, last])
        cases.append(f"        {command.name}) {arguments} ;;")
    summaries = (f"        '{command.name}:{_hint(command.summary)}'" for command in commands)
    parts = {"commands": "\n".join(cases), "summaries": "\n".join(summaries)}
    return _ZSH % (_names(commands) | parts)


def _zsh_spec(option: Option, name: str) -> str:
    start = "*" * option.multiple + name
    if option.is_flag:
        return f"'{start}[{_hint(option.help)}]'"
    joint = "=" if name.startswith("--") else "+"
    values = f":{option.name}:{_zsh_action(option)}" * option.nargs
    return f"'{start}{joint}[{_hint(option.help)}]{values}'"


def _zsh_action(parameter: click.Parameter) -> str:
    if isinstance(parameter.type, Location):
        return "_files -/" if parameter.type.directory else "_files"
    words = " ".join(_words(parameter))
    if parameter.name == "print":
        return f"_values -s , field {words}"
    return f"({words})" if words else " "


def fish(commands: Sequence[Command]) -> str:
    lines = []
    for command in commands:
        start = f"complete -c symfind -n '__symfind_runs {command.name}'"
        lines.append(
            "complete -c symfind -n 'test (count (commandline -opc)) = 1' "
            f"-a {command.name} -d '{_hint(command.summary)}'"
        )
        if not isinstance(_operand(command).type, Location):
            lines.append(f"{start}{_fish_offer(_operand(command)).replace(' -x', ' -f')}")
        for option in command.options:
            names = " ".join(f"-l {n[2:]}" if n[1] == "-" else f"-s {n[1]}" for n in option.names)
            offer = "" if option.is_flag else _fish_offer(option)
            lines.append(f"{start} {names}{offer} -d '{_hint(option.help)}'")
    return _FISH % _names(commands) + "".join(f"{line}\n" for line in lines)


def _fish_offer(parameter: click.Parameter) -> str:
    if isinstance(parameter.type, Location):
        return " -x -a '(__fish_complete_directories)'" if parameter.type.directory else " -r -F"
    words = " ".join(_words(parameter))
    if parameter.name == "print":
        return f" -x -a '(__symfind_fields {words})'"
    return f" -x -a '{words}'" if words else " -x"


def _names(commands: Sequence[Command]) -> dict[str, str]:
    names = [str(command.name) for command in commands]
    return {"default": names[0], "names": "|".join(names), "words": " ".join(names)}


def _operand(command: Command) -> click.Parameter:
    return next(param for param in command.params if isinstance(param, click.Argument))


def _words(parameter: click.Parameter) -> Sequence[str]:
    if isinstance(parameter.type, Words | Positive):
        return parameter.type.suggestions
    return [str(choice) for choice in getattr(parameter.type, "choices", ())]


def _hint(help_text: str | None) -> str:
    """The first clause, without the characters that one of the shells would act on."""
    clause = re.split(r"[.:](?: |$)| \(", help_text or "")[0]
    return re.sub(r"[\[\]:'\"\\$`]", "", clause.replace("'s", "’s"))


SCRIPTS: dict[str, Callable[[Sequence[Command]], str]] = {"bash": bash, "zsh": zsh, "fish": fish}
