"""Values as JSON, CSV and tab-separated text."""

import csv
import json
import os
from types import MappingProxyType

import numpy as np
import pytest

from symfind.analyses.identifiers import identifiers
from symfind.errors import OptionError
from symfind.report.json_text import json_text
from symfind.report.layouts import FIND
from symfind.report.records import Style, chosen_fields


@pytest.mark.parametrize(
    "value", ["Å 晶 😀", "\x1b[2J\x7f\x9b\u202e", os.fsdecode(b"caf\xe9"), 2**70, 1e-5, -0.0, True]
)
def test_json_is_printable_ascii_and_reads_back(value):
    text = json_text({"value": value, "array": np.eye(2)})
    assert text.isascii() and text.isprintable()
    assert repr(json.loads(text)) == repr({"value": value, "array": [[1.0, 0.0], [0.0, 1.0]]})


@pytest.mark.parametrize("beside", ["", "\udce9"])
def test_what_is_not_finite_is_null(beside):
    assert json.loads(json_text([np.nan, np.array([np.inf]), beside])) == [None, [None], beside]


@pytest.mark.parametrize("form", ["json", "csv", "tabs"])
def test_arrays_tuples_and_mappings_are_written_as_lists_and_dicts_are(form):
    matrix = np.arange(6.0).reshape(2, 3).T
    given = {"a": matrix, "b": matrix[0], "c": ({"x": (1, 2)},), "d": MappingProxyType({"k": 1})}
    plain = {"a": matrix.tolist(), "b": [0.0, 3.0], "c": [{"x": [1, 2]}], "d": {"k": 1}}
    style = Style(FIND, form, ("a", "b", "c", "c.x", "d", "d.k", "e"))
    assert style.line(given | {"e": np.int64(3)}) == style.line(plain | {"e": 3})


def test_any_key_of_info_is_a_field_and_its_text_stays_text():
    info = {"a.b": "=1+1", "E": -3.5, 'odd"key': "x\x1b[2J,\ty"}
    names = chosen_fields(['info.a.b,info.E,info.odd"key,info.absent'], FIND)
    style = Style(FIND, "csv", names)
    header, row = csv.reader([style.header(), style.line({"info": info})])
    assert (tuple(header), row) == (names, ["'=1+1", "-3.5", r"x\x1b[2J,\ty", ""])
    assert Style(FIND, "tabs", names).line({"info": info}) == "=1+1\t-3.5\tx\\x1b[2J,\\ty\t\n"
    with pytest.raises(OptionError, match="no field"):
        chosen_fields(["info."], FIND)


def test_identifiers_outlive_a_move_and_results_do_not():
    kept = {"material_id": "mp-1", "step": 4, "time": 0.5, "forcefield": "UFF", "relaxed": True}
    results = {"energy": 0, "REF_energy": "-3 eV", "E": -3, "mystery": 1.5, "natoms": 8}
    assert identifiers(kept | results) == kept
