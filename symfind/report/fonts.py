"""Fonts for the names of files in a picture. Importing this module imports matplotlib."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib.resources import files

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_USUAL = "DejaVu Sans"
"""It comes with matplotlib, and has the Latin, Greek and Cyrillic letters."""
_EAST_ASIAN = ("noto_cjk_sans_jp_regular", "NotoSansCJKjp-Regular.otf")
"""A package and its font, which has the characters of Chinese and Korean as well."""


@dataclass(frozen=True)
class Lettering:
    families: tuple[str, ...]
    """For `font.family`. matplotlib takes each character from the first that has it."""
    missing: frozenset[str]

    def drawable(self, text: str) -> str:
        """A character that no font has is given by its code, since all boxes look alike."""
        return "".join(ascii(sign)[1:-1] if sign in self.missing else sign for sign in text)


def lettering_for(texts: Iterable[str]) -> Lettering:
    missing = _not_in(font_manager.findfont(_USUAL), set("".join(texts)))
    families = [_USUAL]
    if missing:
        with suppress(ImportError):
            font_manager.fontManager.addfont(str(files(_EAST_ASIAN[0]) / _EAST_ASIAN[1]))
    # The font just added is last, and so is tried first. A "last resort" font draws only boxes.
    for font in reversed(font_manager.fontManager.ttflist):
        upright = font.style == "normal" and font.weight in (400, "normal")
        if missing and upright and "last" not in font.name.lower():
            still = _not_in(font.fname, missing)
            if still != missing:
                families.append(font.name)
                missing = still
    return Lettering(tuple(families), frozenset(missing))


def _not_in(font_file: str, signs: set[str]) -> set[str]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):  # matplotlib's list of fonts may be out of date
        return signs
    return {sign for sign in signs if not font.get_char_index(ord(sign))}
