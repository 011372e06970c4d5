"""Structures from a file or from memory, as the keywords for reading ask."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from contextlib import closing
from typing import Any

from symfind.api.read_options import read_options
from symfind.errors import OptionError, SymfindError
from symfind.formats.building import with_labels
from symfind.formats.reading import read_structures, with_options
from symfind.structure import Structure


def structures_in(path: str, keywords: Mapping[str, Any]) -> Generator[Structure, None, None]:
    """One by one. An error names the file."""
    options = read_options(keywords)
    try:
        yield from read_structures(path, options)
    except SymfindError as error:
        raise type(error)(f"{path}: {error}") from None


def only_structure(path: str, keywords: Mapping[str, Any]) -> Structure:
    with closing(structures_in(path, keywords)) as structures:
        first = next(structures)
        if next(structures, None) is not None:
            raise OptionError(
                f"{path}: the file holds several structures; choose one, as with index=0, "
                "or loop over symfind.read(path)"
            )
    return first


def amended(structure: Structure, keywords: Mapping[str, Any]) -> Structure:
    """A structure in memory, with the cell, moments or species that the keywords give it."""
    options = read_options(keywords)
    if options.format is not None or options.index is not None:
        raise OptionError("input_format and index apply to a file; give its path, or omit them")
    if options.by_label:
        if structure.labels is None:
            raise OptionError("by_label needs labels, and there are none; give the file's path")
        structure = with_labels(structure, structure.labels, by_label=True)
    return with_options(structure, options)
