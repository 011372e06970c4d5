"""BNS symbols, magnetic point groups and altermagnets."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from builders import (
    find,
    hexagonal_lattice,
    on_basis,
    rewritten,
    rutile,
    shaken,
    structure_of,
)

from symfind import SymbolError
from symfind.groups.magnetic import find_magnetic_group, magnetic_groups, names_magnetic_group
from symfind.groups.point_groups import count_types


def test_the_122_point_groups_are_named_one_to_one_with_their_operations():
    kinds = defaultdict(set)
    for group in magnetic_groups():
        cosets = group.operations.representatives
        halves = (cosets.rotations[cosets.time_reversals == sign] for sign in (1, -1))
        kinds[group.magnetic_point_group].add(tuple(map(count_types, halves)))
    assert len(kinds) == len(set.union(*kinds.values())) == 122
    assert {len(found) for found in kinds.values()} == {1}


@pytest.mark.parametrize(
    ("number", "symbol", "point_group"),
    [
        ("1.1", "P1", "1"),
        ("1.3", "P_S1", "11'"),
        ("4.9", "P2_1'", "2'"),
        ("62.442", "Pnma1'", "mmm1'"),
        ("62.448", "Pn'ma'", "m'm'm"),
        ("62.452", "P_cnma", "mmm1'"),
        ("64.469", "Cmca", "mmm"),
        ("136.499", "P4_2'/mnm'", "4'/mm'm"),
        ("150.27", "P32'1", "32'"),
        ("167.106", "R-3'c'", "-3'm'"),
    ],
)
def test_names(number, symbol, point_group):
    group = find_magnetic_group(number)
    assert (group.bns_symbol, group.magnetic_point_group) == (symbol, point_group)


def test_a_symbol_finds_its_group_and_only_a_plain_one_may_be_a_space_group():
    for group in magnetic_groups()[::7]:
        assert find_magnetic_group(group.bns_symbol) is group
        assert names_magnetic_group(group.bns_symbol) == (group.magnetic_type > 1)
    assert not any(map(names_magnetic_group, ["62", "P_n_m_a", "'P 21/c'", "P_c_c_2", "P_1", ""]))


@pytest.mark.parametrize(
    ("text", "symbol"),
    [
        ("P n' m a'", "Pn'ma'"),
        ("\"P n' m a'\"", "Pn'ma'"),
        ("pn′ma’", "Pn'ma'"),
        ("P_C n m a", "P_Cnma"),
        ("P_{c}nma", "P_cnma"),
        ("P21'/c", "P2_1'/c"),
        ("P 21'", "P2_1'"),
        ("P 2 1'", "P21'"),
        ("P21'", "P21'"),
        ("P 31'", "P31'"),
        ("Pnma.1'", "Pnma1'"),
        ("Cm'ce'", "Cm'ca'"),
        ("Ae'm'2", "Ab'm'2"),
        ("R3̄'c'", "R-3'c'"),
    ],
)
def test_symbols_as_people_write_them(text, symbol):
    assert find_magnetic_group(text).bns_symbol == symbol


@pytest.mark.parametrize(
    ("text", "remedy"),
    [("p_cnma", "P_cnma .* or P_Cnma"), ("Pmm'm", "Pm'mm"), ("62.1", "62.441"), ("", "62.448")],
)
def test_an_unknown_symbol_gets_a_remedy(text, remedy):
    with pytest.raises(SymbolError, match=remedy):
        find_magnetic_group(text)


def with_spins(structure, spins):
    return replace(
        structure, moments=np.pad(np.array(spins, float), (0, len(structure) - len(spins)))
    )


def cube(positions, names):
    return structure_of(4 * np.eye(3), positions, names)


NICKEL_ARSENIDE = structure_of(
    hexagonal_lattice(4.15, 6.71),
    [[0, 0, 0], [0, 0, 0.5], [1 / 3, 2 / 3, 0.25], [2 / 3, 1 / 3, 0.75]],
    ["Mn", "Mn", "Te", "Te"],
)
PAIR = [[0, 0, 0], [0.5, 0.5, 0.5]]
ORDERS = {
    "MnF2": (with_spins(rutile(), [4, -4]), True),
    "MnTe": (with_spins(NICKEL_ARSENIDE, [4, -4]), True),
    "by a translation": (with_spins(cube(PAIR, ["Cr", "Cr"]), [1, -1]), False),
    "by inversion": (with_spins(cube([[0, 0, 0.2], [0, 0, 0.8]], ["Cr", "Cr"]), [1, -1]), False),
    "by nothing": (with_spins(cube(PAIR, ["Cr", "Mn"]), [1, -1]), False),
    "ferromagnet": (with_spins(rutile(), [4, 4]), None),
    "ferrimagnet": (with_spins(rutile(), [4, -3]), None),
    "weak ferromagnet": (with_spins(rutile(), [0.012, 0.012, *[0.001] * 4]), None),
    "no order": (with_spins(rutile(), [0, 0]), None),
}


def altermagnet(structure):
    return find(structure, magnetic=True).altermagnet


@pytest.mark.parametrize("name", ORDERS)
@pytest.mark.parametrize("axis", [1.0, (0, 0, 1), (0.36, 0.48, 0.8)])
def test_neither_the_axis_of_the_moments_nor_the_cell_decides_an_altermagnet(name, axis):
    rng = np.random.default_rng(0)
    structure, expected = ORDERS[name]
    structure = replace(structure, moments=np.multiply.outer(structure.moments, axis))
    skew = on_basis(structure, [[5, 0, 0], [1, 1, 0], [2, 0, 1]])  # it keeps inversion alone
    for cell in (structure, shaken(rewritten(skew, rng), 0.002, rng)):
        assert altermagnet(cell) is expected


def test_canted_moments_are_not_collinear():
    moments = np.zeros((6, 3))
    moments[:4] = [0, 0, 4], [0, 0, -4], [1, 0, 0], [-1, 0, 0]
    assert altermagnet(replace(rutile(), moments=moments)) is None
