"""What all pictures share: their formats, their style, and being the same on every run."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from symfind.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symfind.report.fonts import Lettering

_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.hashsalt": "symfind",
    "text.parse_math": False,  # a dollar in a file's name is a dollar
}
_SUBSCRIPTS = {f"_{digit}": sign for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}


def picture_form(path: str) -> str:
    """The format that the name given to `--plot` asks for."""
    form = os.path.splitext(path)[1][1:].lower()
    if form not in _UNDATED:
        raise OptionError(f"--plot {path}: end the name in .png, .svg or .pdf")
    return form


def rendered(draw: Callable[[Lettering], Figure], names: Iterable[str], form: str) -> bytes:
    """A figure, drawn with fonts that have the characters of some names from the input."""
    import logging

    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # its notes on the font cache
    import matplotlib

    from symfind.report.fonts import lettering_for

    lettering = lettering_for(names)
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE | {"font.family": list(lettering.families)})
        data = io.BytesIO()
        draw(lettering).savefig(data, format=form, dpi=150, metadata=_UNDATED[form])
    return data.getvalue()


def typeset(symbol: str) -> str:
    """With true subscripts: `P6₃/mmc`."""
    for written, subscript in _SUBSCRIPTS.items():
        symbol = symbol.replace(written, subscript)
    return symbol
