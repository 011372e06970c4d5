"""From a file's own kinds of atom to species. A type, kind or label is not an element."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from symfind.formats.building import Key, check_count
from symfind.formats.elements import NUMBERS, SYMBOLS, LabelReader, is_dummy

Shares = tuple[tuple[str, float], ...]
"""What fills a site: elements, each with its share."""
NO_ATOM: Shares = ()
"""The content of a dummy, a ghost or a shell."""
_MARKER = re.compile(r"(?i)(?:xx?|gh|ghost)(?![a-z])")
_FILE_START = re.compile(r"[A-Za-z]{1,2}(?![A-Za-z])")


def is_marker(name: str) -> bool:
    """Whether a name such as `X`, `Bq` or `Q1` marks a point in space, in a format with those."""
    return is_dummy(name) or bool(_MARKER.match(name))


def markers_among(names: Iterable[str]) -> dict[str, Shares]:
    return {name: NO_ATOM for name in set(names) if is_marker(name)}


def of_number(number: float) -> str:
    """The symbol for an atomic number. `X` marks 0, and `X119` is a species without a name."""
    known = 0 <= number < len(SYMBOLS) and number % 1 == 0
    return SYMBOLS[int(number)] if known else f"X{number:g}"


def named_apart(elements: Mapping[Key, str]) -> dict[Key, str]:
    """Names for numbered kinds: the element, and the number too where kinds share an element."""
    counts = Counter(elements.values())
    return {k: name if counts[name] == 1 else f"{name}{k}" for k, name in elements.items()}


def kinds_by_count(names: Sequence[str], counts: Sequence[int]) -> list[str]:
    """One an atom, where a file lists its atoms kind after kind."""
    check_count(sum(counts))
    apart = named_apart(dict(enumerate(names, 1))).values()
    return [name for name, count in zip(apart, counts, strict=True) for _ in range(count)]


def element_by_potential(label: str, potential: str) -> str | None:
    """The element that a pseudopotential's file is named for, unless the label is at odds."""
    found = _FILE_START.match(re.split(r"[/\\]", potential)[-1])
    element = found[0].capitalize() if found else ""
    if element not in NUMBERS:
        return None
    # `Cd` and `Os` may be labels of carbon and oxygen, but `Ti` is no label of an `a.UPF`.
    fits = label.lower().startswith(element.lower()) or LabelReader(()).element(label) is None
    return element if fits else None


def contents_of(names: Iterable[str], stated: Mapping[str, str | Shares]) -> dict[str, Shares]:
    """For each kind, what the file states; else the element in its name; else that name."""
    kinds = list(dict.fromkeys(names))
    reader, contents = LabelReader(kinds), {}
    for kind in kinds:
        content = stated.get(kind)
        if content is None:
            content = kind if kind in NUMBERS else reader.element(kind) or kind
        contents[kind] = ((content, 1.0),) if isinstance(content, str) else content
    return contents
