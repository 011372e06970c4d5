"""Structures to compare, ways to rewrite them, and a brute force."""

import itertools
from collections import namedtuple

import numpy as np
from ase import Atoms
from ase.build import make_supercell
from ase.geometry import find_mic
from ase.spacegroup import crystal
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from symfind.lattice.normal_forms import hermite_basis
from symfind.lattice.reduction import delaunay_reduction

Cell = namedtuple("Cell", "lattice points numbers")


def rewritten(atoms, rng):
    """In another basis, orientation, origin and order. A layer keeps its open axis."""
    change, periodic = np.eye(3), np.flatnonzero(atoms.pbc)
    for _ in range(3 * (len(periodic) > 1)):
        i, j = rng.permutation(periodic)[:2]
        change[i] += rng.choice([-1, 1]) * change[j]
    turn, other = Rotation.random(rng=rng).as_matrix(), atoms[rng.permutation(len(atoms))]
    other.positions = (other.positions + rng.uniform(-3, 3, 3)) @ turn
    other.cell = change @ atoms.cell[:] @ turn
    if (moments := other.get_initial_magnetic_moments()).ndim == 2:
        other.set_initial_magnetic_moments(moments @ turn)
    if atoms.pbc.any():
        other.wrap()
    return other


def enlarged(atoms, times, rng):
    """A supercell of a random shape."""
    matrix, axes = np.eye(3, dtype=int), rng.permutation(np.flatnonzero(atoms.pbc))
    matrix[axes, axes[0]] = times, *rng.integers(times, size=len(axes) - 1)
    return make_supercell(atoms, matrix)


def shaken(atoms, distance, rng):
    """Each atom moved by exactly that."""
    steps, other = rng.normal(size=(len(atoms), 3)), atoms.copy()
    other.positions += distance * steps / np.linalg.norm(steps, axis=1, keepdims=True)
    return other


def strained(atoms, stretches):
    other = atoms.copy()
    other.set_cell(atoms.cell[:] * stretches, scale_atoms=True)
    return other


def mirrored(atoms):
    other = atoms.copy()
    other.positions *= -1
    return other


def random_crystal(symbols, rng, volume=14.0, apart=1.4):
    """Often with a cubic or hexagonal lattice, which can be laid over another in many ways."""
    shapes = np.eye(3), [[1, 0, 0], [-0.5, 0.75**0.5, 0], [0, 0, 1.1]], 1 - np.eye(3)
    while True:
        cell = shapes[rng.integers(3)] + rng.normal(0, 0.15, (3, 3)) * (rng.random() < 0.4)
        atoms = Atoms(symbols, cell=cell, pbc=True)
        atoms.cell *= (volume * len(atoms) / atoms.get_volume()) ** (1 / 3)
        atoms.set_scaled_positions(rng.random((len(atoms), 3)))
        if np.sort((atoms * (2, 1, 1)).get_all_distances(mic=True))[:, 1].min() > apart:
            return atoms


def perovskite(size=1):
    sites = [(0.5, 0.5, 0.5), (0, 0, 0), (0.5, 0, 0)]
    return crystal(["Ca", "Ti", "O"], sites, spacegroup=221, cellpar=3.9, size=(size,) * 3)


def tilted(in_phase=(0, 0, 0), antiphase=(0, 0, 0)):
    """Octahedra turned about the three axes, so that an oxygen moves by that many Å for each."""
    atoms = perovskite(2)
    cell, bond = np.divmod(np.rint(atoms.positions / 1.95), 2)
    bond *= (atoms.symbols == "O")[:, None]
    for axis, plus, minus in zip(np.eye(3), in_phase, antiphase, strict=True):
        signs = plus * (-1) ** (cell @ (1 - axis)) + minus * (-1) ** cell.sum(axis=1)
        atoms.positions += np.cross(axis, bond) * signs[:, None]
    return atoms


def displacements(a, b, result):
    """From the partner of each atom of b to that atom, by the record's P, p and mapping."""
    own = b.get_scaled_positions(wrap=False) if b.pbc.any() else b.positions
    points = own @ result.transformation_matrix.T + result.origin_shift
    partners = a.positions[list(result.mapping)]
    assert result.limits.anonymous or (a.numbers[list(result.mapping)] == b.numbers).all()
    if not a.pbc.any():
        return points - partners
    return find_mic(points @ a.cell[:] - partners, a.cell, a.pbc)[0]


