"""From a data block to a structure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from symfind.formats.building import NOT_PERIODIC, Extras, mixture, with_species
from symfind.formats.cif.blocks import Block
from symfind.formats.cif.contents import OVERFULL, Contents, Formula
from symfind.formats.cif.declared import MOST_STRAIN, Declaration, Reading
from symfind.formats.cif.magnetic import is_modulated, magnetic_reading, read_moments
from symfind.formats.cif.normalizing import UNKNOWN
from symfind.formats.cif.sites import Site, read_lattice, read_sites
from symfind.formats.cif.tags import Tags
from symfind.formats.words import listed, quoted
from symfind.structure import Floats, Species, Structure


def read_block(block: Block, by_label: bool, magnetic: bool) -> Structure:
    tags = Tags(block)
    warnings, formula, lattice = tags.warnings, Formula.declared_in(tags), read_lattice(tags)
    sites = read_sites(tags, lattice, formula.amounts, warnings)
    names = _names(sites) if by_label else [None] * len(sites)
    if lattice is None:
        kinds = [_species([site], name) for site, name in zip(sites, names, strict=True)]
        return Structure(
            np.eye(3),
            np.array([site.position for site in sites]),
            *with_species(np.arange(len(sites)), kinds),
            NOT_PERIODIC,
            labels=tuple(site.label for site in sites),
            warnings=tuple(warnings),
        )

    declaration = Declaration(tags, lattice)
    reading = magnetic_reading(tags) if magnetic else None
    readings = [reading] if reading else declaration.readings()
    contents = _likeliest(readings, lattice, sites, formula, warnings)
    moments = read_moments(tags, lattice, contents, warnings) if magnetic else None
    warnings += _doubts(contents, lattice, formula, is_modulated(tags))

    owners = contents.orbits.sites[contents.atoms]
    mixes = [
        _species([sites[part] for part in parts], names[leader])
        for leader, parts in contents.parts.items()
    ]
    return Structure(
        lattice,
        contents.orbits.positions[contents.atoms],
        *with_species(np.searchsorted(list(contents.parts), owners), mixes),
        moments=moments,
        magnetic=moments is not None,
        labels=tuple(sites[owner].label for owner in owners.tolist()),
        declared_number=declaration.number,
        warnings=tuple(warnings),
        extras=Extras(block.name),
    )


def _names(sites: Sequence[Site]) -> list[str | None]:
    """The labels; but the type where one label stands for both Fe2+ and Fe3+."""
    types = Counter(label for label, _ in {(site.label, site.type_symbol) for site in sites})
    names = [site.label if types[site.label] == 1 else site.type_symbol for site in sites]
    return [None if name in UNKNOWN else name for name in names]


def _species(parts: Sequence[Site], name: str | None) -> Species:
    return mixture(((site.element, site.occupancy) for site in parts), name)


def _likeliest(
    readings: list[Reading],
    lattice: Floats,
    sites: list[Site],
    formula: Formula,
    warnings: list[str],
) -> Contents:
    """The reading that the formula, Z and the multiplicities bear out."""
    rivals = [Contents(lattice, sites, reading.operations) for reading in readings]
    scores = [
        (
            rival.multiplicities_agree
            + formula.fills_cell_with(rival.composition)
            + formula.in_ratio_with(rival.composition)
        )
        for rival in rivals
    ]
    tied = [place for place, score in enumerate(scores) if score == max(scores)]

    def implausibility(place: int) -> tuple[float, int]:
        """On the wrong origin, atoms come too close, or miss their special positions."""
        return -round(rivals[place].clearance(lattice), 2), len(rivals[place].atoms)

    best = min(tied, key=implausibility) if tied[1:] else tied[0]
    reading, chosen = readings[best], rivals[best]
    in_doubt = len(tied) > 1
    if reading.whole_group:
        in_doubt = len(Contents(lattice, sites, reading.whole_group).atoms) > len(chosen.atoms)
    warnings += filter(None, (reading.warning, reading.doubt if in_doubt else None))
    return chosen


def _doubts(contents: Contents, lattice: Floats, formula: Formula, modulated: bool) -> list[str]:
    sites, composition, doubts = contents.sites, contents.composition, []
    if modulated:
        doubts.append("the structure is modulated, and only its average was analysed")
    if contents.group.strain_in(lattice) > MOST_STRAIN:
        doubts.append("the cell does not have the shape that the declared group needs; check both")
    overfull = [
        sites[leader].label
        for leader, parts in contents.parts.items()
        if sum(sites[part].occupancy for part in parts) > OVERFULL
    ]
    if overfull:
        doubts.append(f"the occupancies sum to more than 1 at {listed(overfull)}; check them")
    in_ratio = formula.in_ratio_with(composition)
    agrees = formula.fills_cell_with(composition) if formula.units else in_ratio
    if formula.comparable and not agrees:
        held = " ".join(f"{name}{amount:.5g}" for name, amount in sorted(composition.items()))
        units = f" with Z = {formula.units:g}" if formula.units else ""
        doubts.append(
            f"the cell holds {held[:200]}, which contradicts the declared formula "
            f"{quoted(formula.text)}{units}; check {'Z' if in_ratio else 'the sites'} and the group"
        )
    return doubts
