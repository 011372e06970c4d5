import numpy as np
import pytest
from ase.build import bulk
from builders import crystal_in, find, graphite, perovskite, rewritten, rock_salt, rutile, silicon

from symfind.formats.objects import to_structure
from symfind.groups.settings import SPACE_GROUPS
from symfind.groups.wyckoff import wyckoff_table


@pytest.mark.parametrize("setting", SPACE_GROUPS.defaults, ids=lambda setting: setting.number)
def test_a_crystal_has_one_canonical_description_however_it_came(setting):
    rng = np.random.default_rng(setting.number)
    positions = wyckoff_table(setting).positions
    special = [positions[k] for k in rng.permutation(len(positions))[:2]]
    crystal = crystal_in(setting.operations, rng, special, general=2)
    first, second = (find(rewritten(crystal, rng), canonical=True) for _ in range(2))
    for one, other in [
        (first.conventional_cell, second.conventional_cell),
        (first.primitive_cell, second.primitive_cell),
    ]:
        assert one.species == other.species
        assert np.allclose(one.lattice, other.lattice, atol=1e-7)
        assert np.allclose(one.positions, other.positions, atol=1e-7)
    letters = [sorted((site.species, site.letter) for site in f.sites) for f in (first, second)]
    assert letters[0] == letters[1]
    assert first.prototype == find(crystal).prototype


@pytest.mark.parametrize(
    ("crystal", "label"),
    [
        (rutile(), "A2B_tP6_136_f_a"),
        (silicon(), "A_cF8_227_a"),
        (rock_salt(), "AB_cF8_225_a_b"),
        (perovskite(), "AB3C_cP5_221_a_c_b"),
        (graphite(), "A_hP4_194_bc"),
        (to_structure(bulk("Bi")), "A_hR2_166_c"),
    ],
)
def test_the_prototype_is_the_aflow_label(crystal, label):
    assert find(rewritten(crystal, np.random.default_rng(0))).prototype == label


def test_by_default_a_standard_cell_keeps_its_letters():
    moved = silicon()
    moved.positions[:] += 0.5
    assert [find(moved, canonical=flag).wyckoffs[0] for flag in (False, True)] == ["b", "a"]
