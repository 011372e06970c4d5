"""Time `symfind unique` beside pymatgen's StructureMatcher, and as its input grows.

usage: python tools/benchmark_unique.py [MOST]

Prints Markdown rows. The cells are made here, and are hard to tell apart as those of a structure
search are: all carbon, with 6 to 24 atoms and like densities. MOST is the largest count, 100,000
unless given. Each time is of a whole process and its workers: elapsed, and on the processor.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

SYMFIND = str(Path(sys.executable).with_name("symfind"))
_GRIDS = ((2, 2, 2), (2, 2, 3), (2, 2, 4), (2, 3, 3), (2, 3, 4), (2, 4, 4))
_GRID_WEIGHTS = (0.35, 0.3, 0.15, 0.1, 0.06, 0.04)
"""Small cells are the most common."""
_PEER_FRAMES = 300
# An stol of 0.055 is 0.1 Å at this density.
_PYMATGEN = """import sys, ase.io
from pymatgen.core.structure_matcher import StructureMatcher
from pymatgen.io.ase import AseAtomsAdaptor
matcher = StructureMatcher(ltol=0.02, stol=0.055, angle_tol=2, scale=False)
frames = [AseAtomsAdaptor.get_structure(atoms) for atoms in ase.io.iread(sys.argv[1])]
for number, group in enumerate(matcher.group_structures(frames)):
    print(number)"""
# A child starts with its parent's peak of memory, so a small process must stand between.
_MEASURE = """import resource, subprocess, sys, time
start = time.perf_counter()
lines = set(subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, check=True).stdout.split())
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss, len(lines))"""


@dataclass(frozen=True)
class Cell:
    lattice: np.ndarray
    positions: np.ndarray


@dataclass(frozen=True)
class Run:
    elapsed: float
    processor: float
    kilobytes: float
    classes: float

    def row(self, name: str) -> str:
        times = f"{self.elapsed:.2f} s | {self.processor:.2f} s"
        return f"| {name} | {self.classes:,.0f} | {times} | {self.kilobytes / 1024:,.0f} MB |"


def new_cell(rng: np.random.Generator) -> Cell:
    """Three quarters of the points of a sheared grid, each moved by up to a seventh of a step."""
    grid = np.array(_GRIDS[rng.choice(len(_GRIDS), p=_GRID_WEIGHTS)])
    points = rng.permutation(np.indices(grid).reshape(3, -1).T)[: grid.prod() * 3 // 4]
    steps = np.diag(rng.uniform(0.85, 1.15, 3)) + np.tril(rng.uniform(-0.2, 0.2, (3, 3)), -1)
    steps *= (0.75 * rng.uniform(5.5, 8) / np.linalg.det(steps)) ** (1 / 3)
    return Cell(grid[:, None] * steps, (points + rng.uniform(-1, 1, points.shape) / 7) / grid)


def copy_of(cell: Cell, rng: np.random.Generator) -> Cell:
    """With noise of about 0.02 Å and 0.5%, and in another basis, origin and order."""
    lattice = cell.lattice * rng.uniform(0.995, 1.005, 3)
    points = rng.permutation(cell.positions) @ lattice + rng.uniform(-5, 5, 3)
    points += rng.uniform(-0.02, 0.02, points.shape)
    change = rng.permutation(np.eye(3) + np.tril(rng.integers(-1, 2, (3, 3)), -1))
    return Cell(change @ lattice, points @ np.linalg.inv(change @ lattice) % 1)


def write_frames(path: Path, count: int, mostly_copies: bool) -> None:
    """A third are copies of any earlier cell; or else nine in ten are copies of the first."""
    rng = np.random.default_rng(0)
    originals = [new_cell(rng)]
    with path.open("w") as file:
        for _ in range(count):
            if rng.random() < (0.9 if mostly_copies else 1 / 3):
                cell = copy_of(originals[0 if mostly_copies else rng.integers(len(originals))], rng)
            else:
                originals.append(cell := new_cell(rng))
            vectors = " ".join(f"{part:.6f}" for part in cell.lattice.flat)
            file.write(f'{len(cell.positions)}\nLattice="{vectors}"\n')
            for x, y, z in (cell.positions @ cell.lattice).tolist():
                file.write(f"C {x:.6f} {y:.6f} {z:.6f}\n")


def measured(*command: str) -> Run:
    words = [sys.executable, "-c", _MEASURE, *command]
    return Run(
        *map(float, subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout.split())
    )


def main(most: int = 100_000) -> None:
    print("| Frames | Classes | Elapsed | Processor | Largest process |")
    print("| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frames.extxyz")
        ours = SYMFIND, "unique", str(path), "--print", "class", "--quiet"
        write_frames(path, _PEER_FRAMES, mostly_copies=False)
        peer = measured(sys.executable, "-c", _PYMATGEN, str(path))
        print(peer.row(f"{_PEER_FRAMES}, by StructureMatcher"))
        print(measured(*ours).row(str(_PEER_FRAMES)), flush=True)
        for mostly_copies in (False, True):
            for count in (most // 100, most // 10, most):
                write_frames(path, count, mostly_copies)
                name = f"{count:,}" + ", nine in ten of one crystal" * mostly_copies
                print(measured(*ours).row(name), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
