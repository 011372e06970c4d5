"""Structures with a known symmetry, and other ways to write them."""

import re
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from symfind.groups.operations import DENOMINATOR
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.structure import Species, Structure


def structure_of(lattice, positions, names, **fields):
    distinct = list(dict.fromkeys(names))
    types = np.array([distinct.index(name) for name in names])
    species = tuple(Species.pure(name) for name in distinct)
    return Structure(np.array(lattice, float), np.array(positions, float), types, species, **fields)


def molecule_of(positions, names):
    return structure_of(np.eye(3), positions, names, periodic=(False,) * 3)


def find(structure, tolerance=0.01, **options):
    return analyse(structure, Options(tolerance, **options))


def names_of(structure):
    return [structure.species[kind].name for kind in structure.types]


def as_tuple(structure):
    return structure.lattice, structure.positions, structure.types


def cell_structure(cell, **fields):
    return structure_of(cell.lattice, cell.positions, cell.species, moments=cell.moments, **fields)


def distances(points, targets, lattice):
    """All pairs; exact while they are small."""
    offsets = np.asarray(points)[:, None] - np.asarray(targets)
    return np.linalg.norm((offsets - np.rint(offsets)) @ lattice, axis=2)


def orbit(group, point):
    images = group.rotations @ point + group.translations / DENOMINATOR
    return images[np.unique(np.rint(images * 1e7 + 0.1) % 1e7, axis=0, return_index=True)[1]]


def lattice_for(group, rng, volume):
    basis = np.diag(rng.uniform(0.7, 1.4, 3)) + rng.normal(0, 0.15, (3, 3))
    metric = (group.rotations.transpose(0, 2, 1) @ basis @ basis.T @ group.rotations).mean(axis=0)
    lattice = np.linalg.cholesky(metric)
    return lattice * (volume / np.linalg.det(lattice)) ** (1 / 3)


def crystal_in(group, rng, special=(), general=3):
    """General orbits that fix the group, then one orbit on each of some Wyckoff positions."""
    for attempt in range(1, 1000):
        lattice = lattice_for(group, rng, 40 * attempt * len(group) * (general + len(special)))
        points = [*rng.random((general, 3))]
        points += [p.span @ rng.random(3) + p.point / DENOMINATOR for p in special]
        orbits = [orbit(group, point) for point in points]
        positions = np.vstack(orbits)
        if np.sort(distances(points, positions, lattice), axis=1)[:, 1:].min(initial=9) > 0.6:
            names = [f"X{k + 1}" for k, members in enumerate(orbits) for _ in members]
            return structure_of(lattice, positions % 1, names)
    raise AssertionError("no room for the atoms")


def slab_in(setting, rng, special=()):
    """Upright about z = 0, with 15 Å of vacuum."""
    group = setting.operations
    for attempt in range(1, 1000):
        metric = np.diag(rng.uniform(0.6, 1.5, 3))
        metric[0, 1] = metric[1, 0] = rng.uniform(0.05, 0.25)
        metric = (group.rotations.transpose(0, 2, 1) @ metric @ group.rotations).mean(axis=0)
        lattice = np.linalg.cholesky(metric) * np.sqrt(4 * attempt * len(group) + 8)
        lattice[2] = 0, 0, 21
        free = rng.uniform([0, 0, 0.02], [1, 1, 0.14], (3 + len(special), 3))
        points = [*free[:3]]
        points += [
            p.span @ x + p.point / DENOMINATOR for p, x in zip(special, free[3:], strict=True)
        ]
        orbits = [orbit(group, point) for point in points]
        positions = np.vstack(orbits)
        if np.sort(distances(points, positions, lattice), axis=1)[:, 1:].min() > 0.4:
            names = [f"X{k + 1}" for k, members in enumerate(orbits) for _ in members]
            return structure_of(lattice, positions, names)
    raise AssertionError("no room for the atoms")


def magnetic_crystal(group, rng):
    """Three general orbits with moments. Time reversal alone leaves none."""
    operations, scale = group.operations, group.magnetic_type != 2
    family = operations.select(operations.time_reversals > 0) if not scale else operations
    crystal = crystal_in(family, rng, general=3)
    firsts = crystal.positions[:: len(family)]
    positions = [family.rotations @ x + family.translations / DENOMINATOR for x in firsts]
    turns = crystal.lattice.T @ family.rotations @ np.linalg.inv(crystal.lattice.T)
    turns *= (np.linalg.det(turns) * family.time_reversals)[:, None, None]
    moments = [turns @ moment * scale for moment in rng.uniform(1, 2, (3, 3))]
    return replace(crystal, positions=np.vstack(positions), moments=np.vstack(moments))


def point_group_matrices(name):
    """Of a finite group, from its Schoenflies symbol."""
    family, order, suffix = re.fullmatch(r"([CDSTOI])(\d*)([vhdis]?)", name).groups()
    order = int(order or 1)
    proper = {"S": f"C{order // 2}", "C": f"C{order}", "D": f"D{order}"}.get(family, family)
    turns = Rotation.create_group(proper).as_matrix()
    if family != "S" and not suffix:
        return turns
    twist = Rotation.from_rotvec([0, 0, np.pi / {"S": order / 2, "T": 2}.get(family, order)])
    if suffix == "i" or (family in "TOI" and suffix == "h"):
        improper = -np.eye(3)
    elif family == "S" or suffix == "d":
        improper = twist.as_matrix() @ np.diag([1, 1, -1])
    else:
        improper = np.diag([1, -1, 1] if suffix == "v" else [1, 1, -1])
    return np.vstack([turns, improper @ turns])


