"""The quick import of ASE, and what the command must never load."""

import subprocess
import sys

from cli_support import EXAMPLES

DEFER = "import sys; from symfind.formats import startup; startup.allow_stand_ins()\n"


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stderr == ""
    return done.stdout.split()


def test_scipy_is_put_off_and_works_afterwards():
    code = """startup.defer_slow_imports()
print("ase.io" in sys.modules, "scipy" in sys.modules)
import ase.dft.dos, scipy.integrate
print(scipy.integrate.trapezoid([1, 3]), ase.dft.dos.__name__)
from ase.build import bulk
from ase.neighborlist import neighbor_list
print(len(neighbor_list("i", bulk("Cu"), 3)))"""
    assert python(DEFER + code) == ["True", "False", "2.0", "ase.dft.dos", "12"]


def test_an_ase_that_needs_scipy_is_imported_in_the_plain_way():
    code = """startup._StandIn.__getattr__ = lambda self, name: 1 / 0
startup.defer_slow_imports()
print("ase.io" in sys.modules, hasattr(sys.modules["scipy"], "__version__"))"""
    assert python(DEFER + code) == ["True", "True"]


def test_the_library_leaves_the_imports_of_its_caller_alone():
    code = """import sys, symfind
symfind.find_symmetry(([[3, 0, 0], [0, 3, 0], [0, 0, 3]], [[0, 0, 0]], [1])).record()
print(*{"ase", "scipy", "pymatgen"} & set(sys.modules))"""
    assert python(code) == []


def test_no_analysis_calls_spglib_or_moyopy():
    """Importing either fails here, and every command still answers."""
    code = f"""import sys
sys.modules["spglib"] = sys.modules["moyopy"] = None
from symfind.cli.main import run
runs = ["find --json", "scan --json", "refine --to extxyz", "find --canonical --json"]
print(*[int(run([*words.split(), {str(EXAMPLES)!r}, "-q", "-j1"])) for words in runs])"""
    assert python(code)[-4:] == ["0"] * 4
