"""A frame's own values: from objects and files, and back into files."""

import io

import ase.io
import gemmi
import numpy as np
import pytest
from ase.build import bulk
from ase.calculators.singlepoint import SinglePointCalculator
from builders import find
from format_support import SALT_CIF, SALT_XYZ, read, read_all
from pymatgen.core import Structure

from symfind.analyses.refine import refine
from symfind.formats.info import scalar_in
from symfind.formats.objects import to_structure
from symfind.formats.writing import piece_of, streamed

NAMES = {"material_id": "mp-22862", "note": """it's a "b", c=1""", "step": 7, "done": True}
COMPUTED = (
    SALT_XYZ.replace(
        "R:3",
        r"""R:3:REF_forces:R:3 material_id=mp-22862 note="it's a \"b\", c=1" step = 7 done=T """
        'energy=-6.75 stress="1 0 0 0 1 0 0 0 1" kpts="4 4 4" dipole=[1,0,0]',
    )
    .replace("Na 0 0 0", "Na 0.001 0 0 0.125 0 0")
    .replace("2.82\n", "2.82 -0.125 0 0\n")
)


def typed(info):
    return {key: (type(value), value) for key, value in info.items()}


def test_objects_give_their_scalars_in_the_types_of_json():
    wanted = {"id": "mp-1", "step": 3, "gap": 0.5, "ok": True, "hash": str(2**70)}
    given = {"id": np.str_("mp-1"), "step": np.int32(3), "gap": np.array(0.5), "ok": np.True_}
    given |= {"hash": 2**70, "nan": np.nan, "stress": np.eye(3), "table": {"a": 1}, 7: "seven"}
    atoms = bulk("Cu")
    atoms.info = given
    atoms.calc = SinglePointCalculator(atoms, energy=-3.5, forces=np.zeros((1, 3)))
    assert typed(to_structure(atoms).info) == typed(wanted | {"energy": -3.5})
    assert "energy" not in atoms.info
    crystal = Structure(3 * np.eye(3), ["Po"], [[0, 0, 0]], properties=given)
    assert typed(to_structure(crystal).info) == typed(wanted)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("n", "-12", -12),
        ("e", "-1.5D-1", -0.15),
        ("cutoff", "1e-5", 1e-5),
        ("done", "F", False),
        ("element", "F", "F"),
        ("id", "007", "007"),
        ("id", "12e34", "12e34"),
        ("id", "1_000", "1_000"),
        ("id", "9" * 19, "9" * 19),
        ("formula", "NaN", "NaN"),
        ("energy", "NaN", None),
    ],
)
def test_text_is_a_number_only_where_nothing_is_lost(key, text, value):
    assert repr(scalar_in(key, text)) == repr(value)


def piece(structure, name, cell="conventional", idealize=True):
    return piece_of(refine(find(structure), cell, idealize), name)


def test_a_comment_line_gives_its_scalars():
    assert typed(read(COMPUTED).info) == typed(NAMES | {"energy": -6.75})
    step = read("1\n i = 5, time = 2.500, E = -17.25\nHe 0 0 0\n")
    assert typed(step.info) == typed({"i": 5, "time": 2.5, "E": -17.25})


def test_a_cif_gives_its_name_and_its_codes():
    more = "_cod_database_code 1000041\n_database_code_ICSD 052233\n_chemical_name_mineral Halite\n"
    more += "_cell_measurement_temperature 293(2)\n_chemical_name_common ?\n_journal_year 1965\n"
    assert read(SALT_CIF + more).info == {
        "block": "test",
        "cod_database_code": 1000041,
        "database_code_icsd": "052233",
        "chemical_name_mineral": "Halite",
        "cell_measurement_temperature": 293,
    }


@pytest.mark.parametrize("cell", ["conventional", "input"])
@pytest.mark.parametrize("name", ["extxyz", "vasp", "cif"])
def test_a_refined_frame_keeps_its_identifiers_and_none_of_its_results(name, cell):
    written = piece(read(COMPUTED), name, cell)
    info = {key: value for key, value in read(written.content).info.items() if key != "block"}
    assert typed(info) == typed(NAMES)
    for trace in (b"6.75", b"0.125", b"stress", b"dipole"):
        assert trace not in written.content
    assert "energy" in written.left_out[0]


def test_other_programs_read_the_identifiers():
    text = piece(read(COMPUTED), "extxyz", "input").content.decode()
    info = ase.io.read(io.StringIO(text), format="extxyz").info
    assert info.pop("kpts").tolist() == [4, 4, 4] and info == NAMES
    block = gemmi.cif.read_string(piece(read(COMPUTED), "cif").content.decode()).sole_block()
    assert gemmi.cif.as_string(block.find_loop("_symfind_info_value")[1]) == NAMES["note"]


def test_atoms_that_are_written_as_they_were_keep_their_results():
    written = piece(read(COMPUTED), "extxyz", "input", idealize=False)
    atoms = ase.io.read(io.StringIO(written.content.decode()), format="extxyz")
    assert (atoms.get_potential_energy(), atoms.arrays["REF_forces"][0, 0]) == (-6.75, 0.125)
    assert written.left_out == ()


@pytest.mark.parametrize("title", ["-2.90", " energy: -2.90 gnorm: 0.01", "i = 5, E = -2.90"])
def test_a_title_does_not_pass_on_an_energy(title):
    written = piece(read(f"1\n{title}\nHe 0 0 0\n"), "xyz")
    assert b"2.90" not in written.content and written.left_out


def test_blocks_of_one_name_differ_in_a_file_and_are_read_back_as_they_were():
    given = read(SALT_CIF + "_cod_database_code 1000041\n")
    text = b"".join(streamed(piece(given, "cif"), place) for place in range(2))
    assert [block.name for block in gemmi.cif.read_string(text.decode())] == ["test", "test_2"]
    assert [structure.info for structure in read_all(text)] == [given.info] * 2
