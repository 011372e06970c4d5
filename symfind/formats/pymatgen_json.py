"""Structures and molecules in pymatgen's JSON, alone, in a list or inside another document."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import ReadError, SymfindError
from symfind.formats.building import MOVABLE, Extras, check_count, movable_flags, with_labels
from symfind.formats.objects import to_structure
from symfind.formats.sources import Part, Source
from symfind.structure import Structure

Entry = dict[str, Any]
_SITE_LENGTH = 200
_SELECTIVE = "selective_dynamics"


def split(source: Source, name: str) -> Iterator[Part]:
    try:
        pending = [json.loads(source.text())]
    except (ValueError, RecursionError) as error:
        raise ReadError(f"the file is no valid JSON ({error}); check that it is whole") from None
    while pending:
        node = pending.pop()
        if isinstance(node, dict) and _is_entry(node):
            yield Part(node, _SITE_LENGTH * len(node["sites"]))
        elif isinstance(node, dict | list):
            pending += reversed(node.values() if isinstance(node, dict) else node)


def _is_entry(node: Entry) -> bool:
    sites = node.get("sites")
    first = sites[0] if sites and isinstance(sites, list) else None
    return isinstance(first, dict) and ("abc" in first or "xyz" in first)


def read(entry: Entry, by_label: bool) -> Structure:
    check_count(len(entry["sites"]))
    try:
        return _read(entry, by_label)
    except (SymfindError, MemoryError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {' '.join(str(error).split())[:100]}"
        raise ReadError(
            f"the structure is not as pymatgen writes it ({cause}); correct it"
        ) from None


def _read(entry: Entry, by_label: bool) -> Structure:
    from pymatgen.core import IMolecule, IStructure

    sites = [_defused(site) for site in entry["sites"]]
    if "lattice" in entry:
        lattice = {
            key: entry["lattice"][key] for key in ("matrix", "pbc") if key in entry["lattice"]
        }
        made = IStructure.from_dict({"lattice": lattice, "sites": sites})
    else:
        made = IMolecule.from_dict({"sites": sites})
    flags = [(site.get("properties") or {}).get(_SELECTIVE) for site in entry["sites"]]
    arrays = {} if None in flags else {MOVABLE: np.array(flags, dtype=bool).reshape(-1, 3)}
    structure = replace(to_structure(made), extras=Extras(arrays=arrays))
    return with_labels(structure, [str(site.label) for site in made], by_label)


def _defused(site: Entry) -> Entry:
    """pymatgen would import and call whatever a property's `@module` and `@class` name."""
    moment = (site.get("properties") or {}).get("magmom")
    if isinstance(moment, dict):  # a Magmom, or an array
        moment = moment.get("moment", moment.get("data"))
    kept = {key: site[key] for key in ("species", "abc", "xyz", "label") if key in site}
    plain = {} if moment is None else {"magmom": np.array(moment, dtype=float).tolist()}
    return kept | {"properties": plain}


def gathered(texts: Sequence[bytes], name: str) -> bytes:
    return texts[0] + b"\n" if len(texts) == 1 else b"[" + b",\n".join(texts) + b"]\n"


def write(refined: Refined, name: str) -> bytes:
    structure = refined.structure
    periodic = any(structure.periodic)
    movable = movable_flags(structure)
    sites = []
    for atom, kind in enumerate(structure.types.tolist()):
        species, position = structure.species[kind], structure.positions[atom]
        properties = (
            {} if structure.moments is None else {"magmom": _plain(structure.moments[atom])}
        )
        if movable is not None:
            properties[_SELECTIVE] = movable[atom].tolist()
        site = {
            "species": [{"element": name, "occu": share} for name, share in species.occupancies],
            **({"abc": _plain(position)} if periodic else {}),
            "xyz": _plain(position @ structure.lattice),
            "label": structure.labels[atom] if structure.labels else species.name,
            "properties": properties,
        }
        sites.append(site)
    entry: Entry = {"@module": "pymatgen.core.structure"}
    entry["@class"] = "Structure" if periodic else "Molecule"
    if periodic:
        entry["lattice"] = {"matrix": _plain(structure.lattice), "pbc": structure.periodic}
    return json.dumps(entry | {"sites": sites}).encode()


def _plain(values: np.ndarray) -> Any:
    return (values.round(14) + 0.0).tolist()
