"""Find the symmetry of crystal structures. Start with `find_symmetry`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symfind.errors import (
    LimitError,
    OptionError,
    OverlapError,
    ReadError,
    SettingError,
    StructureError,
    SymbolError,
    SymfindError,
    WriteError,
)

if TYPE_CHECKING:
    from symfind.analyses.allows.allowed import Allowed
    from symfind.analyses.allows.modes import Mode
    from symfind.analyses.allows.reflections import Reflection
    from symfind.analyses.allows.tensors import Tensor
    from symfind.analyses.compare.comparison import Comparison
    from symfind.analyses.compare.descent import Splitting
    from symfind.analyses.group import Group, GroupSetting, WyckoffPosition
    from symfind.analyses.kpoints import KPoints
    from symfind.analyses.modes.naming import DistortionMode
    from symfind.analyses.paths.path import BandPath
    from symfind.analyses.refinement import Refinement
    from symfind.analyses.scan import Range, Scan
    from symfind.api.allows import allows
    from symfind.api.band_path import band_path
    from symfind.api.compare import compare
    from symfind.api.find import find_symmetry
    from symfind.api.group import group
    from symfind.api.kpoints import kpoints
    from symfind.api.reading import read
    from symfind.api.refine import refine
    from symfind.api.scan import scan
    from symfind.api.unique import unique
    from symfind.results.nearby import Nearby
    from symfind.results.parts import Operation, Operations, Site, StandardCell
    from symfind.results.symmetry import Symmetry
    from symfind.structure import Structure

__version__ = "1.1.0"
__all__ = [
    "Allowed",
    "BandPath",
    "Comparison",
    "DistortionMode",
    "Group",
    "GroupSetting",
    "KPoints",
    "LimitError",
    "Mode",
    "Nearby",
    "Operation",
    "Operations",
    "OptionError",
    "OverlapError",
    "Range",
    "ReadError",
    "Refinement",
    "Reflection",
    "Scan",
    "SettingError",
    "Site",
    "Splitting",
    "StandardCell",
    "Structure",
    "StructureError",
    "SymbolError",
    "SymfindError",
    "Symmetry",
    "Tensor",
    "WriteError",
    "WyckoffPosition",
    "allows",
    "band_path",
    "compare",
    "find_symmetry",
    "group",
    "kpoints",
    "read",
    "refine",
    "scan",
    "unique",
]

# These need NumPy, which `symfind --help` must not wait for, so each is imported on first use.
_NAMES_IN = {
    "analyses.allows.allowed": "Allowed",
    "analyses.allows.modes": "Mode",
    "analyses.allows.reflections": "Reflection",
    "analyses.allows.tensors": "Tensor",
    "analyses.compare.comparison": "Comparison",
    "analyses.compare.descent": "Splitting",
    "analyses.group": "Group GroupSetting WyckoffPosition",
    "analyses.kpoints": "KPoints",
    "analyses.modes.naming": "DistortionMode",
    "analyses.paths.path": "BandPath",
    "analyses.refinement": "Refinement",
    "analyses.scan": "Range Scan",
    "api.allows": "allows",
    "api.band_path": "band_path",
    "api.compare": "compare",
    "api.find": "find_symmetry",
    "api.group": "group",
    "api.kpoints": "kpoints",
    "api.reading": "read",
    "api.refine": "refine",
    "api.scan": "scan",
    "api.unique": "unique",
    "results.nearby": "Nearby",
    "results.parts": "Operation Operations Site StandardCell",
    "results.symmetry": "Symmetry",
    "structure": "Structure",
}
_HOMES = {name: module for module, names in _NAMES_IN.items() for name in names.split()}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'symfind' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(f"symfind.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
