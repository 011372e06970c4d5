"""The six promises of the tolerance, on every kind of structure, where the call is closest."""

from dataclasses import replace

import numpy as np
import pytest
from builders import (
    crystal_in,
    find,
    magnetic_crystal,
    molecule_in,
    on_basis,
    point_group_matrices,
    rewritten,
    shaken,
    slab_in,
    strained,
    structure_of,
)
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from invariants import check_invariants

from symfind.analyses.refine import refine
from symfind.errors import StructureError
from symfind.groups.magnetic import magnetic_groups
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS
from symfind.groups.wyckoff import wyckoff_table

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.filter_too_much],
)
seeds = st.integers(0, 2**32)
KINDS = {"crystal": {}, "layer": {"layer": True}, "magnetic": {"magnetic": True}, "molecule": {}}
each_kind = pytest.mark.parametrize("kind", KINDS)


def borderline(kind, rng):
    """Symmetric, then shaken so that its misfits lie around 0.01 Å."""
    if kind == "molecule":
        name = rng.choice(["C2v", "D3h", "D4d", "C5h", "Td", "Oh", "S4", "D6h"])
        return shaken(
            molecule_in(point_group_matrices(name), rng, 1), rng.uniform(0.003, 0.009), rng
        )
    if kind == "magnetic":
        structure = magnetic_crystal(magnetic_groups()[rng.integers(1300)], rng)
    else:
        table = LAYER_GROUPS if kind == "layer" else SPACE_GROUPS
        setting = table.defaults[rng.integers(len(table.defaults))]
        positions = wyckoff_table(setting).positions
        special = [positions[k] for k in rng.permutation(len(positions))[:2]]
        if kind == "layer":
            structure = slab_in(setting, rng, special)
        else:
            structure = crystal_in(
                setting.operations, rng, special, general=int(setting.number < 75)
            )
    if len(structure) < 50 and rng.random() < 0.5:
        structure = on_basis(structure, [[1, 1, 0], [-1, rng.integers(1, 3), 0], [0, 0, 1]])
    return shaken(strained(structure, rng.choice([0, 0.002]), rng), rng.uniform(0.003, 0.008), rng)


def size(result):
    return len(result.group.rotations) * len(result.pure_translations)


@seeded
@given(seeds, st.sampled_from([1e-8, 0.01, 0.1, 0.3, 0.6]))
def test_every_valid_structure_gets_an_answer(seed, tolerance):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 12)
    lattice = np.diag(rng.choice([3.0, 3.1, 6.0], 3)) + rng.choice([0, 0, 0, 0.1, 1.5], (3, 3))
    positions = rng.integers(0, 4, (count, 3)) / 4 + rng.normal(
        0, rng.choice([0, 0.02]), (count, 3)
    )
    try:
        result = find(
            structure_of(lattice, positions, rng.choice(["A", "B"], count).tolist()), tolerance
        )
    except StructureError as error:
        assert "apart" in str(error)
        return
    assert 1 <= result.number <= 230 and result.max_displacement <= tolerance + 1e-9
    assert result.prototype.split("_")[2] == str(result.number)
    if tolerance < 0.2:
        check_invariants(result)


@each_kind
@seeded
@given(seeds)
def test_rewriting_never_changes_the_group(kind, seed):
    rng = np.random.default_rng(seed)
    structure = borderline(kind, rng)
    first, second = (find(s, **KINDS[kind]) for s in (structure, rewritten(structure, rng)))
    assert (first.group_name, size(first)) == (second.group_name, size(second))
    assert first.prototype == second.prototype


