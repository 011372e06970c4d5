"""Simple arithmetic in place of a number. The text is parsed into a tree, and never run."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Callable

from symfind.formats.words import number_in

_LONGEST = 200
"""Characters. This bounds the nesting too."""
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?", re.ASCII)
_ALLOWED = re.compile(r"(?:[-+*/^().\ded]|sqrt)+", re.ASCII)
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}


def evaluated(word: str) -> float | None:
    """The value of a number, or of such as `1/2*3^(-1/2)` and `-sqrt(0.75)`. Else None."""
    if "(" not in word and (value := number_in(word)) is not None:
        return value
    word = word.lower()
    if len(word) > _LONGEST or not _ALLOWED.fullmatch(word):
        return None
    plain = _NUMBER.sub(lambda number: f" {number_in(number[0])!r} ", word).replace("^", "**")
    try:
        return _value(ast.parse(plain.strip(), mode="eval").body)
    except (SyntaxError, ValueError, ArithmeticError, KeyError):
        return None


def _value(node: ast.expr) -> float:
    match node:
        case ast.Constant(value=float(value)):
            return value
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](_value(operand))
        case ast.BinOp(left=left, op=operation, right=right):
            return _OPERATORS[type(operation)](_value(left), _value(right))
        case ast.Call(func=ast.Name(id="sqrt"), args=[argument], keywords=[]):
            return math.sqrt(_value(argument))
    raise ValueError(node)
