"""Reading text as if it were a file."""

from symfind.formats.reading import ReadOptions, split_frames
from symfind.results.formulas import contents_of


def read_all(content, name="-", **options):
    data = content if isinstance(content, bytes) else content.encode()
    return [frame.load() for frame in split_frames(name, ReadOptions(**options), data)]


def read(content, name="-", **options):
    [structure] = read_all(content, name, **options)
    return structure


def composition(structure):
    return contents_of(structure).composition


def cif(symmetry, sites, cell="5.43 5.43 5.43 90 90 90", columns="label x y z", more=""):
    names = ("length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma")
    lines = ["data_test", more]
    lines += [f"_cell_{name} {value}" for name, value in zip(names, cell.split(), strict=True)]
    tags = (f"fract_{name}" if name in "xyz" else name for name in columns.split())
    lines += [symmetry, "loop_", *(f"_atom_site_{tag}" for tag in tags), *sites.split(";")]
    return "\n".join(lines) + "\n"


def symbol(name):
    return f"_symmetry_space_group_name_H-M '{name}'"


def operations(*triplets):
    return "\n".join(["loop_", "_symmetry_equiv_pos_as_xyz", *triplets])


SALT_POSCAR = """rock salt
1.0
0 2.82 2.82
2.82 0 2.82
2.82 2.82 0
Na Cl
1 1
Direct
0 0 0
0.5 0.5 0.5
"""
SALT_XYZ = """2
Lattice="0 2.82 2.82 2.82 0 2.82 2.82 2.82 0" Properties=species:S:1:pos:R:3
Na 0 0 0
Cl 2.82 2.82 2.82
"""
SALT_CIF = cif(symbol("F m -3 m"), "Na1 0 0 0;Cl1 0.5 0.5 0.5", "5.64 5.64 5.64 90 90 90")
SALTS = {"POSCAR": SALT_POSCAR, "salt.xyz": SALT_XYZ, "salt.cif": SALT_CIF}
