"""The structures that the benchmark times, all made from a fixed seed."""

from __future__ import annotations

import numpy as np
from ase import Atoms
from ase.build import bulk

from symfind.groups.operations import DENOMINATOR
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.groups.wyckoff import wyckoff_table

KINDS = ("perfect", "vacancy", "thermal")
_MOST_ATOMS = 30
_VOLUME_PER_ATOM = 20.0


def small_crystals(count: int) -> list[Atoms]:
    """Up to 30 atoms on random Wyckoff positions of random groups, with noise of 1e-4 Å."""
    rng, crystals = np.random.default_rng(0), []
    while len(crystals) < count:
        atoms = _crystal(SPACE_GROUPS.defaults[rng.integers(230)], rng)
        if atoms and np.sort(atoms.get_all_distances(mic=True))[:, 1:].min(initial=9) > 1:
            atoms.rattle(1e-4, rng=rng)
            crystals.append(atoms)
    return crystals


def _crystal(setting: Setting, rng: np.random.Generator) -> Atoms | None:
    group, table = setting.operations, wyckoff_table(setting).positions
    sites = [table[k] for k in rng.permutation(len(table))[:3]]
    if sum(site.multiplicity for site in sites) > _MOST_ATOMS:
        return None
    numbers, positions = [], []
    for number, site in zip((8, 22, 56), sites, strict=False):
        point = site.span @ rng.random(3) + site.point / DENOMINATOR
        images = group.rotations @ point + group.translations / DENOMINATOR
        positions += np.unique(images.round(9) % 1 // 1e-7 * 1e-7, axis=0).tolist()
        numbers += [number] * (len(positions) - len(numbers))
    basis = np.diag(rng.uniform(0.7, 1.4, 3)) + rng.normal(0, 0.15, (3, 3))
    metric = (group.rotations.swapaxes(1, 2) @ basis @ basis.T @ group.rotations).mean(axis=0)
    cell = np.linalg.cholesky(metric)
    cell *= (_VOLUME_PER_ATOM * len(numbers) / np.linalg.det(cell)) ** (1 / 3)
    return Atoms(numbers, scaled_positions=positions, cell=cell, pbc=True)


def rock_salt(cells: int, kind: str = "perfect") -> Atoms:
    """8 * cells**3 atoms: perfect, less one, or each moved by about 0.1 Å."""
    atoms = bulk("NaCl", "rocksalt", a=5.64, cubic=True) * cells
    if kind == "thermal":
        atoms.rattle(0.06, rng=np.random.default_rng(0))
    return atoms[1:] if kind == "vacancy" else atoms