def molecule_in(matrices, rng, orbits=4):
    for radius in range(2, 1000):
        points = np.vstack([matrices @ x for x in rng.normal(0, radius, (orbits, 3))])
        if np.sort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1].min() > 0.7:
            return molecule_of(points, [f"X{k + 1}" for k in range(orbits) for _ in matrices])
    raise AssertionError("no room for the atoms")


def on_basis(structure, change):
    """On `change @ lattice`, for an integer matrix that may make a supercell."""
    change = np.array(change)
    count = abs(round(np.linalg.det(change)))
    inverse = np.linalg.inv(change)
    points = np.indices((count,) * 3).reshape(3, -1).T @ inverse
    points = points[np.unique(np.rint(points * count) % count, axis=0, return_index=True)[1]]
    atoms = np.repeat(np.arange(len(structure)), count)
    positions = ((structure.positions @ inverse)[:, None] + points).reshape(-1, 3)
    return replace(
        reordered(structure, atoms), lattice=change @ structure.lattice, positions=positions
    )


def repeated(structure, counts):
    counts = np.broadcast_to(counts, 3)
    points = np.indices(counts).reshape(3, -1).T
    atoms = np.repeat(np.arange(len(structure)), len(points))
    positions = (structure.positions[:, None] + points).reshape(-1, 3) / counts
    lattice = structure.lattice * counts[:, None]
    return replace(reordered(structure, atoms), lattice=lattice, positions=positions)


def reordered(structure, atoms):
    moments = None if structure.moments is None else structure.moments[atoms]
    return replace(
        structure,
        positions=structure.positions[atoms],
        types=structure.types[atoms],
        moments=moments,
    )


def random_basis(rng, shears=4):
    """Unimodular, of either hand."""
    change = np.eye(3, dtype=int)[rng.permutation(3)]
    for _ in range(shears):
        i, j = rng.permutation(3)[:2]
        change[i] += rng.choice([-1, 1]) * change[j]
    return change


def rewritten(structure, rng, change=None):
    """The same structure in another basis, orientation, origin and atom order."""
    turn = Rotation.random(random_state=rng).as_matrix()
    other = reordered(structure, rng.permutation(len(structure)))
    if not any(structure.periodic):
        return replace(other, positions=other.positions @ turn + rng.uniform(-5, 5, 3))
    other = on_basis(other, random_basis(rng) if change is None else change)
    moments = other.moments
    return replace(
        other,
        lattice=other.lattice @ turn,
        positions=(other.positions + rng.random(3)) % 1,
        moments=moments @ turn if np.ndim(moments) == 2 else moments,
    )


def shaken(structure, distance, rng):
    """Every atom moved by exactly a distance."""
    steps = rng.normal(size=structure.positions.shape)
    steps *= distance / np.linalg.norm(steps, axis=1, keepdims=True)
    return replace(
        structure, positions=structure.positions + steps @ np.linalg.inv(structure.lattice)
    )


def rattled(structure, sigma, rng, at_most=np.inf):
    """With normally distributed noise on each Cartesian coordinate."""
    steps = rng.normal(0, sigma, structure.positions.shape)
    steps /= np.maximum(1, np.linalg.norm(steps, axis=1, keepdims=True) / at_most)
    return replace(
        structure, positions=structure.positions + steps @ np.linalg.inv(structure.lattice)
    )


def strained(structure, size, rng):
    return replace(structure, lattice=structure.lattice + rng.normal(0, size, (3, 3)))


FACE_CENTRED = np.array([[0, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]])


def rock_salt():
    positions = np.vstack([FACE_CENTRED, (FACE_CENTRED + 0.5) % 1])
    return structure_of(5.64 * np.eye(3), positions, ["Na"] * 4 + ["Cl"] * 4)


def silicon():
    return structure_of(
        5.43 * np.eye(3), np.vstack([FACE_CENTRED, FACE_CENTRED + 0.25]), ["Si"] * 8
    )


def rutile(x=0.305):
    positions = [[0, 0, 0], [0.5, 0.5, 0.5], [x, x, 0], [1 - x, 1 - x, 0]]
    positions += [[0.5 + x, 0.5 - x, 0.5], [0.5 - x, 0.5 + x, 0.5]]
    return structure_of(np.diag([4.594, 4.594, 2.959]), positions, ["Ti"] * 2 + ["O"] * 4)


def perovskite(c=4.0, titanium=0.5):
    positions = [[0, 0, 0], [0.5, 0.5, titanium], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]]
    return structure_of(np.diag([4.0, 4.0, c]), positions, ["Ba", "Ti", "O", "O", "O"])


def hexagonal_lattice(a, c):
    return [[a, 0, 0], [-a / 2, a * 3**0.5 / 2, 0], [0, 0, c]]


def graphite(third=1 / 3):
    positions = [[0, 0, 0.25], [0, 0, 0.75], [third, 2 * third, 0.25], [2 * third, third, 0.75]]
    return structure_of(hexagonal_lattice(2.464, 6.711), positions, ["C"] * 4)
