"""The result of an analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from symfind.conveniences import Displayable
from symfind.errors import OptionError
from symfind.groups.settings import SPACE_GROUPS, Setting
from symfind.lazy import inner_value, lazy
from symfind.options import Options
from symfind.results.fields import FIELDS, FIELDS_OF_KIND, SCHEMA
from symfind.results.formulas import Contents, contents_of
from symfind.results.names import NamesInput
from symfind.results.nearby import Nearby
from symfind.results.parts import Operations, Site, StandardCell, plain
from symfind.search.ladder import Group
from symfind.structure import Floats, Structure

_CUT_SHORT = (
    "so many operations are near the tolerance that not all groups were tried, and a larger one "
    "may hold; try a somewhat lower or higher tolerance"
)
_NEARBY_CUT_SHORT = (
    "the group is certain, but not all groups at twice the tolerance were tried, so a higher one "
    "may be near; see symfind scan"
)
_CHOICE_CUT_SHORT = (
    "not all groups were tried in choosing the tolerance, so a distortion may have been taken for "
    "noise, or noise for one; see symfind scan"
)


@inner_value
class Outcome:
    """What a search was asked, and what it learned besides the group."""

    options: Options
    tolerance: float
    """Å, also where the options say "auto"."""
    nearby: Nearby | None = None
    nearby_cut_short: bool = False
    choice_cut_short: bool = False
    """Whether an automatic tolerance was chosen from a ladder that may lack a rung."""


class Symmetry(NamesInput, Displayable):
    """The symmetry of one structure. Its attributes are the fields of the record.

    It cannot be changed, and works each field out on first use. A field that does not apply to
    its `kind` is None. `docs/record.md` gives the meaning of each.
    """

    shown_by = "symfind.report.table"
    schema: ClassVar[int] = SCHEMA
    kind: ClassVar[str]
    structure: Structure
    outcome: Outcome
    group: Group
    """What the search found."""
    group_name: str
    """The group for a person, whatever the kind: `Fd-3m (227)`."""

    max_displacement: float
    number: int | None = None
    symbol: str | None = None
    layer_number: int | None = None
    layer_symbol: str | None = None
    bns_number: str | None = None
    uni_number: int | None = None
    magnetic_type: int | None = None
    magnetic_hall_symbol: str | None = None
    moment_tolerance: float | None = None
    bns_symbol: str | None = None
    magnetic_point_group: str | None = None
    altermagnet: bool | None = None

    setting_used: Setting | None
    hall_number: int | None = None
    hall_symbol: str | None = None
    setting: str | None = None
    setting_symbol: str | None = None

    schoenflies: str
    point_group: str | None = None
    laue_class: str | None = None
    crystal_system: str | None = None
    arithmetic_class: str | None = None
    order: int | None = None
    symmetry_number: int | None = None
    centrosymmetric: bool
    polar: bool
    chiral: bool
    pearson: str | None = None
    prototype: str | None = None

    wyckoffs: tuple[str, ...] | None = None
    site_symmetries: tuple[str, ...]
    orbits: tuple[int, ...]
    equivalent_atoms: tuple[int, ...]
    mapping_to_primitive: tuple[int, ...] | None = None
    sites: tuple[Site, ...]
    operations: Operations
    pure_translations: Floats
    transformation_matrix: Floats | None = None
    origin_shift: Floats | None = None
    std_rotation_matrix: Floats | None = None
    conventional_cell: StandardCell | None = None
    primitive_cell: StandardCell | None = None
    volume: float | None = None
    cell_parameters: tuple[float, ...] | None = None
    vacuum: float | None = None
    """Of a crystal: the widest gap between two planes of atoms, in Å."""

    def __repr__(self) -> str:
        return f"<Symmetry of {self.formula}: {self.group_name} within {self.tolerance:g} Å>"

    @property
    def options(self) -> Options:
        return self.outcome.options

    @property
    def nearby(self) -> Nearby | None:
        return self.outcome.nearby

    @property
    def _found(self) -> Group:
        """All that the answer rests on."""
        return self.group

    @property
    def misfit(self) -> float:
        # A misfit passes a little past the tolerance, so that rounding does not decide.
        return min(self._found.misfit.at_most, self.tolerance)

    @property
    def misfit_exact(self) -> bool:
        return self._found.misfit.exact

    @lazy
    def warnings(self) -> tuple[str, ...]:
        warnings = self.structure.warnings
        if self._found.cut_short or self.outcome.nearby_cut_short:
            warnings += (_CUT_SHORT if self._found.cut_short else _NEARBY_CUT_SHORT,)
        if self.outcome.choice_cut_short:
            warnings += (_CHOICE_CUT_SHORT,)
        kinds = self.structure.kinds
        if kinds and self.kind != "magnetic":
            for first, kind in zip(self.orbits, kinds, strict=True):
                if kinds[first] != kind:
                    merged = f"{kinds[first]} and {kind} were taken as alike"
                    advice = "which raises the symmetry; --by-label tells them apart"
                    return (*warnings, f"{merged}, {advice}")
        return warnings

    @lazy
    def _contents(self) -> Contents:
        return contents_of(self.structure)

    @property
    def composition(self) -> Mapping[str, float]:
        return MappingProxyType(self._contents.composition)

    @property
    def formula(self) -> str:
        return self._contents.formula

    @property
    def tolerance(self) -> float:
        return float(self.outcome.tolerance)

    @property
    def angle_tolerance(self) -> float | None:
        return self.options.angle_tolerance

    @property
    def declared_number(self) -> int | None:
        return self.structure.declared_number

    @property
    def declared_symbol(self) -> str | None:
        number = self.declared_number
        return SPACE_GROUPS.of_number(number)[0].symbol if number else None

    def values(self, fields: Iterable[str] | None = None) -> dict[str, Any]:
        """The record's fields, or some of them, as the attributes have them."""
        fields = [fields] if isinstance(fields, str) else fields
        names = FIELDS_OF_KIND[self.kind] if fields is None else tuple(fields)
        if fields is not None and (unknown := [name for name in names if name not in FIELDS]):
            raise OptionError(f"the record has no field {unknown[0]!r}; see docs/record.md")
        return {name: getattr(self, name) for name in names}

    def record(self, fields: Iterable[str] | None = None) -> dict[str, Any]:
        """The record, or some of its fields, in the types of JSON."""
        return {name: plain(value) for name, value in self.values(fields).items()}
