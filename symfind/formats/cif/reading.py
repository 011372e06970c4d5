"""From a data block to a structure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from symfind.formats.building import NOT_PERIODIC, Extras, with_species
from symfind.formats.checks import volume_differs
from symfind.formats.cif.blocks import Block, split_blocks
from symfind.formats.cif.identity import info_of
from symfind.formats.cif.magnetic import is_modulated, magnetic_reading, read_moments
from symfind.formats.cif.normalizing import UNKNOWN
from symfind.formats.cif.sites import read_lattice, read_sites
from symfind.formats.cif.tags import Tags
from symfind.formats.declared.contents import Contents, Formula
from symfind.formats.declared.filling import doubts_about, filled_cell, likeliest, species_of
from symfind.formats.declared.groups import Declaration, GroupNames
from symfind.formats.declared.sites import Site
from symfind.formats.sources import Part, Source
from symfind.structure import Structure

_TRIPLETS = (
    "_space_group_symop_operation_xyz",
    "_symmetry_equiv_pos_as_xyz",
    "_space_group_symop_xyz",
)
_MATRICES = ("_space_group_symop_r", "_space_group_symop_rt", "_space_group_symop_seitz_matrix")
_HALL = ("_space_group_name_hall", "_symmetry_space_group_name_hall")
_SYMBOL = (
    "_space_group_name_h-m_alt",
    "_symmetry_space_group_name_h-m",
    "_symmetry_space_group_name_h_m",
    "_space_group_name_h-m",
    "_space_group_name_h-m_full",
    "_space_group_name_h-m_ref",
)
_NUMBER = ("_space_group_it_number", "_symmetry_int_tables_number", "_symmetry_space_group_number")
_CHOICE = ("_space_group_it_coordinate_system_code", "_symmetry_space_group_setting")


def split(source: Source, name: str) -> Iterator[Part]:
    for block in split_blocks(source.text()):
        magnetic = block.magnetic or name == "mcif"
        yield Part(block._replace(magnetic=magnetic), len(block.text), "mcif" if magnetic else name)


def read(block: Block, by_label: bool) -> Structure:
    tags, magnetic = Tags(block), block.magnetic
    warnings, lattice = tags.warnings, read_lattice(tags)
    formula = Formula.of(tags.text("_chemical_formula_sum"), tags.number("_cell_formula_units_z"))
    sites = read_sites(tags, lattice, formula.amounts, warnings)
    names = _names(sites) if by_label else [None] * len(sites)
    if lattice is None:
        kinds = [species_of([site], name) for site, name in zip(sites, names, strict=True)]
        return Structure(
            np.eye(3),
            np.array([site.position for site in sites]),
            *with_species(np.arange(len(sites)), kinds),
            NOT_PERIODIC,
            labels=tuple(site.label for site in sites),
            warnings=tuple(warnings),
            info=info_of(tags, block.name),
            extras=Extras(unread=_unread(tags, block, sites)),
        )

    declaration = Declaration(_group_names(tags), lattice)
    reading = magnetic_reading(tags) if magnetic else None
    readings = [reading] if reading else declaration.readings()
    contents = likeliest(readings, lattice, sites, formula, warnings)
    moments = read_moments(tags, lattice, contents, warnings) if magnetic else None
    if is_modulated(tags):
        warnings.append("the structure is modulated, and only its average was analysed")
    if tags.column(*_MATRICES) and not tags.column(*_TRIPLETS):
        warnings.append("operations given only as matrices were not used; list them as x,y,z")
    warnings += doubts_about(contents, lattice, formula)
    filled = filled_cell(lattice, contents, names)
    warnings += filter(None, [volume_differs(filled, tags.number("_cell_volume") or None)])
    return replace(
        filled,
        moments=moments,
        magnetic=moments is not None,
        declared_number=declaration.number,
        warnings=tuple(warnings),
        kinds=_kinds(contents) if not by_label else None,
        info=info_of(tags, block.name),
        extras=Extras(block.name, unread=_unread(tags, block, sites)),
    )


def _names(sites: Sequence[Site]) -> list[str | None]:
    """The labels; but the type where one label stands for both Fe2+ and Fe3+."""
    types = Counter(label for label, _ in {(site.label, site.type_symbol) for site in sites})
    names = [site.label if types[site.label] == 1 else site.type_symbol for site in sites]
    return [None if name in UNKNOWN else name for name in names]


def _unread(tags: Tags, block: Block, sites: Sequence[Site]) -> tuple[str, ...]:
    if tags.unread:
        return (f"its other data, such as {tags.unread[:60]}",)
    if len(sites) < len(tags.column("_atom_site_fract_x", "_atom_site_cartn_x")):
        return ("the sites that were left out",)
    return ("its other blocks",) if block.beside_others else ()


def _kinds(contents: Contents) -> tuple[str, ...] | None:
    """Each atom's type, if an element has several, such as Fe2+ and Fe3+."""
    # Labels, which some programs put there too, only number the sites.
    types = [site.type_symbol if site.type_symbol[-1:] in "+-" else "" for site in contents.sites]
    elements = [site.element for site in contents.sites]
    if len(set(zip(elements, types, strict=True))) == len(set(elements)):
        return None
    kinds = {
        leader: "/".join(sorted(types[part] or elements[part] for part in parts))
        for leader, parts in contents.parts.items()
    }
    return tuple(kinds[owner] for owner in contents.owners.tolist())


def _group_names(tags: Tags) -> GroupNames:
    return GroupNames(
        tuple(tags.column(*_TRIPLETS)),
        tags.text(*_HALL),
        tags.text(*_SYMBOL),
        tags.number(*_NUMBER),
        tags.text(*_CHOICE),
    )
