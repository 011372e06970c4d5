"""Write what follows from each setting alone, so that no run has to work it out.

    python tools/make_derived.py

The operations come from the Hall symbol, and the multiplicities and site symmetries from those and
each Wyckoff position's first triplet. The relabellings are read off a crystal that has an orbit on
every position, by trying all of its descriptions.
"""

from pathlib import Path

import numpy as np
from site_symmetry import site_symmetry_symbol

from symfind.groups.hall import decode_hall
from symfind.groups.operations import DENOMINATOR, OperationSet
from symfind.groups.settings import LAYER_GROUPS, SPACE_GROUPS, Derived, Setting
from symfind.groups.triplets import parse_triplet
from symfind.groups.wyckoff import wyckoff_table
from symfind.lattice.normal_forms import smith_form, whole
from symfind.options import Options
from symfind.pipeline import analyse
from symfind.standardize.canonical import all_descriptions, relabellings
from symfind.structure import Ints, Species, Structure

DATA = Path(__file__).resolve().parent.parent / "symfind" / "groups" / "data"
GENERAL_ORBITS = 3
"""So many leave a crystal no more symmetry than its group."""


def packed(numbers: np.ndarray) -> str:
    assert np.abs(numbers).max(initial=0) < 128
    return numbers.astype(np.int8).tobytes().hex()


def site_rotations(group: OperationSet, span: Ints, point: Ints) -> Ints:
    """The rotations of the operations that keep each point of a position."""
    moves = (group.rotations @ point + group.translations - point) % DENOMINATOR
    keeps_span = (group.rotations @ span == span).all(axis=(1, 2))
    return group.rotations[keeps_span & ~moves.any(axis=1)]


def planes(span: Ints, point: Ints) -> Ints:
    """(3, 4), rows (N, c): N x - c / 24 is whole just if x is on the position."""
    form = smith_form(span)
    normals = form.left * (np.arange(3) >= len(form.diagonal))[:, None]
    return np.column_stack([normals, normals @ point % DENOMINATOR])


def from_the_symbols(setting: Setting) -> Derived:
    group = decode_hall(setting.hall_symbol)
    triplets = map(parse_triplet, setting.wyckoff_triplets.split())
    positions = [(whole(span), whole(point * DENOMINATOR)) for span, point in triplets]
    sites = [site_rotations(group, *position) for position in positions]
    return Derived(
        packed(np.hstack([group.rotations.reshape(-1, 9), group.translations])),
        " ".join(str(len(group) // len(site)) for site in sites),
        " ".join(site_symmetry_symbol(site, setting) for site in sites),
        packed(np.array([planes(*position) for position in positions])),
        "",
    )


def full_crystal(setting: Setting) -> Structure:
    """With an orbit of its own species on each position."""
    rng, group = np.random.default_rng(setting.number), setting.operations
    basis = np.diag([31.0, 37.0, 43.0]) + rng.normal(0, 2, (3, 3))
    metric = (group.rotations.transpose(0, 2, 1) @ basis @ basis.T @ group.rotations).mean(axis=0)
    positions = wyckoff_table(setting).positions
    orbits = []
    for position in (*positions, *positions[-1:] * GENERAL_ORBITS):
        point = position.span @ rng.random(3) + position.point / DENOMINATOR
        images = group.rotations @ point + group.translations / DENOMINATOR
        places = np.rint(images * 1e7 + 0.1) % 1e7
        orbits.append(images[np.unique(places, axis=0, return_index=True)[1]])
    types = np.repeat(np.arange(len(orbits)), list(map(len, orbits)))
    species = tuple(Species.pure(f"X{k}") for k in range(len(orbits)))
    return Structure(np.linalg.cholesky(metric), np.vstack(orbits), types, species)


def normalizer_on_letters(setting: Setting) -> str:
    found = analyse(full_crystal(setting), Options(1e-6))
    assert found.setting_used is setting
    ways = all_descriptions(found.group, setting)
    changes = relabellings(found.group, setting, ways, found.standardized.letters)
    return packed(np.unique(changes, axis=0))


def table_text(rows: list[Derived]) -> str:
    return "".join("\t".join(row) + "\n" for row in [Derived._fields, *rows])


def main() -> None:
    for table in (LAYER_GROUPS, SPACE_GROUPS):
        path = DATA / f"{table.name}_derived.tsv"
        rows = [from_the_symbols(setting) for setting in table.settings]
        path.write_text(table_text(rows))  # the search below reads this much
    for setting in SPACE_GROUPS.defaults:
        row = setting.hall_number - 1
        rows[row] = rows[row]._replace(relabellings=normalizer_on_letters(setting))
    path.write_text(table_text(rows))


if __name__ == "__main__":
    main()
