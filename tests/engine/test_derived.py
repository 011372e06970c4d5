"""The generated tables are what their script would write today."""

import make_derived
import pytest

from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS


@pytest.mark.parametrize("table", [SPACE_GROUPS, LAYER_GROUPS])
def test_what_follows_from_the_symbols_is_current(table):
    for setting in table.settings:
        assert setting.derived._replace(relabellings="") == make_derived.from_the_symbols(setting)


@pytest.mark.parametrize("number", [1, 2, 12, 15, 47, 62, 74, 123, 152, 166, 194, 212, 225])
def test_the_relabellings_are_current(number):
    setting = SPACE_GROUPS.of_number(number)[0]
    assert setting.derived.relabellings == make_derived.normalizer_on_letters(setting)


def test_the_relabellings_of_each_type_are_a_group_that_keeps_multiplicities():
    for setting in SPACE_GROUPS.defaults:
        table = make_derived.wyckoff_table(setting)
        changes = table.relabellings
        known = {row.tobytes() for row in changes}
        assert all(row[other].tobytes() in known for row in changes for other in changes[-8:])
        counts = [position.multiplicity for position in table.positions]
        assert all([counts[letter] for letter in row] == counts for row in changes.tolist())
