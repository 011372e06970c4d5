"""The variables of ABINIT, and the structure that they give to each dataset."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from symfind.errors import ReadError
from symfind.formats.arithmetic import evaluated
from symfind.formats.building import check_count
from symfind.formats.declared.groups import GroupNames
from symfind.formats.declared.operations import MOST_OPERATIONS, CellOperations, from_matrices
from symfind.formats.kinds import Shares, named_apart, of_number
from symfind.formats.listing import Atom, Listing, Moment, cell_of
from symfind.formats.other_cells import PRIMITIVE_CELLS
from symfind.formats.rows import repeat_in
from symfind.formats.units import BOHR, is_length_unit, length_unit
from symfind.formats.words import quoted
from symfind.groups.settings import SPACE_GROUPS
from symfind.structure import Floats

_NAME = re.compile(r"(?!sqrt\()[a-z]")
_MOST_DATASETS = 9999
_NOT_READ = {
    "nobj": "builds atoms from objects",
    "vacnum": "removes atoms",
    "structure": "takes the structure from another file",
    "xyzfile": "takes the atoms from another file",
    "cmlfile": "takes the structure from another file",
    "genafm": "adds a magnetic translation",
    "spgroupma": "names a magnetic group",
}


class Variable(NamedTuple):
    words: list[str]
    unit: float | None = None
    """In Å, if one follows the values."""


def variables_in(words: Iterable[str]) -> dict[str, Variable]:
    """By their names in lower case, with the marks of datasets and series: `acell2`, `acell+`."""
    found: dict[str, Variable] = {}
    name = ""
    for word in words:
        key = word.lower()
        if name and (is_length_unit(key) or key.startswith("angstr")):
            found[name] = found[name]._replace(unit=1.0 if key[:3] == "ang" else length_unit(key))
        elif _NAME.match(key):
            name, found[key] = key, Variable([])
        elif name:
            found[name].words.append(word)
    return found


class Dataset:
    """The variables as one dataset sees them."""

    def __init__(self, variables: dict[str, Variable], number: int, looped: bool) -> None:
        """With `looped`, the number's last digit counts an inner loop, and the rest an outer."""
        self._variables, self.number = variables, number
        outer, inner = divmod(number, 10)
        self._marks = [str(number), *([f"?{inner}", f"{outer}?"] if looped else [])]
        self._series = {"{}?": outer, "?{}": inner} if looped else {"{}": number}

    def variable(self, name: str) -> Variable | None:
        marks = [*self._marks, ""] if self.number else [""]
        return next(filter(None, (self._variables.get(name + mark) for mark in marks)), None)

    def values(self, name: str, count: int, lengths: bool = False) -> Floats | None:
        """(count,), in Å if they are `lengths`. None if the variable is not set."""

        def given(variable: Variable, scaled: bool = lengths) -> Floats:
            values = _numbers(name, variable.words, count)
            return values * (variable.unit or BOHR) if scaled else values

        for form, step in self._series.items():
            first, added, factor = (self._variables.get(name + form.format(x)) for x in ":+*")
            if first and self.number and f"{name}{self.number}" not in self._variables:
                if factor:
                    return given(first) * given(factor, scaled=False) ** (step - 1)
                return given(first) + (step - 1) * given(added) if added else given(first)
        variable = self.variable(name)
        return None if variable is None else given(variable)

    def integer(self, name: str, default: int = 0) -> int:
        values = self.values(name, 1)
        if values is not None and not (abs(values[0]) < 1e9 and values[0] % 1 == 0):
            raise ReadError(f"{name} is {values[0]:g}; give a whole number")
        return default if values is None else int(values[0])

    def size(self, name: str, default: int) -> int:
        check_count(size := self.integer(name, default))
        if size < 1:
            raise ReadError(f"{name} is {size}; give a positive number")
        return size

    def directions(self) -> Floats:
        """(3, 3), the vectors before `acell` and `scalecart` scale them."""
        if (rprim := self.values("rprim", 9)) is not None:
            return rprim.reshape(3, 3)
        if (angles := self.values("angdeg", 3)) is None:
            return np.eye(3)
        vectors = cell_of((1, 1, 1), angles.tolist())
        if np.ptp(angles) > 1e-12 or angles[0] == 90:
            return vectors
        # Three equal angles give vectors that a threefold axis along z exchanges.
        radius = math.sqrt(2 / 3 * (1 - vectors[1, 0]))
        turns = np.radians([0, 120, 240])
        height = np.full(3, math.sqrt(1 - radius**2))
        return np.column_stack([radius * np.cos(turns), radius * np.sin(turns), height])

    def scales(self) -> Floats:
        """(3, 3): `acell` scales each vector, and `scalecart` each Cartesian component."""
        acell, scalecart = (self.values(name, 3, lengths=True) for name in ("acell", "scalecart"))
        along_vectors = np.full(3, BOHR) if acell is None else acell
        return np.outer(along_vectors, np.ones(3) if scalecart is None else scalecart / BOHR)

    @property
    def positions_name(self) -> str | None:
        names = ("xred", "xcart", "xangst")
        own = (name for name in names if self.number and f"{name}{self.number}" in self._variables)
        marks = ("", ":", ":?", "?:", *self._marks)
        any_form = (name for name in names if any(name + x in self._variables for x in marks))
        return next(own, None) or next(any_form, None)


