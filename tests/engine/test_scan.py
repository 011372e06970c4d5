from dataclasses import replace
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


def test_a_large_cell_says_that_its_ends_are_not_exact():
    crystal = repeated(silicon(), 6)
    positions = crystal.positions.copy()
    positions[0, 0] += 0.02 / crystal.lattice[0, 0]
    found = scan(replace(crystal, positions=positions), Options())
    assert [step.symmetry.number for step in found.ranges] == [35, 113, 215, 227]
    assert 0.0199 < found.ranges[-1].start < 0.0211
    assert "within 5%" in found.warnings[-1]