def brute_force(a, b, within, strain, sizes):
    """The least rms, over all pairings in common cells of those sizes; or None."""
    a, b = (Cell(one.cell[:], one.get_scaled_positions(), one.numbers) for one in (a, b))
    found = [
        rms
        for size in sizes
        for second in _supercells(b, size // len(b.numbers))
        for matrix in _cells_like(a.lattice, second.lattice, size // len(a.numbers), strain)
        for rms in _pairings(_supercell(a, matrix), second, within)
    ]
    return min(found, default=None)


def _supercell(cell, matrix):
    sides = hermite_basis(matrix, round(abs(np.linalg.det(matrix)))).diagonal()
    points = (cell.points[:, None] + np.indices(sides).reshape(3, -1).T).reshape(-1, 3)
    numbers = cell.numbers.repeat(len(points) // len(cell.points))
    return Cell(matrix @ cell.lattice, points @ np.linalg.inv(matrix), numbers)


def _supercells(cell, index):
    for i, j in itertools.product(range(1, index + 1), repeat=2):
        k, rest = divmod(index, i * j)
        for x, y, z in itertools.product(range(j), range(k), range(k)) if not rest else ():
            matrix = np.array([[i, x, y], [0, j, z], [0, 0, k]])
            yield _supercell(cell, delaunay_reduction(matrix @ cell.lattice) @ matrix)


def _cells_like(lattice, target, index, strain):
    lengths = np.linalg.norm(target, axis=1)
    reach = int(1.2 * lengths.max() * np.linalg.norm(np.linalg.inv(lattice), axis=0).max())
    points = np.array(list(itertools.product(range(-reach, reach + 1), repeat=3)))
    ratios = np.linalg.norm(points @ lattice, axis=1)[:, None] / lengths
    shells = [points[(ratio > np.exp(-strain)) & (ratio < np.exp(strain))] for ratio in ratios.T]
    matrices = np.array(list(itertools.product(*shells))).reshape(-1, 3, 3)
    matrices = matrices[np.rint(np.abs(np.linalg.det(matrices))) == index]
    stretches = np.linalg.svd(np.linalg.inv(target) @ matrices @ lattice)[1]
    return matrices[np.abs(np.log(stretches)).max(axis=1) <= strain]


def _pairings(first, second, within):
    mean = np.linalg.cholesky(sum(one.lattice @ one.lattice.T for one in (first, second)) / 2)
    gaps = second.points[:, None] - first.points
    cells = np.array(list(itertools.product((-1, 0, 1), repeat=3)))
    alike = (second.numbers[:, None] == first.numbers)[:, :, None]
    for anchor in np.flatnonzero(alike[0]):
        shifted = gaps - gaps[0, anchor]
        offsets = ((shifted - np.rint(shifted))[:, :, None] + cells) @ mean
        near = alike & (np.linalg.norm(offsets, axis=3) <= 2 * within)
        choices = [[(anchor, 13)], *(np.argwhere(row).tolist() for row in near[1:])]
        for chosen in itertools.product(*choices):
            partners, images = np.transpose(chosen)
            points = offsets[np.arange(len(gaps)), partners, images]
            if len(set(partners)) == len(gaps):
                yield from _rms_within(points, within)


def _rms_within(points, radius):
    """The least rms about an origin that has all within the radius, if there is one."""
    origin = mean = points.mean(axis=0)

    def room(origin):
        return 1 - ((points - origin) ** 2).sum(axis=1) / radius**2

    if np.linalg.norm(points[:, None] - points, axis=2).max() > 2 * radius:
        return
    if room(mean).min() < 0:
        inside = {"type": "ineq", "fun": room}
        origin = minimize(lambda x: ((x - mean) ** 2).sum(), mean, constraints=inside, tol=1e-13).x
    if room(origin).min() > -1e-7:
        yield float(np.sqrt(((points - origin) ** 2).sum(axis=1).mean()))
