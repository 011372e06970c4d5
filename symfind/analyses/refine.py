"""A structure made exactly symmetric, in the cell that is asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from symfind.analyses.identifiers import identifiers
from symfind.errors import OptionError
from symfind.groups.operations import DENOMINATOR
from symfind.identify.placing import axes_setting
from symfind.lattice.normal_forms import inverse, whole
from symfind.lazy import lazy
from symfind.results.crystals import CrystalSymmetry
from symfind.results.layers import LayerSymmetry
from symfind.results.molecules import MoleculeSymmetry
from symfind.results.periodic import PeriodicSymmetry
from symfind.results.symmetry import Symmetry
from symfind.standardize.choice import conventional_from_primitive
from symfind.standardize.fractions import tidy, wrapped
from symfind.standardize.standardized import IdealCell
from symfind.structure import Floats, Ints, Structure

CELLS = ("conventional", "primitive", "input")


@dataclass(frozen=True, eq=False)
class Refined:
    structure: Structure
    cell: str
    source_atoms: Ints
    """For each atom, the input atom that it comes from."""
    symmetry: Symmetry
    idealized: bool = True
    warnings: tuple[str, ...] = ()
    """What the input had, and this cell cannot hold."""

    @property
    def operations(self) -> tuple[Ints, Floats, Ints]:
        """All of this cell, for an idealized crystal: rotations, translations, time reversals."""
        symmetry = self.symmetry
        assert self.idealized and isinstance(symmetry, CrystalSymmetry)
        if self.cell == "input":
            kept, points = symmetry.kept_operations, symmetry.pure_translations
            return (
                np.tile(kept.matrices, (len(points), 1, 1)),
                wrapped((points[:, None] + symmetry.operations.translations).reshape(-1, 3)),
                np.tile(kept.time_reversals, len(points)),
            )
        target = symmetry.standardized.target
        group = target.operations
        if self.cell == "conventional":
            return group.rotations, group.translations / DENOMINATOR, group.time_reversals
        group, change = (
            group.representatives,
            conventional_from_primitive(axes_setting(target).centring),
        )
        rotations = whole(change.T @ group.rotations @ inverse(change).T)
        return rotations, wrapped(group.translations @ change / DENOMINATOR), group.time_reversals

    @lazy
    def equivalent_atoms(self) -> Ints:
        """For each atom, the first that the operations of this cell map it onto."""
        symmetry = self.symmetry
        assert self.idealized and isinstance(symmetry, CrystalSymmetry)
        permutations = symmetry.group.permutations
        if self.cell == "input":
            permutations = permutations[symmetry.kept_operations.rows]
        leaders = permutations.min(axis=0)[symmetry.group.folding.classes[self.source_atoms]]
        _, firsts, orbits = np.unique(leaders, return_index=True, return_inverse=True)
        return firsts[orbits]

    @property
    def wyckoffs(self) -> tuple[str, ...] | None:
        letters = self.symmetry.wyckoffs
        return letters and tuple(letters[atom] for atom in self.source_atoms.tolist())


def refine(symmetry: Symmetry, cell: str = "conventional", idealize: bool = True) -> Refined:
    """A molecule stays where it is, whichever cell is asked for."""
    if cell not in CELLS:
        raise OptionError(f"there is no cell {cell!r}; use {', '.join(CELLS)}")
    structure, atoms = symmetry.structure, np.arange(symmetry.atoms)
    if isinstance(symmetry, PeriodicSymmetry) and cell != "input":
        return _in_standard_cell(symmetry, cell, idealize)
    if idealize and isinstance(symmetry, MoleculeSymmetry):
        structure = replace(
            structure, positions=tidy(symmetry.group.positions @ inverse(structure.lattice))
        )
    elif idealize and isinstance(symmetry, PeriodicSymmetry):
        standardized, folding = symmetry.standardized, symmetry.group.folding
        moments = standardized.moments_of(folding.classes, turned=False)
        structure = replace(
            structure,
            lattice=_cleaned(structure.lattice @ standardized.stretch, structure.lattice),
            positions=tidy(
                structure.positions + standardized.displacements @ inverse(structure.lattice)
            ),
            moments=structure.moments if moments is None else moments,
        )
    if idealize:
        structure = replace(structure, info=identifiers(structure.info))
    return Refined(structure, "input", atoms, symmetry, idealize)


def _cleaned(lattice: Floats, given: Floats) -> Floats:
    """The given numbers, where the ideal ones differ from them by rounding alone."""
    return np.where(np.abs(lattice - given) < 1e-14 * np.abs(given).max(), given, lattice)


def _in_standard_cell(symmetry: PeriodicSymmetry, name: str, idealize: bool) -> Refined:
    standardized, folding = symmetry.standardized, symmetry.group.folding
    given = symmetry.structure
    cell: IdealCell = getattr(standardized, name)
    same_atoms = standardized.conventional_is_input if name == "conventional" else False
    sources = np.arange(len(given)) if same_atoms else folding.first_copies[cell.sources]
    lattice, positions = cell.lattice, cell.positions
    if not idealize:
        lattice = standardized.basis_of(name) @ folding.primitive.lattice
        moves = (
            symmetry.group.ideal.moves[cell.sources] + standardized.shift
        ) @ folding.primitive.lattice
        positions = tidy(
            positions - (standardized.displacements if same_atoms else moves) @ inverse(lattice)
        )
    lattice, positions = symmetry.at_true_height(lattice, positions)

    moments = standardized.moments_of(cell.sources) if idealize else None
    warnings: tuple[str, ...] = ()
    if moments is None and given.moments is not None:
        moments = given.moments[sources]
        if idealize and moments.ndim == 2:
            moments = moments @ standardized.rotation.T
        spread = np.abs(given.moments - given.moments[folding.first_copies][folding.classes]).max()
        if not same_atoms and spread > symmetry.options.moment_tolerance:
            moments, warnings = None, (_MOMENTS_LOST,)

    # A cell that was standard keeps its order. Any other lists one species after another.
    types = given.types[sources]
    kept = len(sources) == len(given) and (sources == np.arange(len(given))).all()
    order = np.arange(len(types)) if kept else _by_species(types)
    structure = Structure(
        lattice,
        positions[order],
        types[order],
        given.species,
        (True, True, not isinstance(symmetry, LayerSymmetry) or all(given.periodic)),
        None if moments is None else moments[order],
        given.magnetic or symmetry.kind == "magnetic",
        given.labels and tuple(given.labels[atom] for atom in sources[order].tolist()),
        file=given.file,
        index=given.index,
        info=identifiers(given.info),
    )
    return Refined(structure, name, sources[order], symmetry, idealize, warnings)


_MOMENTS_LOST = (
    "the magnetic moments do not repeat with this cell and were left out; "
    "keep them with --magnetic or --cell input"
)


def _by_species(types: Ints) -> Ints:
    _, firsts, kinds = np.unique(types, return_index=True, return_inverse=True)
    return firsts[kinds].argsort(kind="stable")
