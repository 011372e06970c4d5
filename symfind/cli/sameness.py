"""The options that say when two structures are the same."""

from __future__ import annotations

from typing import Any

from symfind.analyses.compare.limits import STRAIN, WITHIN, Limits
from symfind.cli.options import Given, section
from symfind.cli.values import Positive
from symfind.errors import OptionError

_option = section("The same")
_OPTIONS = (
    _option(
        "--within",
        type=Positive(str(WITHIN)),
        default=WITHIN,
        metavar="DIST",
        help=f"How far apart two paired atoms may be, in Å. Default: {WITHIN}.",
    ),
    _option(
        "--strain",
        type=Positive(str(STRAIN)),
        default=STRAIN,
        metavar="FRACTION",
        help=f"The largest principal strain between the two lattices. Default: {STRAIN}.",
    ),
    _option("--scale", is_flag=True, help="First bring both to one volume per atom."),
    _option(
        "--anonymous",
        is_flag=True,
        help="Let elements be exchanged. With --scale, this compares structure types.",
    ),
)


def limit_options(function: Any) -> Any:
    for add in reversed(_OPTIONS):
        function = add(function)
    return function


def limits_of(given: Given) -> Limits:
    try:
        return Limits(given["within"], given["strain"], given["scale"], given["anonymous"])
    except OptionError as error:
        raise OptionError(f"--{error}") from None
