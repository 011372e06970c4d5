"""Time symfind beside moyopy, spglib and pymatgen, on structures made here.

usage: python tools/benchmark.py [--plot FILE] [processes] [small] [close] [large] [memory] [unique]

Prints Markdown rows. A time is the best of a few runs, taken in turn with the peer's.
"""

from __future__ import annotations

import argparse
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import ase.io
import benchmark_unique
import moyopy
import spglib
from ase import Atoms
from workloads import (
    KINDS,
    hot_frames,
    noisy_crystals,
    noisy_supercells,
    relaxed_crystals,
    rock_salt,
)

import symfind

SYMFIND = str(Path(sys.executable).with_name("symfind"))
TOLERANCE = 0.01
_PEER_PATIENCE = 2.0
"""Seconds. A peer that took longer is not tried on the next size."""
_SIZES = (1, 2, 3, 4, 6, 8, 11, 16, 24)
_ASE_AND_MOYOPY = """import sys, ase.io, moyopy
for a in ase.io.iread(sys.argv[1]):
    cell = moyopy.Cell(a.cell[:].tolist(), a.get_scaled_positions().tolist(), a.numbers.tolist())
    print(moyopy.MoyoDataset(cell, symprec=0.01).number)"""
_PYMATGEN = """import sys, pathlib
from pymatgen.core import Structure
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.cif")):
    print(Structure.from_file(path).get_space_group_info()[1])"""
# A child starts with its parent's peak, so a small process must stand between.
_PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
Job = Callable[[], object]


def ours(atoms: Atoms) -> object:
    found = symfind.find_symmetry(atoms, TOLERANCE)
    return found.number, found.wyckoffs, found.operations, found.conventional_cell


def by_spglib(atoms: Atoms) -> object:
    cell = atoms.cell[:], atoms.get_scaled_positions(), atoms.numbers
    return spglib.get_symmetry_dataset(cell, TOLERANCE)


def by_moyopy(atoms: Atoms) -> object:
    parts = atoms.cell[:], atoms.get_scaled_positions(), atoms.numbers
    return moyopy.MoyoDataset(moyopy.Cell(*(part.tolist() for part in parts)), symprec=TOLERANCE)


FINDERS = {"symfind": ours, "moyopy": by_moyopy, "spglib": by_spglib}


def seconds(job: Job) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def command(*words: object) -> Callable[..., subprocess.CompletedProcess[bytes]]:
    return partial(subprocess.run, list(map(str, words)), capture_output=True, check=True)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def race(work: str, peer: str, mine: Job, theirs: Job, runs: int = 3) -> None:
    times = [(seconds(mine), seconds(theirs)) for _ in range(runs)]
    best, peers_best = map(min, zip(*times, strict=True))
    row(work, peer, f"{best:.3g} s", f"{peers_best:.3g} s", f"{best / peers_best:.2f}")


def processes(folder: Path) -> None:
    crystals, script = relaxed_crystals(1900), (sys.executable, "-c", _ASE_AND_MOYOPY)
    poscar, frames, cifs = folder / "POSCAR", folder / "frames.extxyz", folder / "cifs"
    ase.io.write(poscar, rock_salt(1))
    ase.io.write(frames, crystals + noisy_crystals(600))
    cifs.mkdir()
    for place, atoms in enumerate(crystals[:1000]):
        symfind.refine(atoms).write(cifs / f"{place}.cif")
    race("One POSCAR", "ASE and moyopy", command(SYMFIND, poscar), command(*script, poscar), 7)
    numbers, peer = partial(command, SYMFIND, "--print", "number"), command(*script, frames)
    race("2,500 frames, one field", "ASE and moyopy", numbers(frames), peer)
    race("The same, `-j 1`", "ASE and moyopy", numbers(frames, "-j1"), peer)
    race("The same, `--json`", "ASE and moyopy", command(SYMFIND, frames, "--json"), peer)
    race("1,000 CIFs", "pymatgen", numbers(cifs), command(sys.executable, "-c", _PYMATGEN, cifs))


def each(finder: Callable[[Atoms], object], cells: list[Atoms]) -> Job:
    return lambda: list(map(finder, cells))