def datasets(variables: dict[str, Variable]) -> Iterator[Dataset]:
    plain = Dataset(variables, 0, looped=False)
    count, loops = plain.integer("ndtset"), plain.values("udtset", 2)
    if not 0 <= count <= _MOST_DATASETS:
        raise ReadError(f"ndtset is {count}; give 0 to {_MOST_DATASETS}")
    listed = plain.values("jdtset", count)
    numbers = np.arange(1.0, count + 1) if listed is None else listed
    if loops is not None and listed is None and 1 <= loops[1] <= 9:
        outer, inner = np.divmod(numbers - 1, loops[1])
        numbers = 10 * (outer + 1) + inner + 1
    if not (np.abs(numbers) <= _MOST_DATASETS).all():
        raise ReadError(f"jdtset names no dataset; give 1 to {_MOST_DATASETS}")
    for number in numbers.astype(int).tolist() or [0]:
        yield Dataset(variables, number, looped=loops is not None)


def _numbers(name: str, words: list[str], count: int) -> Floats:
    values: list[float] = []
    for word in words:
        if len(values) == count:
            break
        times, text = (count, word[1:]) if word[0] == "*" else repeat_in(word)
        if (value := evaluated(text)) is None:
            raise ReadError(f"{name} has {quoted(word)} in place of a number; correct it")
        values += [value] * min(times, count - len(values))
    if len(values) < count:
        raise ReadError(f"{name} has {len(values)} values where {count} are needed; complete it")
    return np.array(values)


def listing_of(dataset: Dataset, expanded: bool = False) -> Listing:
    """`expanded`: whether all atoms are listed, as in an output, whatever built them."""
    if not expanded:
        _refuse_builders(dataset)
    total = dataset.size("natom", 1)
    count = total if expanded else dataset.size("natrd", total)
    name = dataset.positions_name
    if name is None and total > 1:
        raise ReadError("there are no positions; add xred or xcart")
    positions = dataset.values(name, 3 * count, lengths=name == "xcart") if name else None
    rows = (np.zeros(3 * count) if positions is None else positions).reshape(-1, 3).tolist()
    elements = _elements(dataset)
    kinds = _kinds(dataset, count, list(elements))
    symmetry = None if expanded else _symmetry(dataset, count < total)
    variable = dataset.variable(name) if name and not dataset.number else None
    surplus = variable and sum(repeat_in(word)[0] for word in variable.words) >= 3 * count + 3
    note = f"{name} has more positions than the {count} atoms; they were left out"
    return Listing(
        list(map(Atom, kinds, rows, _moments(dataset, count))),
        dataset.directions() * dataset.scales(),
        None if name in (None, "xred") else 1.0,
        elements=elements,
        symmetry=symmetry,
        primitive=_primitive(dataset) if isinstance(symmetry, GroupNames) else None,
        count=total,
        warnings=(note,) if surplus else (),
    )


