"""Time symfind beside moyopy, spglib and pymatgen, on structures made here.

usage: python tools/benchmark.py [--plot FILE] [processes] [small] [scans] [large] [memory]

Prints Markdown rows. A time is the best of a few runs, taken in turn with the peer's.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import ase.io
import moyopy
import spglib
from ase import Atoms
from workloads import KINDS, rock_salt, small_crystals

import symfind
from symfind.analyses.kpoints import irreducible_kpoints
from symfind.analyses.scan import scan
from symfind.formats.objects import to_structure
from symfind.options import Options
from symfind.pipeline import analyse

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


def command(*words: object) -> Callable[[], subprocess.CompletedProcess[bytes]]:
    return partial(subprocess.run, list(map(str, words)), capture_output=True, check=True)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def race(work: str, peer: str, mine: Job, theirs: Job, runs: int = 3) -> None:
    times = [(seconds(mine), seconds(theirs)) for _ in range(runs)]
    best, peers_best = map(min, zip(*times, strict=True))
    row(work, peer, f"{best:.2f} s", f"{peers_best:.2f} s", f"{best / peers_best:.2f}")


def processes(folder: Path) -> None:
    crystals, script = small_crystals(500), (sys.executable, "-c", _ASE_AND_MOYOPY)
    poscar, frames, cifs = folder / "POSCAR", folder / "frames.extxyz", folder / "cifs"
    ase.io.write(poscar, rock_salt(1))
    ase.io.write(frames, crystals * 5)
    cifs.mkdir()
    for place, atoms in enumerate(crystals):
        ase.io.write(cifs / f"{place}.cif", atoms)
    command(SYMFIND, "refine", cifs, "--output-dir", folder / "refined")()
    race("One POSCAR", "ASE and moyopy", command(SYMFIND, poscar), command(*script, poscar), 7)
    numbers = partial(command, SYMFIND, "--print", "number")
    race("2,500 frames", "ASE and moyopy", numbers(frames), command(*script, frames))
    race("The same, `-j 1`", "ASE and moyopy", numbers(frames, "-j1"), command(*script, frames))
    pymatgen = command(sys.executable, "-c", _PYMATGEN, folder / "refined")
    race("500 CIFs", "pymatgen", numbers(folder / "refined"), pymatgen)


def small(_: Path) -> None:
    crystals = small_crystals(500)
    jobs = {name: lambda f=finder: list(map(f, crystals)) for name, finder in FINDERS.items()}
    for peer in ("spglib", "moyopy"):
        race("500 small cells, in one process", peer, jobs["symfind"], jobs[peer])


def scans(_: Path) -> None:
    structures, options = list(map(to_structure, small_crystals(500))), Options(TOLERANCE)

    def ladders() -> object:
        return [scan(structure, options).record() for structure in structures]

    def records() -> object:
        return [analyse(structure, options).record() for structure in structures]

    race("500 scans, with their records", "plain searches", ladders, records)
    crystal = analyse(to_structure(rock_salt(1)), options)
    row(
        "100×100×100 k-points", f"{seconds(partial(irreducible_kpoints, crystal, [100] * 3)):.2f} s"
    )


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
    ase.io.write(path, small_crystals(100))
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
        "scans": scans,
        "large": partial(large, plot=given.plot),
        "memory": memory,
    }
    if unknown := set(given.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()}; choose from {', '.join(parts)}")
    warnings.simplefilter("ignore")
    print(command(SYMFIND, "--version")().stdout.decode().strip(), f"on {os.cpu_count()} cores")
    for name in given.parts or parts:
        print(f"\n{name}")
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
