"""Noisy supercells, searches that stop early, and results that carry what they know."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from builders import (
    find,
    graphite,
    molecule_in,
    perovskite,
    point_group_matrices,
    rattled,
    repeated,
    rewritten,
    rock_salt,
    rutile,
    shaken,
    silicon,
)

from symfind import subjects
from symfind.analyses.refine import refine
from symfind.analyses.scan import scan
from symfind.options import Options
from symfind.search import tolerance


@pytest.mark.parametrize(
    ("crystal", "number"),
    [(repeated(silicon(), 3), 227), (repeated(rutile(), [3, 3, 5]), 136)],
)
@pytest.mark.parametrize("sigma", [0.0018, 0.0022])
def test_a_noisy_supercell_names_its_ideal_crystal_from_any_file(crystal, number, sigma):
    rng = np.random.default_rng(1)
    noisy = rattled(crystal, sigma, rng, at_most=0.009)
    first, second = find(noisy), find(rewritten(noisy, rng))
    assert first.nearby.number == second.nearby.number == number
    assert (first.number, first.warnings) == (second.number, ())
    assert first.misfit == pytest.approx(second.misfit, abs=1e-9)


def test_a_large_cell_whose_noise_passes_needs_no_exact_misfit(monkeypatch):
    noisy = rattled(repeated(rock_salt(), 5), 0.0012, np.random.default_rng(0))
    settled = find(noisy)
    assert (settled.number, settled.misfit_exact) == (225, True)
    monkeypatch.setattr(subjects.Subject.search, "__defaults__", (0,))
    bounded = find(noisy)
    assert (bounded.number, bounded.misfit_exact, bounded.warnings) == (225, False, ())
    assert settled.misfit < bounded.misfit <= 0.01


def in_a_close_call(kind):
    rng = np.random.default_rng(0)
    if kind == "molecule":
        return shaken(molecule_in(point_group_matrices("Ih"), rng, 1), 0.0055, rng), {}
    if kind == "layer":
        sheet = repeated(
            replace(graphite(), lattice=graphite().lattice * [[1], [1], [3]]), [4, 4, 1]
        )
        return shaken(sheet, 0.0055, rng), {"layer": True}
    crystal = shaken(repeated(rock_salt(), 2), 0.0055, rng)
    if kind == "magnetic":
        return replace(crystal, moments=crystal.types * 2.0), {"magnetic": True}
    return crystal, {}


KINDS = pytest.mark.parametrize("kind", ["crystal", "layer", "magnetic", "molecule"])


@KINDS
def test_a_search_that_stops_early_says_so_and_gives_a_true_group(kind, monkeypatch):
    structure, options = in_a_close_call(kind)
    assert not find(structure, **options).warnings
    monkeypatch.setattr(tolerance.Tolerance, "steps_for", lambda self, atoms: 3 * atoms)
    result = find(structure, **options)
    assert "not all groups were tried" in result.warnings[-1]
    assert result.warnings == pickle.loads(pickle.dumps(result)).warnings
    assert result.max_displacement <= 0.01
    assert "not all groups were tried" in scan(structure, Options(**options), 0.02).warnings[0]
    assert "in choosing the tolerance" in find(structure, "auto", **options).warnings[-1]


@KINDS
def test_a_result_never_searches_not_even_when_unpickled(kind, monkeypatch):
    structure, options = in_a_close_call(kind)
    result = find(structure, **options)
    pickled = pickle.dumps(result)
    monkeypatch.setattr(subjects.Subject, "search", None)
    monkeypatch.setattr("symfind.search.candidates.match_operations", None)
    monkeypatch.setattr("symfind.molecules.search.MoleculeMatcher", None)
    copy = pickle.loads(pickled)
    assert copy.nearby is not None
    assert copy.record() == result.record() == pickle.loads(pickle.dumps(result)).record()


def test_a_group_whose_ideal_cell_has_more_is_no_answer():
    """P-43m has a smaller misfit than Pm-3m here, but no free coordinate."""
    crystal = shaken(perovskite(), 0.007, np.random.default_rng(0))
    ranges = scan(crystal, Options(), 0.05).ranges
    assert ranges[-1].number == 221 and not {195, 200, 207, 215} & {step.number for step in ranges}
    for step in ranges:
        assert find(refine(step.symmetry).structure, 1e-8).number == step.number


def test_no_close_call_is_sought_where_atoms_would_merge():
    positions = np.vstack([perovskite().positions, [0.5, 0.5, 0.5 + 0.015 / 4]])
    split = replace(perovskite(), positions=positions, types=np.array([0, 1, 2, 2, 2, 1]))
    assert find(split).tolerance == 0.01 and find(split).max_displacement <= 0.01