def _refuse_builders(dataset: Dataset) -> None:
    for name, effect in _NOT_READ.items():
        if (variable := dataset.variable(name)) and set(variable.words) != {"0"}:
            raise ReadError(f"{name} {effect}, which symfind does not do; use the run's output")


def _elements(dataset: Dataset) -> dict[str, Shares]:
    """For each type in order, by a name. The last `ntypalch` types mix the last potentials."""
    types, mixed = dataset.size("ntypat", 1), dataset.integer("ntypalch")
    numbers = dataset.values("znucl", dataset.size("npsp", types))
    if numbers is None or not 0 <= types - mixed <= min(types, len(numbers)):
        raise ReadError("znucl does not give the element of each type; complete it")
    symbols = [of_number(number) for number in numbers.tolist()]
    pure, parts = symbols[: types - mixed], symbols[types - mixed :]
    names = named_apart(dict(enumerate(pure, 1))).values()
    elements: dict[str, Shares] = {
        n: ((symbol, 1.0),) for n, symbol in zip(names, pure, strict=True)
    }
    if mixed:
        check_count(mixed * len(parts))
        if (shares := dataset.values("mixalch", mixed * len(parts))) is None:
            raise ReadError("ntypalch needs the shares of mixalch; add them")
        for place, row in enumerate(shares.reshape(mixed, len(parts)).tolist(), len(pure) + 1):
            elements[f"X{place}"] = tuple(p for p in zip(parts, row, strict=True) if p[1] > 0)
    return elements


def _kinds(dataset: Dataset, count: int, names: list[str]) -> list[str]:
    types = dataset.values("typat", count)
    if types is None and len(names) == 1:
        return names * count
    if types is None or not np.isin(types, np.arange(1, len(names) + 1)).all():
        raise ReadError(f"typat must give each atom a type from 1 to ntypat = {len(names)}")
    return [names[int(kind) - 1] for kind in types.tolist()]


def _moments(dataset: Dataset, count: int) -> list[Moment] | list[None]:
    variable = dataset.variable("spinat")
    if variable is None:
        return [None] * count
    padded = _numbers("spinat", [*variable.words, "*0"], 3 * count).reshape(-1, 3)
    return (padded if dataset.integer("nspden") == 4 else padded[:, 2]).tolist()


def _symmetry(dataset: Dataset, incomplete: bool) -> GroupNames | CellOperations | None:
    number = dataset.integer("spgroup")
    if not incomplete and not (number and dataset.integer("brvltt") == -1):
        return None
    if number:
        if not 1 <= number <= 230 or (number < 75 and dataset.integer("spgaxor", 1) > 1):
            raise ReadError("only the standard axes of a spgroup are read; use the run's output")
        first, origin = SPACE_GROUPS.of_number(number)[0], dataset.integer("spgorig", 1)
        symbol = first.setting_symbol + (f":{origin}" if first.origin else "")
        return GroupNames(symbol=symbol, number=number)
    count = min(dataset.size("nsym", 1), MOST_OPERATIONS + 1)
    rotations, shifts = dataset.values("symrel", 9 * count), dataset.values("tnons", 3 * count)
    if rotations is None:
        raise ReadError("natrd is less than natom, but no spgroup or symrel gives the rest; add it")
    shifts = np.zeros(3 * count) if shifts is None else shifts
    by_rows = rotations.reshape(-1, 3, 3).swapaxes(1, 2)  # Fortran's order
    return from_matrices(np.concatenate([by_rows, shifts.reshape(-1, 3, 1)], axis=2))


def _primitive(dataset: Dataset) -> Floats | None:
    """`brvltt -1` asks for the primitive cell."""
    centring = SPACE_GROUPS.of_number(dataset.integer("spgroup"))[0].centring
    if dataset.integer("brvltt") != -1:
        return None
    lattice = dataset.directions()
    if centring == "R" and abs(lattice[0] @ lattice[2]) < 1e-6:  # on hexagonal axes
        return PRIMITIVE_CELLS["R"]
    return None if centring == "R" else PRIMITIVE_CELLS.get(centring)
