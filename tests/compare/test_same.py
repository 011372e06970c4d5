"""Known pairs: near misses, options, kinds of structure, and limits."""

import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, molecule, mx2
from ase.spacegroup import crystal
from compare_support import displacements, enlarged, mirrored, rewritten, shaken, strained
from pymatgen.core import Structure

from symfind import LimitError, OptionError, StructureError
from symfind.analyses.compare import crystals, hosts
from symfind.api.compare import compare
from symfind.api.unique import unique

SALT = bulk("NaCl", "rocksalt", a=5.64, cubic=True)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def moved(atoms, *steps):
    other = atoms.copy()
    other.positions[: len(steps)] += np.outer(steps, [0.6, 0, 0.8])
    return other


@pytest.mark.parametrize(
    ("other", "options", "reason"),
    [
        (moved(SALT, 0.1, -0.1), {}, None),
        (moved(SALT, 0.101, -0.101), {}, "0.101 Å apart"),
        (moved(SALT, 0.15, -0.15), {"within": 0.2}, None),
        (strained(SALT, [1, 1, 1.0201]), {}, None),
        (strained(SALT, [1, 1, 1.0203]), {}, "the strain is 0.0201"),
        (strained(SALT, 1.3), {}, "volume per atom is 120% larger"),
        (strained(SALT, 1.3), {"scale": True}, None),
        (SALT[1:], {}, "species"),
        (bulk("MgO", "rocksalt", a=4.2), {"scale": True}, "species"),
        (bulk("MgO", "rocksalt", a=4.2), {"scale": True, "anonymous": True}, None),
        (bulk("NaCl", "zincblende", a=5.64), {}, "no common cell"),
        (molecule("NaCl"), {}, "a crystal and the other a molecule"),
    ],
)
def test_the_limits_decide_and_the_reason_is_given(other, options, reason, rng):
    result = compare(SALT, rewritten(other, rng), **options)
    assert result.same == (reason is None)
    assert result.reason is None if result.same else reason in result.reason


def test_the_origin_leaves_the_mean_if_that_makes_them_the_same():
    result = compare(SALT, other := moved(SALT, 0.19))
    assert (
        result.same
        and result.max_displacement == pytest.approx(0.1)
        and result.max_displacement <= 0.1
    )
    assert np.linalg.norm(displacements(SALT, other, result), axis=1).max() == pytest.approx(0.1)
    assert not compare(SALT, moved(SALT, 0.21)).same


def test_noisy_supercells_meet_in_a_cell_larger_than_either(rng):
    a, b = (shaken(bulk("Si") * shape, 0.045, rng) for shape in ((3, 1, 1), (1, 1, 5)))
    result = compare(a, b)
    assert result.same and result.a.number == result.b.number == 1
    assert len(result.pairing.first.atoms) == 30


def test_a_relaxed_copy_keeps_its_own_axes_and_order(rng):
    result = compare(SALT, strained(SALT, [1.01, 1, 1]))
    assert result.transformation_matrix.tolist() == np.eye(3).tolist()
    assert result.mapping == tuple(range(8))


