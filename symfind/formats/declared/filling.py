"""From listed sites and a declared group to the atoms of the whole cell."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from symfind.formats.building import mixture, with_species
from symfind.formats.declared.contents import OVERFULL, Contents, Formula
from symfind.formats.declared.groups import MOST_STRAIN, Reading
from symfind.formats.declared.sites import Site
from symfind.formats.words import listed, quoted
from symfind.structure import Floats, Species, Structure


def filled_cell(lattice: Floats, contents: Contents, names: Sequence[str | None]) -> Structure:
    """`names` has, for each site, the name of its species, or None to name it by its elements."""
    sites, owners = contents.sites, contents.owners
    mixes = [
        species_of([sites[part] for part in parts], names[leader])
        for leader, parts in contents.parts.items()
    ]
    return Structure(
        lattice,
        contents.orbits.positions[contents.atoms],
        *with_species(np.searchsorted(list(contents.parts), owners), mixes),
        labels=tuple(sites[owner].label for owner in owners.tolist()),
    )


def species_of(parts: Sequence[Site], name: str | None) -> Species:
    return mixture(((site.element, site.occupancy) for site in parts), name)


def likeliest(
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


def doubts_about(contents: Contents, lattice: Floats, formula: Formula) -> list[str]:
    sites, composition, doubts = contents.sites, contents.composition, []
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
