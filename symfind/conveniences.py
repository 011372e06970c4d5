"""Methods that values offer for convenience, and that a later layer carries out.

These are the only calls that go up the layout. Each imports its function when it is called.
"""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any, ClassVar


class Exportable:
    """A structure or a cell, which other libraries and files can take."""

    def to_ase(self) -> Any:
        """As an `ase.Atoms`, with moments, occupancies, fixed atoms and `info`."""
        from symfind.api.arguments import structure_of
        from symfind.formats.exporting import to_ase

        return to_ase(structure_of(self, {}))

    def to_pymatgen(self) -> Any:
        """As a pymatgen `Structure`, or a `Molecule` if there is no cell."""
        from symfind.api.arguments import structure_of
        from symfind.formats.exporting import to_pymatgen

        return to_pymatgen(structure_of(self, {}))

    def write(self, path: str | os.PathLike[str], to: str | None = None) -> None:
        """Write a file, whole or not at all, in the format `to` or the one that its name implies.

        A format that would lose a part of the structure itself raises `WriteError`. A lesser loss,
        such as the moments in a POSCAR, is a warning.
        """
        from symfind.api.writing import write

        write(self, path, to)


class Displayable:
    """A result, which a notebook shows as its table."""

    shown_by: ClassVar[str]
    """The module whose `table(result, name, look)` gives the text. Each result names its own."""

    def table(self, long: bool = False) -> str:
        """The table that the command prints. With `long`, no list is cut."""
        from symfind.report.text import Look

        name = getattr(self, "file", None) or ""
        return import_module(self.shown_by).table(self, name, Look(complete=long))

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(self.table())}</pre>"
