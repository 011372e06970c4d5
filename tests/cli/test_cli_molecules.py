"""`--molecule`."""

import ase.io
import numpy as np
import pytest
from ase.build import molecule
from cli_support import poscar, put


@pytest.fixture(autouse=True)
def ammonia():
    """Slightly off, and cut by three faces of its box."""
    atoms = molecule("NH3", cell=[12, 13, 14], pbc=True)
    atoms.rotate(40, [1, 2, 3])
    atoms.positions[1] += 0.002
    atoms.wrap()
    atoms.write("POSCAR")
    return atoms


def test_the_table_of_the_box_suggests_the_option_that_gives_the_point_group(symfind):
    bulk = symfind("POSCAR").out
    assert "--molecule" in bulk and "--layer" not in bulk
    assert "--molecule" in symfind("POSCAR", "POSCAR").out
    free = symfind("POSCAR", "--molecule").out
    assert "C3v" in free and "--lattice" not in free
    assert "* C3v" in symfind("scan", "POSCAR", "--molecule").out


@pytest.mark.parametrize(
    "arguments", ["-o out.vasp", "--cell input -o out.extxyz", "--cell input -o out.cif"]
)
def test_refining_in_place_keeps_the_box(symfind, ammonia, arguments):
    assert symfind("refine", "POSCAR", "--molecule", *arguments.split()).status == 0
    name = arguments.split()[-1]
    assert symfind(name, "--molecule", "-t", 1e-8, "--expect", "C3v").status == 0
    assert np.abs(ase.io.read(name).positions - ammonia.positions).max() < 0.005


def test_refining_to_a_format_without_a_cell_gives_the_whole_molecule(symfind):
    assert symfind("refine", "POSCAR", "--molecule", "--to", "xyz", "-o", "out.xyz").status == 0
    assert symfind("out.xyz", "-t", 1e-8, "--print", "schoenflies").out == "C3v\n"


def test_a_crystal_is_no_molecule(symfind):
    put("iron", poscar())
    assert symfind("iron", "--molecule").refused(3, "iron", "no isolated molecule")
    assert symfind("POSCAR", "--molecule", "--layer").status == 2
