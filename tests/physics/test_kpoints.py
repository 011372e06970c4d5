import numpy as np
import pytest
import spglib
from builders import as_tuple, crystal_in, find, rock_salt

from symfind import LimitError
from symfind.analyses.kpoints import irreducible_kpoints
from symfind.formats.objects import to_structure
from symfind.groups.settings import SPACE_GROUPS


@pytest.mark.parametrize("number", [1, 5, 14, 36, 82, 136, 146, 186, 194, 198, 216])
@pytest.mark.parametrize("time_reversal", [True, False])
@pytest.mark.parametrize("shifted", [False, True])
def test_the_orbits_are_spglibs(number, time_reversal, shifted):
    crystal = crystal_in(SPACE_GROUPS.of_number(number)[0].operations, np.random.default_rng(0))
    primitive = spglib.find_primitive(as_tuple(crystal))
    found = find(to_structure(primitive))
    shift = (0, 0, 0) if not shifted else (0, 0, 1) if 168 <= number <= 194 else (1, 1, 1)
    ours = irreducible_kpoints(found, (5, 5, 5), shift, time_reversal)
    mapping, grid = spglib.get_ir_reciprocal_mesh((5, 5, 5), primitive, shift, time_reversal)
    firsts, weights = np.unique(mapping, return_counts=True)
    assert ours.weights.tolist() == weights.tolist()
    assert bool(ours.warnings) == (shifted and number == 216)  # a shift breaks the fcc lattice
    gaps = ours.points - (grid[firsts] + np.array(shift) / 2) / 5
    assert np.allclose(gaps, np.rint(gaps))


def test_a_mesh_that_breaks_the_symmetry_uses_the_rotations_that_keep_it():
    mesh = irreducible_kpoints(find(rock_salt()), (4, 4, 3))
    assert (mesh.rotations, len(mesh.points), mesh.weights.sum()) == (16, 12, 48)
    assert "only 16 of 48" in mesh.warnings[0]


def test_a_mesh_past_the_limit_is_refused():
    with pytest.raises(LimitError):
        irreducible_kpoints(find(rock_salt()), (1000, 1000, 1000))
