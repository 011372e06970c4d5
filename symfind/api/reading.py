"""`read`."""

from __future__ import annotations

import os
from typing import Unpack

from symfind.api.arguments import ReadKeywords, check_keywords, is_path
from symfind.api.files import structures_in
from symfind.errors import OptionError
from symfind.results.read_only import read_only
from symfind.structure import Structure


def read(path: str | os.PathLike[str], **keywords: Unpack[ReadKeywords]) -> list[Structure]:
    """The structures of a file: all of them, or the last of a calculation's output.

    The keywords are `input_format`, `index`, `by_label`, `lattice` and `magmom`. Each takes the
    text of the option of its name, or the integer, slice or array that the text stands for.
    """
    check_keywords(keywords, ReadKeywords)
    if not is_path(path):
        raise OptionError(f"a {type(path).__name__} is no path; give the name of a file")
    return [read_only(structure) for structure in structures_in(os.fsdecode(path), keywords)]
