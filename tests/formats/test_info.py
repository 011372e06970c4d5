"""A frame's own values: from objects and files, and back into files."""

import numpy as np
import pytest
from ase.build import bulk
from ase.calculators.singlepoint import SinglePointCalculator
from pymatgen.core import Structure

from symfind.formats.info import scalar_in
from symfind.formats.objects import to_structure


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
