"""The values that CIF 2.0 adds: lists, tables and strings in triple quotes.

The syntax is that of Bernstein et al., J. Appl. Cryst. 49, 277 (2016).
"""

from __future__ import annotations

import re

from symfind.errors import ReadError

MARK = "#\\#CIF_2"
"""How such a file starts."""
_LONGEST_VALUE = 300
# Inside a list, a bracket ends a bare word. Outside, `matrix[1][2]` is one word.
_STRINGS = r"""
    (?P<comment>\#[^\n]*+) | ^;(?P<field>.*?)\n; | (?P<fence>'{3}|"{3})(?P<long>.*?)(?P=fence)
    | (?P<unclosed>^;|'{3}|"{3}) | (?P<open>[\[{])"""
_OUTSIDE = re.compile(
    rf"""(?msx) {_STRINGS} | '[^\n]*?(?:'(?!\S)|$) | "[^\n]*?(?:"(?!\S)|$) | \S++"""
)
_INSIDE = re.compile(
    rf"""(?msx) {_STRINGS} | (?P<close>[\]}}])
    | '[^'\n]*+'?:? | "[^"\n]*+"?:? | : | [^\s\[\]{{}}]++"""
)


def in_first_version(text: str) -> str:
    """With each such value, and each text field, as a quoted value. Line numbers are kept."""
    parts, done, position = [], 0, 0
    while token := _OUTSIDE.search(text, position):
        position = token.end()
        if token["unclosed"]:
            raise _unclosed("text", text, token.start())
        if token["open"]:
            value, position = _list_from(text, token.start())
        elif (value := token["long"] if token["field"] is None else token["field"]) is None:
            continue
        lines = text.count("\n", token.start(), position)
        parts += [text[done : token.start()], as_value(value, lines)]
        done = position
    return "".join([*parts, text[done:]])


def as_value(content: str, lines: int) -> str:
    """The start of a long value, in quotes on one line, and then the line ends that it had."""
    value = " ".join(content[:_LONGEST_VALUE].replace("'", "").split())
    return f"'{value}' " + "\n" * lines


def _list_from(text: str, start: int) -> tuple[str, int]:
    """A list or table without its comments, and where it ends."""
    depth = 0
    words: list[str] = []
    for token in _INSIDE.finditer(text, start):
        depth += bool(token["open"]) - bool(token["close"])
        if token["unclosed"]:
            break
        if not token["comment"] and len(words) < _LONGEST_VALUE:
            words.append(token[0])
        if not depth:
            return " ".join(words), token.end()
    raise _unclosed("list or table", text, start)


def _unclosed(what: str, text: str, start: int) -> ReadError:
    line = text.count("\n", 0, start) + 1
    return ReadError(f"the {what} that starts on line {line} is never closed; close it")
