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
    from symfind.api.find import find_symmetry
    from symfind.api.reading import read
    from symfind.results.parts import Operation, Operations, Site, StandardCell
    from symfind.results.symmetry import Symmetry
    from symfind.structure import Structure

__version__ = "1.0.0"
__all__ = [
    "LimitError",
    "Operation",
    "Operations",
    "OptionError",
    "OverlapError",
    "ReadError",
    "SettingError",
    "Site",
    "StandardCell",
    "Structure",
    "StructureError",
    "SymbolError",
    "SymfindError",
    "Symmetry",
    "WriteError",
    "find_symmetry",
    "read",
]

# These need NumPy, which `symfind --help` must not wait for.
_HOMES = {
    "find_symmetry": "symfind.api.find",
    "read": "symfind.api.reading",
    "Structure": "symfind.structure",
    "Symmetry": "symfind.results.symmetry",
    **dict.fromkeys(("Operation", "Operations", "Site", "StandardCell"), "symfind.results.parts"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'symfind' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
