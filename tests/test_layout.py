"""A module imports only from its own layer and those above it, and never in a circle."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parent.parent / "symfind"
LAYERS = [
    *("errors", "lazy", "conveniences", "structure", "kernels", "lattice", "groups", "options"),
    *("search", "identify", "standardize", "molecules", "results", "subjects", "ladders"),
    *("pipeline", "analyses", "formats", "api", "report", "cli"),
]
# Their whole job is to hand on what a later layer makes, and they import it only when asked.
FORWARDERS = {"symfind", "symfind.__main__", "symfind.conveniences"}
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports_in(node, at_run_time=False):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom):
            module = child.module.removeprefix("cython.cimports.")
            named = (f"{module}.{alias.name}" for alias in child.names)
            yield from {name if name in MODULES else module for name in named}
        elif not (at_run_time and "TYPE_CHECKING" in ast.dump(getattr(child, "test", child))[:40]):
            yield from imports_in(child, at_run_time)


TREES = {name: ast.parse(path.read_text("utf-8")) for name, path in MODULES.items()}
IMPORTS = {name: set(imports_in(tree)) for name, tree in TREES.items() if name not in FORWARDERS}


def layer_of(module):
    return module.split(".")[1]


def test_imports_go_up_the_layout_only():
    wrong = [
        (module, imported)
        for module, names in IMPORTS.items()
        for imported in names & MODULES.keys() - {"symfind"}
        if LAYERS.index(layer_of(imported)) > LAYERS.index(layer_of(module))
    ]
    assert not wrong


def test_no_modules_import_one_another_in_a_circle():
    graph = {name: set(imports_in(TREES[name], True)) & IMPORTS.keys() for name in IMPORTS}
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_results_import_nothing_that_searches():
    searching = {"largest", "thinning", "candidates", "translations", "exactness", "search"}
    for module, names in IMPORTS.items():
        if layer_of(module) == "results":
            assert not {name.rpartition(".")[2] for name in names & MODULES.keys()} & searching


@pytest.mark.parametrize(
    ("libraries", "layers"),
    [
        ({"ase", "pymatgen"}, {"formats"}),
        ({"click"}, {"cli"}),
        ({"spglib", "moyopy", "seekpath", "spgrep", "phonopy"}, set()),
    ],
)
def test_a_library_is_known_only_where_it_belongs(libraries, layers):
    users = {
        m for m, names in IMPORTS.items() if libraries & {name.split(".")[0] for name in names}
    }
    assert set(map(layer_of, users)) == layers
