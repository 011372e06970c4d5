"""What must hold for every pair, tried on pairs that lie near the limits."""

import math

import numpy as np
import pytest
from ase.build import molecule, mx2
from compare_support import (
    brute_force,
    displacements,
    enlarged,
    mirrored,
    random_crystal,
    rewritten,
    shaken,
    strained,
)
from scipy.sparse.csgraph import connected_components

from symfind.analyses.unique import classes
from symfind.api.compare import compare
from symfind.api.unique import unique

OPPOSITE = {"subgroup": "supergroup", "supergroup": "subgroup"}


def variant(base, rng, distance, strain, most=2):
    """A supercell with noise of its own, perhaps of the other hand."""
    if base.pbc.any():
        stretches = np.exp(rng.uniform(-strain, strain, 3) * base.pbc)
        base = strained(enlarged(base, rng.integers(1, most + 1), rng), stretches)
    other = shaken(base, rng.uniform(*distance), rng)
    return rewritten(mirrored(other) if rng.random() < 0.3 else other, rng)


def base_of(kind, rng):
    if kind == "molecule":
        return molecule(rng.choice(["CH4", "C6H6", "CH3CH2OH", "CO2", "NH3"]))
    if kind == "layer":
        return mx2(
            kind=rng.choice(["2H", "1T"]), thickness=rng.uniform(2, 5), vacuum=rng.uniform(5, 9)
        )
    return random_crystal(rng.choice(["C", "C2", "CO", "CO2", "C4"]), rng)


def near_pair(seed):
    rng = np.random.default_rng(seed)
    base = random_crystal(rng.choice(["C", "C2", "CO"]), rng)
    return [variant(base, rng, (0.04, 0.12), 0.014) for _ in "ab"]


def test_the_same_is_what_a_brute_force_says():
    answers = []
    for a, b in map(near_pair, range(SEEDS := 20)):
        step = math.lcm(len(a), len(b))
        rms = brute_force(a, b, 0.1, 0.02, range(step, min(8, len(a) * len(b)) + 1, step))
        result = compare(a, b)
        assert result.same == (rms is not None)
        if result.same:
            assert result.rms_displacement == pytest.approx(rms, abs=2e-5)
        answers.append(result.same)
    assert SEEDS / 4 < sum(answers) < 3 * SEEDS / 4


@pytest.mark.parametrize("seed", range(4))
def test_a_distortion_is_the_one_that_a_brute_force_finds(seed):
    rng = np.random.default_rng(seed)
    a = random_crystal("CO2", rng, apart=1.8)
    b = rewritten(strained(shaken(a, rng.uniform(0.5, 1.3), rng), [1.05, 0.97, 1]), rng)
    result, rms = compare(a, b), brute_force(a, b, 1.0, 0.1, [3, 6])
    assert (result.relation == "different") == (rms is None)
    if rms is not None:
        assert result.rms_displacement == pytest.approx(rms, abs=2e-5)


@pytest.mark.parametrize("kind", ["crystal", "layer", "molecule"])
@pytest.mark.parametrize("scale", [False, True])
def test_compare_is_symmetric_and_ignores_how_a_file_was_written(kind, scale):
    relations = set()
    for seed in range(12):
        rng = np.random.default_rng(seed)
        base = base_of(kind, rng)
        a = variant(base, rng, *[((0, 0), 0), ((0.03, 0.08), 0.012)][seed % 2], most=3)
        b = variant(base, rng, (0.02, 0.16), 0.016, most=3)
        there = compare(a, b, scale=scale)
        back = compare(rewritten(b, rng), rewritten(a, rng), scale=scale)
        assert (there.same, OPPOSITE.get(there.relation, there.relation)) == (
            back.same,
            back.relation,
        )
        for name in "max_displacement", "rms_displacement", "strain", "mirrored", "cell_index":
            assert getattr(there, name) == pytest.approx(getattr(back, name), abs=1e-4)
        if not scale:
            lengths = np.linalg.norm(displacements(a, b, there), axis=1)
            assert lengths.max() <= there.max_displacement * 1.02 + 1e-9
        relations.add(there.same)
    assert relations == {True, False}


@pytest.mark.parametrize("kind", ["crystal", "layer", "molecule"])
@pytest.mark.parametrize("options", [{}, {"scale": True, "anonymous": True}])
def test_unique_gives_the_components_of_the_same_in_any_order(kind, options):
    rng = np.random.default_rng(5)
    bases = [base_of(kind, rng) for _ in range(2)]
    frames = [
        variant(bases[i % 2], rng, (0.02, 0.17 if kind == "molecule" else 0.13), 0.02)
        for i in range(16)
    ]
    links = [
        [unique([a, b], **options) == [[0, 1]] for b in frames[:i]] for i, a in enumerate(frames)
    ]
    table = np.array([row + [False] * (len(frames) - len(row)) for row in links])
    for i, j in rng.integers(len(frames), size=(8, 2)):  # two are screened too, and compare is not
        assert (
            i == j or table[max(i, j), min(i, j)] == compare(frames[i], frames[j], **options).same
        )
    count, labels = connected_components(table, directed=False)
    expected = sorted(np.flatnonzero(labels == label).tolist() for label in range(count))
    assert count > 1 and table.sum() < sum(math.comb(len(group), 2) for group in expected)  # chains
    for _ in range(3):
        order = rng.permutation(len(frames))
        found = unique([rewritten(frames[i], rng) for i in order], **options)
        assert sorted(sorted(order[members].tolist()) for members in found) == expected


@pytest.mark.parametrize("kind", ["crystal", "layer", "molecule"])
def test_screening_keeps_pairs_that_are_right_at_the_limits(kind):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        base = base_of(kind, rng)
        a, b = (enlarged(base, n, rng) if base.pbc.any() else base for n in rng.integers(1, 4, 2))
        a, b = shaken(a, 0.0494, rng), shaken(b, 0.0494, rng)
        if base.pbc.any():
            b = strained(b, np.exp(rng.choice([-0.0199, 0.0199], 3) * base.pbc))
        assert unique([rewritten(a, rng), rewritten(b, rng)]) == [[0, 1]]


def test_copies_of_two_close_crystals_take_few_comparisons(monkeypatch):
    rng = np.random.default_rng(0)
    first = random_crystal("C4", rng)
    second = first.copy()
    second.positions[:2] += np.outer([1, -1], [0.19, 0, 0])
    frames = [rewritten(shaken(one, 0.01, rng), rng) for one in [first, second] * 60]
    calls, same = [], classes._same
    monkeypatch.setattr(classes, "_same", lambda *pair: calls.append(1) or same(*pair))
    assert unique(frames) == [list(range(0, 120, 2)), list(range(1, 120, 2))]
    assert len(calls) < 3 * len(frames)


@pytest.mark.parametrize("scale", [False, True])
def test_a_structure_that_only_one_copy_of_many_reaches_still_joins_them(scale):
    rng = np.random.default_rng(1)
    base = random_crystal("C4", rng)

    def along(step, size):
        other = strained(base, size)
        other.positions[:2] += np.outer([1, -1], [step, 0, 0])
        return rewritten(other, rng)

    # The smallest comes first and is the hub. The last is twice the limits from it, or just more.
    copies = [along(0, 1), *(along(0.01, 1.001) for _ in range(6)), along(0.098, 1.019)]
    for step, count in (0.196, 1), (0.205, 2):
        assert len(unique([*copies, along(step, 1.038)], scale=scale)) == count