def test_the_other_hand_is_the_same_and_is_named(rng):
    cell = [4.456, 4.456, 5.921, 90, 90, 120]
    tellurium = crystal("Te", [(0.2636, 0, 1 / 3)], spacegroup=152, cellpar=cell)
    corners = [(0, 0, 0), (1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
    for one in tellurium, Atoms("CHFClBr", corners):
        results = [compare(one, rewritten(other, rng)) for other in (one, mirrored(one))]
        assert [(r.relation, r.mirrored) for r in results] == [("same", False), ("same", True)]


def test_a_layer_is_the_same_whatever_its_vacuum_and_place_in_the_cell(rng):
    thin, tall = mx2(vacuum=5), mx2(vacuum=12)
    thin.pbc = tall.pbc = True
    tall.positions[:, 2] += 13.5  # across the cell's edge
    tall.wrap()
    assert not compare(thin, tall).same
    assert compare(thin, tall, layer=True).relation == "same"
    assert not compare(thin, mx2(kind="1T", vacuum=5), layer=True).same
    assert compare(mx2(vacuum=5), strained(mx2(vacuum=5), 1.2), scale=True).same


def test_occupancies_must_agree():
    def alloy(first, second):
        return Structure(2.9 * np.eye(3), [first, second], [[0, 0, 0], [0.5, 0.5, 0.5]])

    one = alloy({"Fe": 1 / 3, "Ni": 2 / 3}, "Fe")
    assert compare(one, alloy("Fe", {"Fe": 0.3333, "Ni": 0.6667})).same
    assert not compare(one, alloy({"Fe": 0.4, "Ni": 0.6}, "Fe")).same
    assert compare(one, alloy({"Co": 1 / 3, "Al": 2 / 3}, "Co"), anonymous=True).same
    # Not a mere exchange: the pure site would have to be Co.
    assert not compare(one, alloy({"Co": 1 / 3, "Al": 2 / 3}, "Al"), anonymous=True).same


def test_an_exchange_of_elements_is_reported():
    fluorite, oxide = bulk("CaF2", "fluorite", a=5.46), bulk("OLi2", "fluorite", a=4.62)
    assert compare(fluorite, oxide, scale=True, anonymous=True).exchanged == {"O": "Ca", "Li": "F"}


def test_moments_must_match_up_to_a_rotation_with_the_lattice_and_a_reversal(rng):
    def iron(*moments):
        atoms = Atoms("Fe2", [[0] * 3, [1.4] * 3], cell=[2.8] * 3, pbc=True, magmoms=moments)
        return rewritten(enlarged(atoms, 2, rng), rng)

    z, x, diagonal = np.array([0, 0, 2.0]), np.array([2.0, 0, 0]), np.full(3, 2 / 3**0.5)
    vectors = [iron(z, z), iron(-x, -x), iron(diagonal, diagonal), iron(z, -z), iron(x, -x)]
    numbers = [iron(2, 2), iron(-2, -2), iron(2, -2), iron(2, 2.1)]
    assert unique(vectors + numbers, magnetic=True) == [[0, 1], [2], [3, 4], [5, 6], [7], [8]]
    with pytest.warns(UserWarning, match="moments were not used"):
        assert len(unique(vectors + numbers)) == 1
    assert "not the moments" in compare(*numbers[1:3], magnetic=True).reason
    assert compare(numbers[0], numbers[3], magnetic=True, moment_tolerance=0.15).same
    with pytest.raises(StructureError, match="one form"):
        compare(vectors[0], numbers[0], magnetic=True)


def test_a_molecule_is_turned_off_its_least_squares_fit_if_that_makes_it_the_same(rng):
    benzene = molecule("C6H6")
    other = moved(benzene, 0.16)
    result = compare(benzene, other := rewritten(other, rng))
    assert (
        result.same and np.linalg.norm(displacements(benzene, other, result), axis=1).max() <= 0.1
    )
    assert not compare(molecule("CH3CH2OH"), molecule("CH3OCH3")).same


def test_crowded_atoms_are_paired_one_to_one_and_a_no_carries_a_warning(rng):
    def pairs(*places):
        return Atoms("H3O", [*((x, 0, 0) for x in places), (2, 2, 2)], cell=[4, 5, 6], pbc=True)

    assert compare(pairs(0, 0.15, 1), rewritten(pairs(0.1, 0.22, 1), rng)).same
    result = compare(pairs(0, 0.06, 1), pairs(0, 0.97, 1.03))  # each atom has a near like one
    assert not result.same and "may have been missed" in result.warnings[0]


def test_a_pair_past_the_limit_is_refused_and_never_called_different(monkeypatch, rng):
    a, b = (rewritten(shaken(SALT * 2, 0.04, rng), rng) for _ in "ab")
    assert compare(a, b).same
    monkeypatch.setattr(crystals, "STEPS_TO_DECIDE", 50)
    with pytest.raises(LimitError, match="too large to decide"):
        compare(a, b)
    with pytest.raises(LimitError, match="structures 0 and 1"):
        unique([a, b])


@pytest.mark.parametrize("options", [{"within": 0}, {"within": 2}, {"strain": "much"}])
def test_limits_are_checked(options):
    with pytest.raises(OptionError, match=next(iter(options))):
        compare(SALT, SALT, **options)


def test_unique_takes_any_iterable_or_a_file_and_no_single_structure(tmp_path):
    import ase.io

    frames = [SALT, bulk("Cu"), SALT * 2]
    ase.io.write(tmp_path / "all.extxyz", frames)
    assert unique(iter(frames)) == unique(tmp_path / "all.extxyz") == [[0, 2], [1]]
    assert unique([]) == []
    with pytest.raises(OptionError, match="no list"):
        unique(SALT)
    with pytest.raises(StructureError, match="structure 1"):
        unique([SALT, SALT + SALT])


def test_a_large_noisy_cell_needs_few_steps_against_a_small_one(monkeypatch, rng):
    monkeypatch.setattr(hosts, "STEPS_TO_DECIDE", 200_000)  # all its translations take 500,000
    assert compare(rewritten(shaken(SALT * 5, 0.04, rng), rng), SALT).same
