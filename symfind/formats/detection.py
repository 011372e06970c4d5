"""Which format a file has, by its name or its first lines. Loads neither NumPy nor ASE."""

from __future__ import annotations

import os
import re

from symfind.errors import OptionError, ReadError, SymfindError
from symfind.formats.catalogue import FORMATS
from symfind.formats.registry import COMPRESSION_SUFFIXES, Role, Sign
from symfind.formats.unread import UNREAD
from symfind.lazy import lazy

_BY_SUFFIX = {suffix: name for name, entry in FORMATS.items() for suffix in entry.suffixes.split()}
_NAMED = [entry for entry in FORMATS.values() if entry.file_name]
_SHARED_SUFFIXES = {".in", ".json", ".cfg", ".config", ".com", ".restart", ".34", ".arc", ".res"}
"""Other programs use these too, so they count only where the content shows no other format."""
_NEVER_STRUCTURES = re.compile(
    r"\.(err|md|rst|tex|py|ipynb|sh|slurm|pbs|f90|png|jpe?g|gif|svg|eps|pdf|html|toml|csv|tsv|h5"
    r"|hdf5|npy|npz|pkl|tar|tgz|zip|swp|tmp|lobster|upf|psp8|psml)$|~$"
)
_MAYBE_NO_STRUCTURES = re.compile(r"\.(log|out|txt|ya?ml|jsonl?|dat|xml)$")
"""Even after a name such as POSCAR, only the content can tell."""
_NOT_WORTH_OPENING = re.compile(
    r"\.(old|bak|orig)$|^(incar|kpoints|potcar|wavecar|waveder|doscar|procar|eigenval|ibzkpt|oszicar"
    r"|pcdat|report|makefile|readme)(?![a-z])"
)
_FIRST_LINES = 24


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
    """The output format that `--to` or the name of the file asks for, if either does.

    Where the name leaves it open, a file that is to be replaced keeps its format.
    """
    if path and not to and _parts(path)[1] == ".in" and not format_by_name(path, surely=True):
        to = _format_shown(path, surely=True)
        if to is None:
            raise OptionError(
                f"{path}: several programs use .in; add --to aims or --to espresso-in"
            )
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
    shared = suffix in _SHARED_SUFFIXES
    if suffix in _BY_SUFFIX and not shared:
        return _BY_SUFFIX[suffix]
    # `elk.in` and `geometry.in` are whole names, and `POSCAR.34` is a step of a run.
    matches = re.fullmatch if shared and not suffix[1:].isdecimal() else re.search
    for entry in _NAMED:
        if matches(str(entry.file_name), name):
            return entry.name
    return None if surely else _BY_SUFFIX.get(suffix)


class _Head:
    """The start of a text, with `\\n` as its line ends, ready for the signs of formats."""

    def __init__(self, text: str) -> None:
        self._text, self._lowered = text, text.lower()
        self._first_lines = _shortened("\n".join(text.split("\n", _FIRST_LINES)[:_FIRST_LINES]))

    @lazy
    def _whole(self) -> str:
        return _shortened(self._text)

    def shows(self, sign: Sign) -> bool:
        if not sign.clue:
            return bool(re.match(sign.pattern, self._first_lines))
        return sign.clue in self._lowered and bool(re.search(sign.pattern, self._whole))


def _shortened(text: str) -> str:
    """Long runs of blanks or digits would make the patterns slow, and tell nothing."""
    text = re.sub(r"([^\S\n]{12})[^\S\n]+|(\n\n)\s*\n", r"\1\2", text.replace("\t", " "))
    return re.sub(r"(\d{3})\d+", r"\1", text) + "\n"


def format_by_content(text: str, surely: bool = False) -> str | None:
    """From the start of a file. With `surely`, a sign that other files show too tells nothing."""
    head = _Head(text)
    if any(head.shows(unread.sign) for unread in UNREAD if unread.sign):
        return None
    for weak in (False,) if surely else (False, True):
        for entry in FORMATS.values():
            if any(sign.weak == weak and head.shows(sign) for sign in entry.signs):
                return entry.name
    return None


def refuse_known_unread(path: str, text: str) -> None:
    """Raises ReadError for a file of a kind that is known, and is not read."""
    head, name = _Head(text), _parts(path)[0]
    for unread in UNREAD:
        named = unread.file_name and re.search(unread.file_name, name)
        if named or (unread.sign and head.shows(unread.sign)):
            raise ReadError(f"this is {unread.what}, which symfind does not read; {unread.remedy}")


def is_structure_file(path: str) -> bool:
    """Whether a search of a directory takes a file: by its name, or else by its content."""
    name, suffix = _parts(path)
    found = format_by_name(name, surely=True)
    entry = FORMATS[found] if found else None
    if _NEVER_STRUCTURES.search(name) or (entry and not entry.walked):
        return False
    # An output's name says too little: a run that failed at once leaves one without a structure.
    if entry and entry.role not in (Role.OUTPUT, Role.TRAJECTORY):
        by_suffix = _BY_SUFFIX.get(suffix) == entry.name
        if by_suffix or (not entry.several and not _MAYBE_NO_STRUCTURES.search(name)):
            return True
    if _NOT_WORTH_OPENING.search(name):
        return False
    shown = _format_shown(path, surely=not entry, unreadable=found)
    return shown is not None and FORMATS[shown].walked


def _format_shown(path: str, surely: bool, unreadable: str | None = None) -> str | None:
    """By the content of a plain file. `unreadable` stands for one that cannot be opened."""
    from symfind.formats.sources import opened

    try:
        if not os.path.isfile(path):
            return unreadable
        with opened(path) as source:
            return None if source.is_binary else format_by_content(source.head, surely)
    except SymfindError:
        return unreadable


def may_hold_many(path: str) -> bool:
    """False only if reading the file with default options gives one structure at most."""
    found = format_by_name(path, surely=True)
    return found is None or (FORMATS[found].several and not FORMATS[found].last_frame_is_meant)
