"""The operations and moments of a magnetic CIF."""

from __future__ import annotations

import math
import re

import numpy as np

from symfind.errors import ReadError, SymbolError
from symfind.formats.building import from_spherical
from symfind.formats.cif.normalizing import UNKNOWN
from symfind.formats.cif.tags import Tags
from symfind.formats.declared.contents import Contents
from symfind.formats.declared.groups import Reading
from symfind.formats.declared.operations import CellOperations, parse_operations
from symfind.formats.words import listed, number_in, quoted
from symfind.groups.magnetic import find_magnetic_group
from symfind.lattice.normal_forms import inverse
from symfind.structure import Floats

_TRIPLETS = ("_space_group_symop_magn_operation_xyz", "_magnetic_space_group_symop_operation_xyz")
_CENTRINGS = ("_space_group_symop_magn_centering_xyz", "_magnetic_space_group_symop_centering_xyz")
_NUMBER = ("_space_group_magn_number_bns", "_magnetic_space_group_bns_number")
_TO_STANDARD = ("_space_group_magn_transform_bns_pp_abc", "_space_group_magn_transform_bns_pp")
_MODULATED = re.compile(r"_ssg_|_fourier|_special_func|_cell_wave_vector_[xyz]")
_FORBIDDEN_PART = 0.05
"""Bohr magnetons. More than this is no rounding."""


def is_modulated(tags: Tags) -> bool:
    return bool(tags.number("_cell_modulation_dimension")) or any(map(_MODULATED.search, tags))


def magnetic_reading(tags: Tags) -> Reading | None:
    """None if the block declares no magnetic symmetry."""
    if is_modulated(tags):
        raise ReadError(
            "the magnetic structure is incommensurate, so it has a superspace group and none of "
            "the 1,651 magnetic space groups; give a commensurate supercell"
        )
    if triplets := tags.column(*_TRIPLETS):
        centrings = parse_operations(tuple(tags.column(*_CENTRINGS)) or ("x,y,z",))
        group = centrings.times(parse_operations(tuple(triplets)))
        if not group.closed:
            raise ReadError("the magnetic operations and centrings are no group; correct them")
        return Reading(group)
    if (number := tags.text(*_NUMBER)) is None:
        return None
    change = (tags.text(*_TO_STANDARD) or "").replace(" ", "")
    if change not in ("", "a,b,c;0,0,0"):
        raise ReadError(
            f"the setting of BNS {number[:20]} is not the standard; list its operations"
        )
    try:
        operations = CellOperations.exact(find_magnetic_group(number).operations)
    except SymbolError as error:
        raise ReadError(str(error)) from None
    note = f"no magnetic operations are listed, so the standard setting of BNS {number} was assumed"
    return Reading(operations, warning=None if change else note)


def read_moments(
    tags: Tags, lattice: Floats, contents: Contents, warnings: list[str]
) -> Floats | None:
    """Cartesian, one for each atom. That of a mixed site is the mean by occupancy."""
    given = _listed_moments(tags, lattice)
    if not given:
        return None
    sites, orbits, group = contents.sites, contents.orbits, contents.group
    if strays := sorted(given.keys() - {site.label for site in sites}):
        warnings.append(f"the moments of {listed(strays)} belong to no site and were left out")
    # A moment is an axial vector: m -> time reversal * det(R) R m.
    signs = group.time_reversals * np.rint(np.linalg.det(group.rotations))
    turns = signs[:, None, None] * (lattice.T @ group.rotations @ inverse(lattice).T)
    means, forbidden = np.zeros((len(sites), 3)), []
    for leader, parts in contents.parts.items():
        moments = [
            turns[orbits.operations[contents.meeting_atoms[part]]]
            @ given.get(sites[part].label, np.zeros(3))
            for part in parts
        ]
        mean = np.average(moments, axis=0, weights=[sites[part].occupancy for part in parts])
        means[leader] = (turns[orbits.stabilizers[leader]] @ mean).mean(axis=0)
        if np.linalg.norm(means[leader] - mean) > _FORBIDDEN_PART:
            forbidden.append(sites[leader].label)
    if forbidden:
        warnings.append(
            f"the listed operations forbid a part of the moments of {listed(forbidden)}, "
            "which was left out; check both"
        )
    atoms = contents.atoms
    return np.einsum("nij,nj->ni", turns[orbits.operations[atoms]], means[orbits.sites[atoms]])


def _listed_moments(tags: Tags, lattice: Floats) -> dict[str, Floats]:
    labels = tags.column("_atom_site_moment_label") or tags.column("_atom_site_label")

    def table(frame: str, *axes: str) -> Floats | None:
        columns = [tags.column(f"_atom_site_moment_{frame}_{axis}") for axis in axes]
        if not any(columns):
            return None
        if any(column and len(column) != len(labels) for column in columns):
            raise ReadError("the moments do not match their labels; put them in one loop")
        return np.array(
            [list(map(_component, column or "0" * len(labels))) for column in columns]
        ).T

    if (values := table("crystalaxis", *"xyz")) is not None:
        values = values @ (lattice / np.linalg.norm(lattice, axis=1, keepdims=True))
    elif (values := table("cartn", *"xyz")) is None:
        if (spherical := table("spherical", "modulus", "polar", "azimuthal")) is None:
            return {}
        values = from_spherical(spherical)
    return dict(zip(labels, values, strict=True))


def _component(word: str) -> float:
    value = 0.0 if word in UNKNOWN else number_in(word)
    if value is None or not math.isfinite(value) or abs(value) > 1e9:
        raise ReadError(f"{quoted(word)} stands for a part of a moment; write a number")
    return value
