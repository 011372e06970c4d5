"""Formats that go through ASE's and pymatgen's readers."""

import json
import subprocess

import ase.io
import numpy as np
import pytest
from ase.build import bulk
from builders import find
from format_support import composition, read, read_all
from pymatgen.core import Lattice, Molecule, Structure

from symfind.errors import ReadError

BOHR = 0.529177210903


def written_by_ase(tmp_path, name, atoms, **arguments):
    ase.io.write(tmp_path / "file", atoms, name, **arguments)
    return (tmp_path / "file").read_bytes()


@pytest.mark.parametrize(
    "name", ["aims", "castep-cell", "espresso-in", "gen", "json", "traj", "vasp-xdatcar", "xsf"]
)
def test_a_format_is_known_by_its_content(tmp_path, name):
    more = {"pseudopotentials": {"Zn": "Zn.UPF", "O": "O.UPF"}} if name == "espresso-in" else {}
    data = written_by_ase(tmp_path, name, bulk("ZnO", "wurtzite", a=3.25, c=5.2), **more)
    found = find(read(data))
    assert (found.number, found.formula) == (186, "ZnO")


def test_reading_a_castep_cell_starts_no_program(tmp_path, monkeypatch):
    data = written_by_ase(tmp_path, "castep-cell", bulk("Si"))
    started = []
    monkeypatch.setattr(subprocess, "Popen", lambda *words, **_: started.append(words))
    assert len(read(data, "si.cell")) == 2
    assert not started


def vasprun(*heights):
    def structure(c, name=""):
        vectors = f"<v>3 0 0</v><v>0 3 0</v><v>0 0 {c}</v>"
        crystal = f'<crystal><varray name="basis">{vectors}</varray></crystal>'
        return (
            f'<structure{name}>{crystal}<varray name="positions"><v>0 0 0</v></varray></structure>'
        )

    energy = '<energy><i name="e_fr_energy">0</i><i name="e_0_energy">0</i></energy>'
    atoms = '<atominfo><array name="atoms"><set><rc><c>Po</c></rc></set></array></atominfo>'
    steps = (
        f"<calculation><scstep>{energy}</scstep>{structure(c)}{energy}</calculation>"
        for c in heights
    )
    atoms += '<kpoints><varray name="kpointlist"/><varray name="weights"/></kpoints>'
    first = structure(heights[0], ' name="initialpos"')
    return f'<?xml version="1.0"?>\n<modeling>{atoms}{first}{"".join(steps)}</modeling>\n'


def outcar(*heights):
    text = " vasp.6.4.2\n" + " POTCAR:    PAW_PBE Po 06Sep2000\n" * 2 + "   ions per type =  1\n"
    text += "   k-points  NKPTS =  1   k-points in BZ  NKDIM =  1   number of bands  NBANDS=  4\n"
    text += " k-points in reciprocal lattice and weights: K\n 0 0 0 1\n\n"
    text += "   ISPIN  =      1    spin polarized calculation?\n"
    for c in heights:
        text += "--- Iteration 1(   1) ---\n direct lattice vectors    reciprocal lattice vectors\n"
        text += f" 3 0 0 0 0 0\n 0 3 0 0 0 0\n 0 0 {c} 0 0 0\n"
        text += " POSITION          TOTAL-FORCE (eV/Angst)\n ---\n 0 0 0 0 0 0\n"
        text += (
            "  FREE ENERGIE OF THE ION-ELECTRON SYSTEM (eV)\n ---\n  free  energy   TOTEN  = 0 eV\n"
        )
        text += "\n  energy  without entropy= 0  energy(sigma->0) = 0\n"
    return text


@pytest.mark.parametrize(("output", "name"), [(vasprun, "vasprun.xml"), (outcar, "OUTCAR")])
def test_a_calculation_gives_its_last_step_unless_more_are_asked_for(output, name):
    text = output(3.4, 3.0)
    assert [(s.index, find(s).number) for s in read_all(text, name) + read_all(text)] == [
        (1, 221)
    ] * 2
    assert [find(s).number for s in read_all(text, name, index=slice(None))] == [123, 221]
    with pytest.raises(ReadError):
        read(text[:120], name)