@each_kind
@seeded
@given(seeds)
def test_rounding_to_six_decimals_never_changes_the_group(kind, seed):
    rng = np.random.default_rng(seed)
    structure = rewritten(borderline(kind, rng), rng)
    lattice, cartesian = structure.lattice.round(6), structure.positions @ structure.lattice
    rounded = replace(
        structure, lattice=lattice, positions=cartesian.round(6) @ np.linalg.inv(lattice)
    )
    first, second = (find(s, **KINDS[kind]) for s in (structure, rounded))
    # Rounding moves each misfit a little, and so may take one across the tolerance.
    assume(min(abs(r.misfit - 0.01) for r in (first, second)) > 2e-5)
    assert (first.group_name, size(first)) == (second.group_name, size(second))


@each_kind
@seeded
@given(seeds)
def test_a_looser_tolerance_never_gives_less(kind, seed):
    rng = np.random.default_rng(seed)
    structure = borderline(kind, rng)
    sizes = [size(find(structure, t, **KINDS[kind])) for t in np.sort(rng.uniform(0.004, 0.02, 4))]
    assert sizes == sorted(sizes)


@each_kind
@seeded
@given(seeds)
def test_refinement_is_near_and_has_exactly_the_group(kind, seed):
    structure = borderline(kind, np.random.default_rng(seed))
    result = find(structure, **KINDS[kind])
    refined = refine(result, "input").structure
    moves = np.linalg.norm((refined.positions - structure.positions) @ structure.lattice, axis=1)
    assert moves.max() == pytest.approx(result.max_displacement, abs=1e-10)
    assert moves.max() <= 0.01 + 1e-10
    exact = find(refined, 1e-9, moment_tolerance=1e-9, **KINDS[kind])
    assert (exact.group_name, size(exact)) == (result.group_name, size(result))
    if kind != "molecule":
        check_invariants(result)


@each_kind
@seeded
@given(seeds, st.sampled_from(["conventional", "primitive"]), st.booleans())
def test_standardizing_twice_changes_nothing(kind, seed, cell, canonical):
    rng = np.random.default_rng(seed)
    options = KINDS[kind] | {"canonical": canonical}
    first = find(rewritten(borderline(kind, rng), rng), rng.choice([0.01, 0.03]), **options)
    once = refine(first, cell).structure
    twice = refine(find(once, 1e-7, moment_tolerance=1e-9, **options), cell).structure
    assert np.allclose(once.lattice, twice.lattice, rtol=0, atol=1e-9)
    assert np.allclose(once.positions, twice.positions, rtol=0, atol=1e-9)
    assert np.array_equal(once.types, twice.types)
    assert once.moments is None or np.allclose(once.moments, twice.moments)


@each_kind
@seeded
@given(seeds)
def test_noise_below_half_the_tolerance_hides_nothing(kind, seed):
    rng = np.random.default_rng(seed)
    exact = refine(find(borderline(kind, rng), 0.03, **KINDS[kind]), "input").structure
    noisy = shaken(exact, 0.0047, rng)
    assert size(find(noisy, **KINDS[kind])) >= size(find(exact, 1e-6, **KINDS[kind]))


@each_kind
@seeded
@given(seeds)
def test_a_close_call_is_named(kind, seed):
    structure = borderline(kind, np.random.default_rng(seed))
    result, above = (find(structure, tolerance, **KINDS[kind]) for tolerance in (0.01, 0.02))
    if (above.number, size(above)) == (result.number, size(result)):
        assert result.nearby is None
    else:
        assert (result.nearby.group_name, result.nearby.number) == (above.group_name, above.number)
        assert 0.01 < result.nearby.start == pytest.approx(above.misfit, abs=1e-7)


@each_kind
@seeded
@given(seeds)
def test_a_group_holds_from_its_misfit_and_not_below(kind, seed):
    structure = borderline(kind, np.random.default_rng(seed))
    result = find(structure, **KINDS[kind])
    assume(result.misfit > 1e-5)
    at, below = (find(structure, result.misfit * k, **KINDS[kind]) for k in (1, 0.999))
    assert (at.group_name, size(at)) == (result.group_name, size(result))
    assert (below.number, size(below)) != (result.number, size(result))
