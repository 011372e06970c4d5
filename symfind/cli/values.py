"""The kinds of value that options take."""

from __future__ import annotations

import math
from typing import Any

import click
from click.core import ParameterSource


class Positive(click.ParamType):
    """A finite number above zero, or one of some words."""

    name = "number"

    def __init__(self, example: str, *words: str) -> None:
        self._example = example
        self.suggestions = words

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float | str:
        if (word := str(value).strip().lower()) in self.suggestions:
            return word
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        if not 0 < number < math.inf:
            source = ctx and param and ctx.get_parameter_source(str(param.name))
            variable = param and source is ParameterSource.ENVIRONMENT and str(param.envvar)
            raise click.BadParameter(
                f"{value!r} is not a number above zero, such as {self._example}"
                + "".join(f", nor {word}" for word in self.suggestions),
                ctx,
                param,
                variable or None,
            )
        return number


class Whole(click.ParamType):
    """A whole number from 1."""

    name = "integer"

    def __init__(self, most: int | None = None) -> None:
        self._most = most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = str(value).strip()
        number = int(text) if text.isdecimal() and len(text) < 19 else 0
        if not 1 <= number <= (self._most or number):
            reach = f"from 1 to {self._most}" if self._most else "above zero"
            self.fail(f"{value!r} is not a whole number {reach}", param, ctx)
        return number


class Words(click.types.StringParamType):
    """Text that the command checks itself, and the words that a shell may offer for it."""

    def __init__(self, *suggestions: str) -> None:
        self.suggestions = suggestions


class Location(click.types.StringParamType):
    """A path. Whether it exists is found out, and reported, when it is opened."""

    def __init__(self, directory: bool = False) -> None:
        self.directory = directory

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if not value:
            self.fail("the name is empty", param, ctx)
        return value
