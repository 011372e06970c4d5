"""From listed sites to all their images in the cell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symfind.errors import LimitError
from symfind.formats.building import check_count
from symfind.formats.declared.operations import CellOperations
from symfind.formats.declared.sites import Site
from symfind.kernels.bins import Bins
from symfind.kernels.images import distinct_images, image_offsets
from symfind.lattice.normal_forms import inverse
from symfind.structure import MOST_ATOMS, Flags, Floats, Ints, as_floats

SAME_PLACE = 0.02
"""Å. Sites or images that are closer are one, whatever their occupancy."""
CROWDED = 0.4
"""Å. Closer images are one if they would fill the place more than once, or differ by rounding."""
_OVERFULL = 1.05
_IMAGES_AT_ONCE = 100_000
_MOST_IMAGES = 50 * MOST_ATOMS


@dataclass(frozen=True)
class Orbits:
    """The atoms of all sites, site by site."""

    positions: Floats
    sites: Ints
    """The site of each atom."""
    operations: Ints
    """The operation that takes the site there."""
    stabilizers: list[Ints]
    """For each site, the operations that keep it in place."""
    crowded: int
    """How many sites were put on a special position only because their images would clash."""

    @property
    def multiplicities(self) -> Ints:
        return np.bincount(self.sites)


def expand(lattice: Floats, sites: Sequence[Site], group: CellOperations) -> Orbits:
    """A site next to a special position is put on it, unless it is a true split site."""
    if len(sites) * len(group) > _MOST_IMAGES:
        raise LimitError(
            f"{len(sites):,} sites under {len(group):,} operations are past the limit of "
            f"{MOST_ATOMS:,} atoms; use a part"
        )
    lattice = as_floats(lattice)
    step = max(1, _IMAGES_AT_ONCE // len(group))
    every, identity = np.arange(len(group)), np.zeros(1, dtype=np.int64)
    cosets = {(every == 0).tobytes(): (identity, every)}
    keeps_cell = group.keeps_cell  # else the cosets depend on the position
    atoms, kept, total, crowded = [], [], 0, 0
    for start in range(0, len(sites), step):
        ideal, fixed, clashes = _idealized(lattice, sites[start : start + step], group)
        crowded += clashes
        for images, mask in zip(as_floats(group.images(ideal)), fixed, strict=True):
            if (key := mask.tobytes()) not in cosets or not keeps_cell:
                cosets[key] = every[mask], distinct_images(images, lattice, SAME_PLACE / 2)
            kept.append(cosets[key])
            atoms.append(images[kept[-1][1]])
            total += len(atoms[-1])
        check_count(total)
    wrapped = np.concatenate(atoms)
    wrapped -= np.floor(wrapped + 1e-12)
    return Orbits(
        wrapped.clip(min=0),
        np.repeat(np.arange(len(atoms)), [len(images) for images in atoms]),
        np.concatenate([leaders for _, leaders in kept]),
        [stabilizer for stabilizer, _ in kept],
        crowded,
    )


def _offsets(positions: Floats, group: CellOperations, lattice: Floats) -> tuple[Floats, Floats]:
    """From each position to the nearest copy of each image: (n, m, 3), and the (n, m) lengths."""
    return image_offsets(as_floats(group.images(positions)), as_floats(positions), lattice)


def _idealized(
    lattice: Floats, sites: Sequence[Site], group: CellOperations
) -> tuple[Floats, Flags, int]:
    """Each site at the mean of the images that are one with it; which those are; `crowded`."""
    positions = np.array([site.position for site in sites])
    offsets, distances = _offsets(positions, group, lattice)
    same, near = distances < SAME_PLACE, distances < CROWDED
    overfull = 0
    if (near != same).any():
        unsure = np.flatnonzero((near != same).any(axis=1))
        rounded = _offsets(_unrounded(positions[unsure]), group, lattice)[1] < SAME_PLACE
        same[unsure] |= rounded & near[unsure]
        shares, stated = np.array([(site.occupancy, site.multiplicity or 0) for site in sites]).T
        clash = shares * near.sum(axis=1) > _OVERFULL * same.sum(axis=1)
        clash &= stated * same.sum(axis=1) != len(group)
        same[clash], overfull = near[clash], int(clash.sum())
    # The mean is a special position once the chosen operations are a group.
    for _ in range(50):
        if np.abs(offsets[same]).max() < 1e-14:
            break
        moves = (offsets * same[..., None]).sum(axis=1) / same.sum(axis=1, keepdims=True)
        positions = positions + moves
        offsets, distances = _offsets(positions, group, lattice)
        same |= distances < SAME_PLACE
    return positions, same, overfull


def _unrounded(positions: Floats) -> Floats:
    """With the twelfth or eighth that a coordinate such as 0.33, 0.667 or 0.12 is cut from."""
    exact = np.rint(positions * 24) / 24
    for digits in (2, 3):
        short = np.abs(positions - positions.round(digits)) < 1e-9
        cut = short & (np.abs(positions - exact) < 0.9 * 10.0**-digits)
        positions = np.where(cut, exact, positions)
    return positions


def shared_places(lattice: Floats, orbits: Orbits) -> tuple[Ints, Ints]:
    """For each site: the first site whose place one of its atoms takes, and that atom."""
    firsts = orbits.sites.searchsorted(np.arange(len(orbits.stabilizers)))
    thickness = 1 / max(math.hypot(*column) for column in inverse(lattice).T.tolist())
    bins = Bins(lattice, orbits.positions[firsts], np.zeros(len(firsts), dtype=np.int64), 0.0)
    met = np.empty(len(orbits.sites), dtype=np.int32)
    bins.earliest(orbits.positions, min(SAME_PLACE, thickness / 4), met)
    met[met < 0] = len(firsts)
    atoms = np.lexsort((met, orbits.sites))[firsts]
    leaders = met[atoms].astype(np.int64)
    while (leaders != leaders[leaders]).any():
        leaders = leaders[leaders]
    return leaders, atoms
