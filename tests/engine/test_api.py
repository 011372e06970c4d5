import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
import spglib
from ase.build import bulk
from builders import as_tuple, on_basis, rock_salt, rutile
from pymatgen.io.ase import AseAtomsAdaptor

import symfind
from symfind.results.fields import FIELDS

ATOMS = bulk("ZnO", "wurtzite", a=3.25, c=5.2)
CUBE = 3 * np.eye(3)


@pytest.mark.parametrize(
    "structure",
    [
        ATOMS,
        AseAtomsAdaptor.get_structure(ATOMS),
        (ATOMS.cell[:], ATOMS.get_scaled_positions(), ATOMS.numbers),
        (ATOMS.cell.tolist(), ATOMS.get_scaled_positions().tolist(), list(ATOMS.symbols)),
    ],
)
def test_each_kind_of_structure_gives_the_same_answer(structure):
    found = symfind.find_symmetry(structure)
    assert (found.number, found.symbol, found.formula) == (186, "P6_3mc", "ZnO")
    assert (found.polar, found.chiral, found.centrosymmetric) == (True, False, False)
    assert (found.wyckoffs, found.prototype) == (("b",) * 4, "AB_hP4_186_b_b")


def test_a_result_cannot_be_changed_and_owns_its_input():
    atoms = ATOMS.copy()
    found = symfind.find_symmetry(atoms)
    atoms.positions += 0.3
    assert found.record() == symfind.find_symmetry(ATOMS).record()
    with pytest.raises(AttributeError):
        found.number = 1
    with pytest.raises(ValueError, match="read-only"):
        found.conventional_cell.positions[0] = 0
    with pytest.raises(FrozenInstanceError):
        found.sites[0].letter = "z"


def test_fields_are_attributes_and_the_costly_ones_wait():
    found = symfind.find_symmetry(ATOMS)
    assert not {"prototype", "conventional_cell", "operations"} & set(vars(found))
    assert all(hasattr(found, name) for name in FIELDS)
    assert pickle.loads(pickle.dumps(found)).record() == found.record()


@pytest.mark.parametrize("crystal", [rock_salt(), on_basis(rutile(), np.diag([1, 2, 1]))])
def test_the_fields_that_share_a_name_with_spglibs_share_its_meaning(crystal):
    found, theirs = symfind.find_symmetry(crystal), spglib.get_symmetry_dataset(as_tuple(crystal))
    assert found.orbits == tuple(theirs.crystallographic_orbits)
    assert found.equivalent_atoms == tuple(theirs.equivalent_atoms)
    assert len(found.operations) * len(found.pure_translations) == len(theirs.rotations)
    pairs = set(zip(found.mapping_to_primitive, theirs.mapping_to_primitive, strict=True))
    assert len(pairs) == len(found.primitive_cell.positions)


@pytest.mark.parametrize(
    ("options", "hall_number"),
    [({}, 525), ({"origin": 2}, 526), ({"hall_number": 526}, 526), ({"setting": "Fd-3m:2"}, 526)],
)
def test_a_setting_can_be_asked_for(options, hall_number):
    assert symfind.find_symmetry(bulk("Si"), **options).hall_number == hall_number


@pytest.mark.parametrize(
    ("structure", "options", "error", "words"),
    [
        (3.5, {}, symfind.StructureError, "no structure"),
        ("absent.vasp", {}, symfind.ReadError, "^absent.vasp: "),
        ((CUBE, [[0, 0]], [1]), {}, symfind.StructureError, "shape"),
        ((CUBE, [[0, 0, 0]], [1, 2]), {}, symfind.StructureError, "do not match"),
        ((CUBE, np.empty((0, 3)), []), {}, symfind.StructureError, "no atoms"),
        ((CUBE, [[np.nan, 0, 0]], [1]), {}, symfind.StructureError, "NaN"),
        ((CUBE * [1, 1, 0], [[0, 0, 0]], [1]), {}, symfind.StructureError, "flat"),
        (ATOMS, {"tolerance": 0}, symfind.OptionError, "positive"),
        (ATOMS, {"hall_number": 1}, symfind.SettingError, "found is P6_3mc"),
        (ATOMS, {"setting": "P63cmm"}, symfind.SymbolError, "did you mean"),
        (ATOMS, {"magnetic": True}, symfind.StructureError, "no magnetic moments"),
    ],
)
def test_a_failure_is_a_symfind_error_with_its_cause(structure, options, error, words):
    with pytest.raises(error, match=words):
        symfind.find_symmetry(structure, **options)