def espresso(system, rows="Po 0 0 0"):
    count = rows.count("\n") + 1
    species = "".join(f"{row.split()[0]} 1 a.UPF\n" for row in rows.split("\n"))
    return (
        f"&control\n/\n&system\n {system}, nat={count}, ntyp={count}\n/\n"
        f"ATOMIC_SPECIES\n{species}ATOMIC_POSITIONS crystal\n{rows}\n"
    )


@pytest.mark.parametrize(
    ("ibrav", "number"),
    [
        *[(1, 221), (2, 225), (3, 229), (-3, 229), (4, 191), (5, 166), (-5, 166), (6, 123)],
        *[(7, 139), (8, 47), (9, 65), (-9, 65), (91, 65), (10, 69), (11, 71), (12, 10)],
        *[(-12, 10), (13, 12), (-13, 12), (14, 2)],
    ],
)
def test_each_ibrav_gives_its_lattice(ibrav, number):
    cosines = (0.11, 0.17, 0.29) if ibrav == 14 else (0.29, 0.17, 0)
    values = enumerate((5 / BOHR, 1.2, 1.5, *cosines), 1)
    by_celldm = read(
        espresso(f"ibrav={ibrav}, " + ", ".join(f"celldm({k})={x}" for k, x in values))
    )
    by_edges = read(espresso(f"ibrav = {ibrav}, A=5, B=6, C=7.5, cosBC=.11, cosAC=.17, cosAB=.29"))
    assert find(by_celldm).number == number
    assert np.allclose(by_celldm.lattice, by_edges.lattice)
    assert np.linalg.det(by_edges.lattice) > 0


def test_by_label_tells_the_species_of_an_espresso_input_apart():
    text = espresso("ibrav=1, A=3", "Fe1 0 0 0\nFe2 .5 .5 .5")
    assert [find(read(text, by_label=flag)).number for flag in (False, True)] == [229, 221]


@pytest.mark.parametrize(
    ("settings", "moments"),
    [
        ("starting_magnetization(1)=0.5, starting_magnetization(2)=-5d-1", [0.5, -0.5]),
        ("starting_magnetization(1)=0.5", [0.5, 0]),
        ("noncolin=.true., starting_magnetization(2)=1, angle1(2)=90", [[0, 0, 0], [1, 0, 0]]),
    ],
)
def test_each_species_of_an_espresso_input_has_its_own_moment(settings, moments):
    text = espresso(f"ibrav=1, A=3, {settings}", "Fe1 0 0 0\nFe2 .5 .5 .5")
    assert read(text).moments.round(9).tolist() == moments


def test_an_espresso_input_may_have_small_letters_and_fortran_numbers_but_not_a_wrong_count():
    text = espresso("ibrav=1, A=3.d0", "Cs 0 0 0\nCl 0.5d0 5.0D-01 1/2")
    assert find(read(text.replace("ATOMIC_POSITIONS", "atomic_positions"))).number == 221
    assert "left out" in read(text.replace("nat=2", "nat=1")).warnings[0]
    with pytest.raises(ReadError, match="nat is 3"):
        read(text.replace("nat=2", "nat=3"))


def test_pymatgen_json_keeps_mixed_sites_wherever_it_stands():
    alloy = Structure(Lattice.cubic(3), [{"Fe": 0.5, "Ni": 0.5}, "Al"], [[0] * 3, [0.5] * 3])
    molecule = Molecule(["C", "O"], [[0, 0, 0], [0, 0, 1.1]])
    document = [{"energy": -1, "structure": alloy.as_dict()}, molecule.as_dict()]
    crystal, monoxide = read_all(json.dumps(document), "a.json")
    assert composition(crystal) == {"Fe": 0.5, "Ni": 0.5, "Al": 1}
    assert (find(crystal).number, find(monoxide).schoenflies) == (221, "Cinfv")


def test_json_cannot_have_a_module_imported(tmp_path, monkeypatch):
    (tmp_path / "trap.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    monkeypatch.syspath_prepend(tmp_path)
    entry = Structure(Lattice.cubic(3), ["Po"], [[0, 0, 0]]).as_dict()
    entry["sites"][0]["properties"] = entry["properties"] = {
        "x": {"@module": "trap", "@class": "X"}
    }
    assert len(read(json.dumps(entry), "a.json")) == 1
    assert not (tmp_path / "ran").exists()
