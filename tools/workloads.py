"""The structures that the benchmark times, all made from a fixed seed."""

from __future__ import annotations

import numpy as np
from ase import Atoms
from ase.build import bulk

from symfind.formats.objects import to_structure
from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import SPACE_GROUPS
from symfind.groups.wyckoff import wyckoff_table
from symfind.search.validation import closest_distance
from symfind.standardize.choice import conventional_from_primitive

KINDS = ("perfect", "vacancy", "thermal")
_MOST_ATOMS = 40
_VOLUME_PER_ATOM = 18.0
_COMMON_GROUPS = (
    1,
    2,
    8,
    12,
    14,
    15,
    38,
    62,
    63,
    99,
    123,
    129,
    139,
    164,
    166,
    186,
    194,
    216,
    221,
    225,
)
"""Frequent in databases of computed crystals. Two cells in three have one of these."""
_ELEMENTS = (3, 7, 8, 9, 12, 13, 14, 16, 20, 22, 26, 29, 30, 34, 38, 40, 47, 56, 57, 83)


def relaxed_crystals(count: int) -> list[Atoms]:
    """Like a database's: primitive cells of 2 to 40 atoms and up to four elements, on any axes."""
    rng = np.random.default_rng(0)
    return [_written(_crystal(rng, _ELEMENTS), rng, 1e-5) for _ in range(count)]


def noisy_crystals(count: int) -> list[Atoms]:
    """Like a random structure search's: one element, often a doubled cell, and loosely relaxed."""
    rng, crystals = np.random.default_rng(1), []
    while len(crystals) < count:
        atoms = _crystal(rng, (6,)) * (1, 1, rng.choice([1, 1, 2]))
        if 6 <= len(atoms) <= 24:
            crystals.append(_written(atoms, rng, 10 ** rng.uniform(-3.5, -2.3)))
    return crystals


def noisy_supercells() -> list[Atoms]:
    """Of 216 to 512 atoms, none more than 0.009 Å off: the closest of calls at 0.01 Å."""
    rng = np.random.default_rng(2)
    ideal = (
        bulk("Cu", cubic=True) * 4,
        rock_salt(4),
        bulk("Si", cubic=True) * 3,
        bulk("Mg") * (6, 6, 4),
    )
    cells = [atoms.copy() for atoms in ideal * 2]
    for atoms, sigma in zip(cells, [0.0018] * 4 + [0.0022] * 4, strict=True):
        steps = rng.normal(0, sigma, (len(atoms), 3))
        atoms.positions += steps / np.maximum(1, np.linalg.norm(steps, axis=1)[:, None] / 0.009)
    return cells


def hot_frames(count: int) -> list[Atoms]:
    """32 atoms of copper, as molecular dynamics at room temperature leaves them."""
    rng, frames = np.random.default_rng(3), [bulk("Cu", cubic=True) * 2 for _ in range(count)]
    for atoms in frames:
        atoms.rattle(0.07, rng=rng)
    return frames


def _crystal(rng: np.random.Generator, elements: tuple[int, ...]) -> Atoms:
    """A primitive cell with orbits on random Wyckoff positions."""
    number = rng.choice(_COMMON_GROUPS) if rng.random() < 2 / 3 else rng.integers(1, 231)
    setting = SPACE_GROUPS.of_number(int(number))[0]
    group, table = setting.operations, wyckoff_table(setting).positions
    to_conventional = conventional_from_primitive(setting.centring)
    while True:
        numbers, positions = [], []
        for place in rng.integers(len(table), size=rng.integers(2, 7)):
            point = table[place].span @ rng.random(3) + table[place].point / DENOMINATOR
            images = (group.rotations @ point + group.translations / DENOMINATOR) @ to_conventional
            positions += np.unique(images.round(9) % 1 // 1e-7 * 1e-7, axis=0).tolist()
            numbers += [rng.integers(4)] * (len(positions) - len(numbers))
        basis = np.diag(rng.uniform(0.7, 1.4, 3)) + rng.normal(0, 0.15, (3, 3))
        metric = (group.rotations.swapaxes(1, 2) @ basis @ basis.T @ group.rotations).mean(axis=0)
        cell = np.linalg.inv(to_conventional) @ np.linalg.cholesky(metric)
        cell *= (_VOLUME_PER_ATOM * len(numbers) / np.linalg.det(cell)) ** (1 / 3)
        if len(numbers) <= _MOST_ATOMS:
            numbers = rng.choice(elements, 4)[numbers]
            atoms = Atoms(numbers, scaled_positions=positions, cell=cell, pbc=True)
            if closest_distance(to_structure(atoms), 1.0) == 1.0:
                return atoms


def _written(atoms: Atoms, rng: np.random.Generator, noise: float) -> Atoms:
    """On other axes, with noise in the lattice and the atoms."""
    axes = atoms.cell[:][rng.permutation(3)]
    axes[0] += rng.integers(-1, 2) * axes[1]
    atoms.set_cell(axes * np.sign(np.linalg.det(axes)))
    atoms.set_cell(atoms.cell[:] + rng.normal(0, noise, (3, 3)), scale_atoms=True)
    atoms.rattle(noise, rng=rng)
    atoms.wrap()
    return atoms


def rock_salt(cells: int, kind: str = "perfect") -> Atoms:
    """8 * cells**3 atoms: perfect, less one, or each moved by about 0.1 Å."""
    atoms = bulk("NaCl", "rocksalt", a=5.64, cubic=True) * cells
    if kind == "thermal":
        atoms.rattle(0.06, rng=np.random.default_rng(0))
    return atoms[1:] if kind == "vacancy" else atoms
