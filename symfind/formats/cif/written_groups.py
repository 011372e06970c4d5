"""The symmetry that a written CIF declares: as much as the cell allows without loss."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from symfind.analyses.refine import Refined
from symfind.errors import SymfindError
from symfind.formats.declared.operations import CellOperations, of_setting
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.structure import Floats, Ints

_EXACT = 1e-6


@dataclass(frozen=True)
class AsymmetricUnit:
    operations: CellOperations
    leaders: Ints
    """For each atom, the listed one that stands for it."""
    positions: Floats
    """For each atom, where it is listed if it is a leader."""
    setting: Setting | None = None
    letters: Sequence[str] | None = None
    whole_group: bool = True


def asymmetric_unit(refined: Refined, magnetic: bool) -> AsymmetricUnit:
    """`magnetic` is whether the file will hold the moments."""
    structure, symmetry = refined.structure, refined.symmetry
    first = SPACE_GROUPS.by_hall_number(1)
    atoms, identity = np.arange(len(structure)), of_setting(first)
    every_atom = AsymmetricUnit(identity, atoms, structure.positions, first, whole_group=False)
    if magnetic:  # operations turn the moments of an mcif, but not collinear ones
        vectors = structure.moments is not None and structure.moments.ndim == 2
        keeps_moments = symmetry.kind == "magnetic" and vectors
        if not (keeps_moments and refined.idealized and refined.cell != "input"):
            return every_atom
    elif not refined.idealized or symmetry.kind != "crystal":
        return every_atom
    if refined.cell == "input" and not _unit_loses_nothing(refined):
        return every_atom

    operations = CellOperations.distinct(*refined.operations)
    leaders, positions = refined.equivalent_atoms, structure.positions
    if magnetic:
        return AsymmetricUnit(operations, leaders, positions)
    if refined.cell == "conventional":
        usual = {atom: site.position for site in symmetry.sites for atom in site.atoms}
        positions = np.array([usual[atom] for atom in refined.source_atoms.tolist()])
        return AsymmetricUnit(
            operations, leaders, positions, symmetry.setting_used, refined.wyckoffs
        )
    for setting in SPACE_GROUPS.of_number(symmetry.number or 1):
        tabulated = of_setting(setting)
        if len(tabulated) == len(operations) and tabulated.includes(operations):
            return AsymmetricUnit(
                operations, leaders, positions, setting, _letters(refined, setting)
            )
    if refined.cell == "input":
        return every_atom
    return AsymmetricUnit(operations, leaders, positions, letters=refined.wyckoffs)


def _unit_loses_nothing(refined: Refined) -> bool:
    """Whether the input's hand, labels and order of sites survive in an asymmetric unit."""
    structure, symmetry = refined.structure, refined.symmetry
    if len(symmetry.pure_translations) > 4 or np.linalg.det(structure.lattice) < 0:
        return False
    leaders, labels = refined.equivalent_atoms.tolist(), structure.labels
    same_labels = not labels or all(labels[atom] == labels[to] for atom, to in enumerate(leaders))
    return same_labels and leaders == sorted(leaders)


def _letters(refined: Refined, setting: Setting) -> Sequence[str] | None:
    """On the cell's own axes and origin, which a cell that is standard keeps."""
    with suppress(SymfindError):
        return analyse(refined.structure, Options(_EXACT, hall_number=setting.hall_number)).wyckoffs
    return None
