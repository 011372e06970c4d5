from itertools import pairwise

import numpy as np
import pytest
from builders import (
    find,
    graphite,
    molecule_of,
    perovskite,
    repeated,
    rutile,
    shaken,
    silicon,
    structure_of,
)

from symfind.analyses.scan import neighbourhood, scan
from symfind.options import Options

RNG = np.random.default_rng(0)
SQUARE = molecule_of([[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]], ["C"] * 4)
SHAKEN = [shaken(s, 0.02, RNG) for s in (perovskite(4.05), rutile(), silicon(), SQUARE)]


@pytest.mark.parametrize("structure", [*SHAKEN, graphite(0.333)])
def test_each_range_is_what_a_search_finds_right_up_to_its_ends(structure):
    ranges = scan(structure, Options()).ranges
    assert len(ranges) > 2 and ranges[0].start == 1e-5
    assert all(low.end == high.start for low, high in pairwise(ranges))
    for step in ranges:
        for tolerance in (step.start, max(step.start, step.end - 3e-7)):
            assert find(structure, tolerance).group_name == step.symmetry.group_name


@pytest.mark.parametrize(
    ("structure", "end", "words"),
    [
        (perovskite(c=4.03), 0.03, "4.000 Å along"),
        (perovskite(titanium=0.505), 0.02, "atom 2 (Ti) is 0.02 Å off"),
        (
            structure_of([[4, 0, 0], [0, 5, 0], [0.02, 0, 6]], [[0, 0, 0]], ["Po"]),
            0.0327,
            "angle β",
        ),
    ],
)
def test_a_step_names_what_holds_it_back(structure, end, words):
    step = scan(structure, Options(), 0.1).ranges[-2]
    assert np.isclose(step.end, end, rtol=0.01)
    assert words in step.held_back_by


def test_a_scan_stops_short_of_where_atoms_would_merge():
    pair = structure_of(5 * np.eye(3), [[0, 0, 0], [0.08, 0, 0]], ["H", "H"])
    assert np.isclose(scan(pair, Options()).ranges[-1].end, 0.2)


def test_the_widest_range_is_counted_from_the_rounding_noise():
    found = scan(graphite(0.333), Options(), 0.05)
    assert found.ranges[found.widest].symmetry.number == 194


def test_the_neighbourhood_points_to_the_widest_higher_group():
    nearby = neighbourhood(find(graphite(0.333), 0.001))
    assert nearby.end < nearby.higher.start and nearby.higher.symmetry.number == 194


def test_the_ends_are_exact_in_a_supercell_with_one_displaced_atom():
    crystal = repeated(silicon(), 3)
    crystal.positions[0, 0] += 0.02 / crystal.lattice[0, 0]
    found = scan(crystal, Options())
    assert [step.number for step in found.ranges] == [35, 113, 215, 227]
    assert found.ranges[-1].start == pytest.approx(0.02, abs=2e-7) and not found.warnings


def test_the_result_of_a_range_has_a_tolerance_that_gives_its_group():
    for step in scan(SHAKEN[0], Options()).ranges:
        assert find(SHAKEN[0], step.symmetry.tolerance).group_name == step.group_name
