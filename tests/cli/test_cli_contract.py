"""What has been released stays. `released.json` may gain entries, and never loses one."""

import inspect
import json

from cli_support import ROOT

import symfind
from symfind.cli.commands import command_named
from symfind.report import allowed, band_path, classes, comparison, layouts, mesh

RELEASED = json.loads((ROOT / "tests/cli/released.json").read_text())
LAYOUTS = {
    "find": layouts.FIND,
    "scan": layouts.SCAN,
    "kpoints": mesh.LAYOUT,
    "group": layouts.GROUP,
    "compare": comparison.LAYOUT,
    "unique": classes.LAYOUT,
    "path": band_path.LAYOUT,
    "allows": allowed.LAYOUT,
}


def test_every_command_keeps_its_options():
    for command, names in RELEASED["options"].items():
        present = {name for option in command_named(command).options for name in option.names}
        assert set(names.split()) <= present


def test_every_command_keeps_its_fields_and_the_order_of_its_columns():
    for command, names in RELEASED["fields"].items():
        layout, columns = LAYOUTS[command], RELEASED["columns"][command].split()
        assert set(names.split()) <= set(layout.fields)
        assert list(layout.columns[: len(columns)]) == columns


def test_the_python_interface_keeps_its_names():
    assert all(hasattr(symfind, name) for name in RELEASED["names"].split())
    arguments = inspect.signature(symfind.find_symmetry).parameters
    assert set(RELEASED["arguments"].split()) <= set(arguments)
