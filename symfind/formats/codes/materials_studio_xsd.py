"""The xsd document of Materials Studio."""

from __future__ import annotations

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from symfind.errors import ReadError
from symfind.formats.declared.groups import GroupNames
from symfind.formats.declared.operations import CellOperations, from_matrices
from symfind.formats.kinds import Shares, markers_among
from symfind.formats.listing import Atom, Listing
from symfind.formats.sources import Source
from symfind.formats.words import is_count, number_in
from symfind.formats.xml_stream import elements, numbers_in

_OTHER_GROUPS = ("PlaneGroup", "LineGroup")
_DISORDER = "symfind has not checked how xsd files give occupancies; look over the composition"


def listings(source: Source) -> Iterator[Listing]:
    atoms, groups, mixtures = [], list[Element](), dict[str, Shares]()
    for element, parents in elements(source, ("Atom3d", "SpaceGroup", *_OTHER_GROUPS)):
        if element.tag in _OTHER_GROUPS:
            raise ReadError(
                "a surface or a chain in an xsd file is not read; build a crystal of it"
            )
        if element.tag == "SpaceGroup":
            groups.append(element)
        # The images that the document shows are no atoms of their own.
        elif element.get("ImageOf") is None and "ImageMapping" not in parents:
            atoms.append(_atom(element))
            if "," in atoms[-1].kind:
                mixtures[atoms[-1].kind] = _mixture(atoms[-1].kind)
    named = markers_among(atom.kind for atom in atoms) | mixtures
    if not groups:
        yield Listing(atoms, None, 1.0, elements=named)
        return
    if len(groups) > 1:
        raise ReadError(f"the document has {len(groups)} crystals; save each on its own")
    vectors = [numbers_in(groups[0].get(f"{axis}Vector"), 3, f"{axis}Vector") for axis in "ABC"]
    number = number_in(groups[0].get("ITNumber", ""))
    partial = (share for mixture in mixtures.values() for _, share in mixture if share != 1)
    disordered = any(partial) or any(atom.occupancy != 1 for atom in atoms)
    yield Listing(
        atoms,
        np.array(vectors),
        None,
        elements=named,
        symmetry=_symmetry(groups[0]),
        declared_number=int(number or 0) if number in range(1, 231) else None,
        warnings=(_DISORDER,) * disordered,
    )


def _atom(element: Element) -> Atom:
    """What has its usual value is left out: the origin, and a whole atom."""
    return Atom(
        element.get("Components") or "X",
        numbers_in(element.get("XYZ", "0,0,0"), 3, "an atom's XYZ"),
        number_in(element.get("FormalSpin", "")),
        numbers_in(element.get("Occupancy", "1"), 1, "an atom's Occupancy")[0],
        element.get("Name"),
    )


def _mixture(components: str) -> Shares:
    """Of `Fe,0.75,Ni,0.25`, or of an element and its isotope's mass number."""
    words = [word.strip() for word in components.split(",")]
    if len(words) == 2 and is_count(words[1]):
        return (("D" if words == ["H", "2"] else words[0], 1.0),)
    shares = [number_in(word) for word in words[1::2]]
    if len(words) % 2 or not all(share and 0 < share <= 1 for share in shares):
        raise ReadError(f"the mixture {components[:40]!r} is not understood; export a CIF")
    return tuple((name, share or 0.0) for name, share in zip(words[::2], shares, strict=True))


def _symmetry(group: Element) -> CellOperations | GroupNames | None:
    name = group.get("LongName") or group.get("GroupName")
    if not (operators := group.get("Operators", "").strip(": ")):
        return GroupNames(symbol=name) if name else None
    matrices = np.array([numbers_in(part, 12, "an operator") for part in operators.split(":")])
    if len(matrices) == 1 and (name or "P")[0] == "P":
        return None
    letter = (name or "P")[0].upper()
    centred = letter in "ABCFIR" and "Primitive" not in group.get("Centering", "Primitive")
    return from_matrices(matrices.reshape(-1, 3, 4), letter if centred else "P")