def small(_: Path) -> None:
    for work, cells in ("relaxed", relaxed_crystals(500)), ("noisy", noisy_crystals(500)):
        for peer in ("moyopy", "spglib"):
            race(f"500 {work} cells", peer, each(ours, cells), each(FINDERS[peer], cells), 7)
    mesh = partial(symfind.kpoints, rock_salt(1), mesh=[100] * 3)
    row("100×100×100 k-points", f"{seconds(mesh):.2f} s")


def close(folder: Path) -> None:
    cells = noisy_supercells()
    race("8 noisy supercells", "moyopy", each(ours, cells), each(by_moyopy, cells))
    scans = each(lambda atoms: symfind.scan(atoms).record(), hot_frames(10))
    row("`scan` of ten 32-atom frames", f"{min(seconds(scans) for _ in range(3)):.2f} s")
    # A copy of the package without its compiled files is what an install without a compiler has.
    package = Path(symfind.__file__).parent
    shutil.copytree(package, folder / "symfind", ignore=shutil.ignore_patterns("*.so"))
    for atoms in (cell for cell in cells if len(cell) == 216):
        ase.io.write(folder / "POSCAR", atoms)
        plain = command(sys.executable, "-m", "symfind", "POSCAR", "--print", "number")
        row("216 noisy atoms, uncompiled", f"{seconds(partial(plain, cwd=folder)):.1f} s")


def large(_: Path, plot: Path | None = None) -> None:
    curves: dict[tuple[str, str], dict[int, float]] = {}
    for kind in KINDS:
        for cells in _SIZES:
            atoms, times = rock_salt(cells, kind), []
            for name, finder in FINDERS.items():
                curve = curves.setdefault((kind, name), {})
                if name == "symfind" or max(curve.values(), default=0) < _PEER_PATIENCE:
                    first = seconds(job := partial(finder, atoms))
                    again = [seconds(job) for _ in range(4 if first < 0.5 else 0)]
                    curve[len(atoms)] = min([first, *again])
                times.append(f"{1e3 * curve[len(atoms)]:,.1f}" if len(atoms) in curve else "")
            if cells in (2, 8, 11, 24):
                row(kind, f"{len(atoms):,}", *times)
    if plot:
        _draw(curves, plot)


def _draw(curves: dict[tuple[str, str], dict[int, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.3), layout="constrained")
    panels = dict(zip(KINDS, figure.subplots(1, len(KINDS), sharey=True), strict=True))
    for (kind, name), curve in curves.items():
        panels[kind].loglog(list(curve), list(curve.values()), "o-", markersize=4, label=name)
    for kind, panel in panels.items():
        panel.set(title=f"Rock salt, {kind}", xlabel="Atoms")
        panel.grid(alpha=0.3)
    panels[KINDS[0]].set_ylabel("Seconds")
    panels[KINDS[0]].legend(frameon=False)
    figure.savefig(path, dpi=110)


def memory(folder: Path) -> None:
    def measure(work: str, path: Path, *flags: str) -> None:
        start = time.perf_counter()
        peak = int(command(sys.executable, "-c", _PEAK, SYMFIND, path, "-q", *flags)().stdout)
        megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
        row(work, f"{time.perf_counter() - start:.1f} s", f"{megabytes:.0f} MB")

    path = folder / "input.extxyz"
    ase.io.write(path, relaxed_crystals(100))
    hundred = path.read_text()
    for count in (10_000, 100_000):
        path.write_text(hundred * (count // 100))
        measure(f"{count:,} frames, `--csv`", path, "--csv")
    for kind in KINDS:
        ase.io.write(path, rock_salt(24, kind))
        measure(f"110,592 atoms, {kind}, `--json`", path, "--json")


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="default: all")
    parser.add_argument("--plot", type=Path, help="draw time against atoms in this file")
    given = parser.parse_args(arguments)
    parts = {
        "processes": processes,
        "small": small,
        "close": close,
        "large": partial(large, plot=given.plot),
        "memory": memory,
        "unique": lambda _: benchmark_unique.main(),
    }
    if unknown := set(given.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}; choose from {', '.join(parts)}")
    warnings.simplefilter("ignore")
    logging.disable()  # moyopy logs a remark for each supercell
    print(command(SYMFIND, "--version")().stdout.decode().strip(), f"on {os.cpu_count()} cores")
    for name in given.parts or parts:
        print(f"\n{name}")
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
