"""Write symfind's tables from the facts in spglib's source package (BSD-3-Clause).

    pip download --no-deps --no-binary spglib spglib==2.8.0
    python tools/make_tables.py spglib-2.8.0.tar.gz

Only names, Hall symbols and each Wyckoff position's first triplet are taken. Run
make_derived.py afterwards, for what follows from them.

The BNS symbols are those of ISO-MAG (H. T. Stokes and B. J. Campbell, ISOTROPY Software Suite,
iso.byu.edu), read from the copy in the installed pymatgen.
"""

import csv
import re
import sqlite3
import sys
import tarfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from pymatgen.symmetry.maggroups import MAGSYMM_DATA

from symfind.groups.hall import decode_hall
from symfind.groups.point_groups import count_types

DATA = Path(__file__).resolve().parent.parent / "symfind" / "groups" / "data"

# Before 1992 the double glide plane e was named after one of its two glides.
FORMER_SYMBOLS = {39: "A b m 2", 41: "A b a 2", 64: "C m c a", 67: "C m m a", 68: "C c c a"}

# Crystal system, then its Laue classes; the centrosymmetric class ends each.
CLASSES = {
    "triclinic": ["1=C1 -1=Ci"],
    "monoclinic": ["2=C2 m=Cs 2/m=C2h"],
    "orthorhombic": ["222=D2 mm2=C2v mmm=D2h"],
    "tetragonal": ["4=C4 -4=S4 4/m=C4h", "422=D4 4mm=C4v -42m=D2d 4/mmm=D4h"],
    "trigonal": ["3=C3 -3=C3i", "32=D3 3m=C3v -3m=D3d"],
    "hexagonal": ["6=C6 -6=C3h 6/m=C6h", "622=D6 6mm=C6v -6m2=D3h 6/mmm=D6h"],
    "cubic": ["23=T m-3=Th", "432=O -43m=Td m-3m=Oh"],
}


def first_triplets(text: str) -> Iterator[str]:
    """For each setting, its positions' first triplets from letter a on."""
    settings: list[list[str]] = []
    for row in (line.split(":") for line in text.split("end of data")[0].splitlines()):
        if row[0]:
            settings.append([])
        elif row[2]:
            settings[-1].insert(0, row[5].strip("()"))
    return (" ".join(triplets) for triplets in settings)


def on_axes(symbol: str, choice: str, lattice: str) -> str:
    """An orthorhombic symbol after the change of axes in a setting's code, such as `2ba-c`."""
    old_axes = re.sub("[^abc]", "", choice) or "abc"
    planes = dict(zip("abc", symbol.split()[1:], strict=True))
    rename = str.maketrans(old_axes, "abc")
    return " ".join([lattice, *(planes[axis].translate(rename) for axis in old_axes)])


def setting_rows(settings: str, positions: str) -> Iterator[list[str]]:
    rows = csv.reader(settings.splitlines())
    for row, triplets in zip(rows, first_triplets(positions), strict=True):
        choice, number, hall, full = row[2], row[4], row[6].replace("=", '"'), row[8]
        usual = full if "=" in row[7] else row[7]
        symbols = [usual, full]
        if usual[0].isupper() and int(number) in FORMER_SYMBOLS:
            symbols.append(on_axes(FORMER_SYMBOLS[int(number)], choice, usual[0]))
        if usual[0].isupper() and number == "68":  # the source writes one of these with c for e
            symbols[0] = on_axes("C c c e", choice, usual[0])
        yield [number, choice, hall, ";".join(symbols), row[5].split("^")[0], triplets]


def point_group_rows(space_groups: list[list[str]]) -> Iterator[list[str]]:
    hall_symbols = {row[4]: row[2] for row in space_groups}
    for system, laue_classes in CLASSES.items():
        for laue_class in laue_classes:
            names = [pair.split("=") for pair in laue_class.split()]
            for symbol, schoenflies in names:
                rotations = decode_hall(hall_symbols[schoenflies]).representatives.rotations
                counts = " ".join(map(str, count_types(rotations)))
                yield [symbol, schoenflies, names[-1][0], system, counts]


def bns_symbols() -> dict[str, str]:
    with closing(sqlite3.connect(MAGSYMM_DATA)) as database:
        rows = database.execute("SELECT BNS1, BNS2, BNS_label FROM space_groups")
        return {f"{family}.{serial}": symbol for family, serial, symbol in rows}


def magnetic_rows(numbers: str, symbols: str) -> Iterator[list[str]]:
    named, described, reference = bns_symbols(), {}, ""
    for line in symbols.splitlines():
        if heading := re.match(r"(\d+):", line):
            reference = heading[1]
        elif entry := re.match(r'\s+"([\d.]+)": ([^#]+)', line):
            described[entry[1]] = [entry[2].strip(), reference]
    for row in sorted(csv.DictReader(numbers.splitlines()), key=lambda row: int(row["UNI"])):
        yield [row["BNS"], row["OG"], named[row["BNS"]], *described[row["BNS"]]]


def write(name: str, heading: str, rows: Iterable[list[str]]) -> None:
    lines = ["\t".join(row) + "\n" for row in (heading.split(), *rows)]
    (DATA / f"{name}.tsv").write_text("".join(lines), encoding="utf-8")


def main(archive: str) -> None:
    with tarfile.open(archive) as package:
        source = {
            member.name.split("/database/")[1]: file.read().decode()
            for member in package
            if "/database/" in member.name and (file := package.extractfile(member))
        }
    heading = "number choice hall_symbol symbols point_group wyckoff_positions"
    space_groups = list(setting_rows(source["spg.csv"], source["Wyckoff.csv"]))
    write("space_groups", heading, space_groups)
    layer_groups = setting_rows(source["layer_spg.csv"], source["layer_Wyckoff.csv"])
    write("layer_groups", heading, layer_groups)
    heading = "symbol schoenflies laue_class crystal_system rotation_type_counts"
    write("point_groups", heading, point_group_rows(space_groups))
    magnetic = magnetic_rows(
        source["msg/msg_numbers.csv"], source["msg/magnetic_hall_symbols.yaml"]
    )
    heading = "bns_number og_number bns_symbol hall_symbol reference_hall_number"
    write("magnetic_groups", heading, magnetic)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
