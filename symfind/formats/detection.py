"""Which format a file has, by its name or its first lines. Loads neither NumPy nor ASE.

Formats go by ASE's names. `mcif` and `pymatgen-json` are symfind's own.
"""

from __future__ import annotations

import os
import re

from symfind.errors import OptionError
from symfind.formats.catalogue import FORMATS
from symfind.formats.registry import Role

COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")

_BY_SUFFIX = {suffix: name for name, entry in FORMATS.items() for suffix in entry.suffixes.split()}
_SHARED_SUFFIXES = {".in", ".json", ".cfg", ".config", ".com", ".restart", ".34", ".arc", ".res"}
"""Other programs use these too, so they count only where the content shows no other format."""
_NEVER_STRUCTURES = re.compile(
    r"\.(log|out|err|txt|md|rst|py|sh|png|jpe?g|svg|pdf|html|ya?ml|toml|jsonl?|csv|tsv|dat|xml"
    r"|h5|npy|npz|pkl|tar|tgz|zip|swp|tmp|lobster)$|~$"
)


def readable_formats() -> tuple[str, ...]:
    return tuple(sorted(FORMATS))


def writable_formats() -> tuple[str, ...]:
    """Those that keep enough digits for a structure to stay symmetric."""
    return tuple(name for name, entry in FORMATS.items() if entry.writer)


def known_format(name: str, writing: bool = False) -> str:
    """ASE's name for a format. Raises OptionError for one that cannot be read, or written."""
    known = writable_formats() if writing else readable_formats()
    for spelling in (name.lower(), format_by_name(name), format_by_name(f"x.{name}")):
        if spelling in known:
            return str(spelling)
    from difflib import get_close_matches

    near = get_close_matches(name.lower(), known, n=1, cutoff=0.75)
    remedy = f"did you mean {near[0]}?" if near else "use one such as vasp, cif or extxyz"
    raise OptionError(
        f"{name!r} is no format that symfind {'writes' if writing else 'reads'}; {remedy}"
    )


def asked_format(to: str | None, path: str | None) -> str | None:
    """The output format that `--to` or the name of the file asks for, if either does."""
    if path and not to and _parts(path)[1] == ".in" and not format_by_name(path, surely=True):
        raise OptionError(f"{path}: several programs use .in; add --to aims or --to espresso-in")
    name = to or (path and format_by_name(path))
    return known_format(name, writing=True) if name else None


def default_output(input_format: str) -> str:
    """For a calculation's output, that program's input."""
    entry = FORMATS[input_format]
    return entry.written_as or (entry.name if entry.writer else "extxyz")


def renamed(path: str, format_name: str) -> str:
    """The path, with the suffix of a format if its name does not imply that one already."""
    implied = format_by_name(path)
    if implied == format_name or (implied, format_name) == ("extxyz", "xyz"):
        return path
    stem = os.path.splitext(path)[0] if path.lower().endswith(COMPRESSION_SUFFIXES) else path
    stem = os.path.splitext(stem)[0] if _parts(stem)[1] in _BY_SUFFIX else stem
    return stem + (FORMATS[format_name].suffixes or f".{format_name}").split()[0]


def _parts(path: str) -> tuple[str, str]:
    """The file's name and its suffix, in lower case and without that of a compression."""
    name = os.path.basename(path).lower()
    if name.endswith(COMPRESSION_SUFFIXES):
        name = name.rpartition(".")[0]
    return name, os.path.splitext(name)[1]


def format_by_name(path: str, surely: bool = False) -> str | None:
    """With `surely`, a suffix that other programs share tells nothing."""
    name, suffix = _parts(path)
    if suffix in _SHARED_SUFFIXES and name != "geometry.in" and surely:
        return None
    if suffix in _BY_SUFFIX and not (suffix == ".34" and "car" in name):
        return _BY_SUFFIX[suffix]
    named = (entry for entry in FORMATS.values() if entry.file_name)
    return next((entry.name for entry in named if re.search(str(entry.file_name), name)), None)


def format_by_content(head: str) -> str | None:
    """From the first lines of a text, with `\\n` as their ends."""
    # Long runs of blanks or digits would make the patterns slow, and tell nothing.
    head = re.sub(r"(\d{3})\d+", r"\1", re.sub(r"(\s{12})[^\S\n]+|(\n\n)\s*\n", r"\1\2", head))
    head += "\n"
    for entry in FORMATS.values():
        if any(re.search(pattern, head) for pattern in entry.content):
            return entry.name
    return None


def is_structure_name(name: str) -> bool:
    """Whether a search of a directory takes this file: no outputs, logs or settings."""
    found = format_by_name(name, surely=True)
    plain, suffix = _parts(name)
    if found is None or FORMATS[found].last_frame_is_meant or _NEVER_STRUCTURES.search(plain):
        return suffix == ".res"
    if suffix in _BY_SUFFIX:
        return FORMATS[found].role is not Role.GRID
    return found in ("vasp", "aims")


def may_hold_many(path: str) -> bool:
    """False only if reading the file with default options gives one structure at most."""
    found = format_by_name(path, surely=True)
    return found is None or (FORMATS[found].several and not FORMATS[found].last_frame_is_meant)
