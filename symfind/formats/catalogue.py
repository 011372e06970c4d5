"""Every format: how it is recognized, and which modules read, write and edit it.

The order matters: of two formats whose signs a file shows, the earlier is taken. So outputs come
before the inputs that they echo.
"""

from __future__ import annotations

from symfind.formats.registry import Format, Holds, Role, Sign

_GAP = r"[^\S\n]"
_LINE = rf"(?im)^{_GAP}*"
"""The start of any line, and letters in either case."""
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_THREE = rf"{_GAP}*{_NUMBER}(?:{_GAP}+{_NUMBER}){{2}}"
_VECTOR = rf"{_THREE}(?!\S).*\n"
_FILLED = rf"{_GAP}*+\S.*+\n"
_COUNT = rf"{_GAP}*\d+{_GAP}*\n"
_POSCAR_HEAD = rf".*\n{_GAP}*{_NUMBER}(?![^\s!#]).*\n(?:{_VECTOR}){{3}}"
_JSON = r"\A\s*[\[{][\s\S]*?"
_ASE, _ASE_WRITER = "through_ase.reading", "through_ase.writing"
_ANY_SHAPE = Holds.CELL | Holds.MOLECULE
_MOMENTS = Holds.COLLINEAR_MOMENTS | Holds.VECTOR_MOMENTS
_CIF = _ANY_SHAPE | Holds.OCCUPANCY | Holds.ANY_NAME | Holds.LABELS | Holds.STREAM
_INPUT = Holds.CELL | Holds.FLAGS | Holds.COLLINEAR_MOMENTS


def _text(text: str) -> Sign:
    """Words that no other format has, and that are no pattern."""
    return Sign(text, text.lower())


# fmt: off
_COMMON = (
    Format("vasp-xdatcar", "codes.vasp_xdatcar", Role.TRAJECTORY, file_name="xdatcar",
           signs=(Sign(_POSCAR_HEAD + r"(?:.*\n){1,4}Direct configuration="),
                  Sign(_POSCAR_HEAD + rf".*\n[\d ]+\n\s*\n{_VECTOR}", weak=True))),
    Format("vasp-out", "codes.vasp_outcar", Role.OUTPUT, file_name="outcar",
           signs=(Sign(r"\s*vasp\.\d"),), written_as="vasp"),
    Format("vasp-xml", "codes.vasp_xml", Role.OUTPUT, file_name=r"vasp.*\.xml$",
           signs=(_text("<modeling>"),), written_as="vasp"),
    Format("vasp-grid", "codes.vasp_grid", Role.GRID, several=False, walked=False,
           file_name=r"^(chg|chgcar|locpot|elfcar|parchg|aeccar)(?![a-z])", written_as="vasp",
           signs=(Sign(rf"\A{_POSCAR_HEAD}[\s\S]*?\n\s*\n(?:{_GAP}+[1-9]\d*){{3}}{_GAP}*\n"
                       rf"{_THREE}{_GAP}+{_NUMBER}", "direct"),)),
    Format("vasp", "poscar.reading", Role.STRUCTURE, ".vasp .poscar .contcar",
           file_name="poscar|contcar|centcar", several=False,
           signs=(Sign(_POSCAR_HEAD + rf"(?:.*\n){{1,8}}?{_GAP}*[SsDdCcKk]"),),
           writer="poscar.writing", holds=Holds.CELL | Holds.ANY_NAME | Holds.LABELS | Holds.FLAGS),
    Format("extxyz", "xyz.reading", Role.STRUCTURE, ".extxyz .xyz",
           signs=(Sign(rf"\s*{_COUNT}.*\n{_GAP}*[A-Za-z]\S*{_GAP}{_VECTOR}"),
                  Sign(rf"\s*{_COUNT}.*(?:Lattice|Properties)\"?="),
                  Sign(rf"\s*{_COUNT}.*\n{_GAP}*\S+{_GAP}{_VECTOR}", weak=True)),
           writer="xyz.writing",
           holds=_ANY_SHAPE | Holds.ANY_NAME | Holds.LABELS | Holds.FLAGS | _MOMENTS
           | Holds.STREAM),
    Format("xyz", "xyz.reading", Role.STRUCTURE, written_as="extxyz",
           writer="xyz.writing", holds=Holds.MOLECULE | Holds.ANY_NAME | Holds.STREAM),
    Format("cif", "cif.reading", Role.STRUCTURE, ".cif .mmcif",
           signs=(Sign(_LINE + r"_cell[_.]length_a\s", "length_a"),
                  Sign(_LINE + r"data_\S*+\s++(?:#.*+\s++){0,99}+(?:_|loop_)", "data_")),
           writer="cif.writing", holds=_CIF),
    Format("mcif", "cif.reading", Role.STRUCTURE, ".mcif",
           writer="cif.writing", holds=_CIF | _MOMENTS),
)

_DOCUMENTS = (
    Format("json", _ASE, signs=(Sign(r'\s*\{\s*"\d+":\s*\{\s*"(?:cell|calc|ctime|numbers)'),
                                Sign(r'\s*\{\s*"\d+":\s*\{', weak=True))),
    Format("cjson", _ASE, suffixes=".cjson", signs=(Sign(r'\s*\{\s*"chemical ?[jJ]son"'),),
           checked=False),
    Format("optimade", "codes.optimade",
           signs=(Sign(_JSON + '"cartesian_site_positions"', '"cartesian_site_positions"'),
                  Sign(r'\s*\{\s*"x-optimade"'),
                  Sign(_JSON + r'"type":\s*"structures"', '"structures"', weak=True))),
    Format("pymatgen-json", "pymatgen_json", Role.STRUCTURE, ".json",
           signs=(Sign(_JSON + r'"xyz":\s*\[', '"occu"'), Sign(r'\s*[\[{][\s{]*"', weak=True)),
           writer="pymatgen_json",
           holds=_ANY_SHAPE | Holds.OCCUPANCY | Holds.DEUTERIUM | Holds.LABELS | Holds.FLAGS
           | _MOMENTS | Holds.LIST),
    Format("traj", _ASE, Role.STRUCTURE, ".traj", binary=True,
           writer="through_ase.trajectory", holds=_ANY_SHAPE | Holds.FLAGS | _MOMENTS | Holds.LIST),
    Format("phonopy-yaml", "codes.phonopy_yaml", Role.OUTPUT, written_as="vasp",
           signs=(Sign(rf"(?m)^{_GAP}*lattice:\s+- *\[", "lattice:"),
                  Sign(r"(?m)^unit_cell:\s+(?:lattice|points):", "unit_cell:"),
                  Sign(r"(?m)^phono3?py:", "py:", weak=True))),
    Format("xsd", "codes.materials_studio_xsd", suffixes=".xsd", signs=(_text("<XSD "),),
           several=False),
)

_OUTPUTS = (
    Format("espresso-out", "codes.espresso_output", Role.OUTPUT, ".pwo",
           signs=(_text("Program PWSCF"), _text("bravais-lattice index")),
           written_as="espresso-in"),
    Format("espresso-xml", "codes.espresso_xml", Role.OUTPUT, signs=(_text("<qes:espresso"),),
           written_as="espresso-in"),
    Format("aims-output", "codes.aims_output", Role.OUTPUT, written_as="aims",
           signs=(_text("Invoking FHI-aims"), _text("Input geometry:"))),
    Format("abinit-out", "codes.abinit_output", Role.OUTPUT, ".abo", written_as="abinit-in",
           signs=(Sign(r"(?m)^\.Version .* of ABINIT", " of abinit"), _text("-outvars: echo"))),
    Format("castep-castep", "codes.castep_output", Role.OUTPUT, ".castep",
           signs=(Sign(r"CCC +AA +SSS +TTTTT", "ttttt"), Sign(r"Real Lattice\(", "real lattice(")),
           written_as="castep-cell"),
    Format("castep-geom", "codes.castep_steps", Role.OUTPUT, ".geom",
           signs=(Sign(r"(?m)<-- h *$", "<-- h"),), written_as="castep-cell"),
    Format("castep-md", "codes.castep_steps", Role.TRAJECTORY),
    Format("crystal-out", "codes.crystal_output", Role.OUTPUT,
           signs=(_text("ATOMS IN THE ASYMMETRIC UNIT"),
                  Sign(r"(?m)^ \* +CRYSTAL ?\d\d +\*", "  crystal", weak=True))),
    Format("gulp-out", "codes.gulp_output", Role.OUTPUT, ".gout .got",
           signs=(_text("GENERAL UTILITY LATTICE PROGRAM"),)),
)

_INPUTS = (
    Format("cp2k-in", "codes.cp2k_input", Role.INPUT,
           signs=(Sign(_LINE + r"&subsys\b", "&subsys"),
                  Sign(_LINE + r"&force_eval\b", "&force_eval"))),
    Format("cp2k-restart", "codes.cp2k_input", Role.INPUT, ".restart"),
    Format("espresso-in", "codes.espresso_input", Role.INPUT, ".pwi",
           signs=(Sign(r"(?i)[&$]system\b", "ibrav"),
                  Sign(_LINE + r"&system\b", "atomic_positions"),
                  Sign(r"!\s+ibrav = 0, nat = \d"),
                  Sign(_LINE + r"&system\b", "&system", weak=True),
                  Sign(_LINE + r"cell_parameters\b", "atomic_positions", weak=True)),
           writer="codes.espresso_input", editor="codes.espresso_input", holds=_INPUT),
    Format("castep-cell", "codes.castep_cell", Role.INPUT, ".cell", several=False,
           signs=(Sign(_LINE + r"% *block\s+lattice_(?:cart|abc)", "lattice_"),),
           writer="codes.castep_cell", editor="codes.castep_cell", holds=_INPUT),
    Format("siesta-fdf", "codes.siesta_fdf", Role.INPUT, several=False,
           signs=(Sign(_LINE + r"%block +(?:atomic[-_.]?coordinates|zmatrix)", "%block"),
                  Sign(_LINE + r"(?:%block +chemical|system[-_.]?label)", "label", weak=True))),
    Format("abacus", "codes.abacus", Role.INPUT, ".stru", several=False,
           signs=(Sign(_LINE + r"lattice_constant\b", "atomic_positions"),)),
    Format("aims", "codes.aims_geometry", Role.INPUT, ".in", file_name=r"^geometry\.in",
           several=False,
           signs=(Sign(rf"(?m)^{_GAP}*(?:lattice_vector|atom_frac|atom){_GAP}{_VECTOR}", "atom"),),
           writer="codes.aims_geometry", editor="codes.aims_geometry",
           holds=_INPUT | Holds.MOLECULE),
    Format("abinit-in", "codes.abinit_input", Role.INPUT, ".abi",
           signs=(Sign(r"(?im)^[^#!\n]*\bznucl\d*[\s=]+\d", "znucl"),),
           writer=_ASE_WRITER, editor="codes.abinit_input"),
    Format("elk", "codes.elk", Role.INPUT, file_name=r"^(elk\.in|geometry\.out)$", several=False,
           signs=(Sign(_LINE + rf"avec{_GAP}*(?:[!:].*)?\n", "avec"),)),
    Format("turbomole", "codes.turbomole", file_name="^coord$", several=False,
           signs=(Sign(_LINE + r"\$coord\b(?!.*file=)", "$coord"),
                  Sign(_LINE + r"\$coord\b", "$coord", weak=True)),
           writer=_ASE_WRITER, holds=Holds.MOLECULE),
    Format("struct", "codes.wien2k", Role.INPUT, ".struct", several=False,
           signs=(Sign(r".*\n.*LATTICE, *NONEQUIV"),)),
    Format("crystal-in", "codes.crystal_input", Role.INPUT, ".d12", several=False,
           signs=(Sign(rf"(?i).*\n{_GAP}*(?:crystal\s+\d +\d +\d+|(?:slab|polymer|molecule)\s+\d+)"
                       rf"{_GAP}*\n"),
                  Sign(rf"(?i).*\n{_GAP}*external{_GAP}*\n", weak=True))),
    Format("crystal", "codes.crystal_gui", suffixes=".f34 .34 .gui", several=False,
           signs=(Sign(rf"\s*[0-3] +\d+ +\d+.*\n(?:{_VECTOR}){{3}}{_COUNT}(?:{_VECTOR}){{4}}"),)),
    Format("gulp-in", "codes.gulp_input", Role.INPUT, ".gin .grs",
           signs=tuple(
               Sign(_LINE + rf"[sp]?{option}\w*(?: .*)?\n(?:\s*#.*\n){{0,9}}\s*[a-z]\w*\s+"
                    rf"(?:b?cor|b?she|[cs]\s|(?:{_NUMBER}(?:/\d+)?\s+){{3}})", option)
               for option in ("frac", "cart"))),
    Format("gaussian-in", "codes.gaussian_input", Role.INPUT, ".gjf .com",
           signs=(Sign(rf"(?:\s*+[%!].*+)*+\s*+#.*+\n(?:{_FILLED})*+\s*+(?:{_FILLED})++\s*+"
                       rf"[-+]?\d+[ ,\t]+\d[-+\d ,\t]*+\n{_GAP}*\w"),)),
)

_MODELS = (
    Format("res", "codes.shelx", suffixes=".res .shelx .ins",
           signs=(Sign(_LINE + rf"cell{_GAP}+{_NUMBER}{_GAP}{_THREE}", "sfac"),)),
    Format("proteindatabank", "codes.pdb", suffixes=".pdb .ent",
           signs=(Sign(r"(?m)^CRYST1 ", "cryst1"), Sign(r"(?m)^ATOM  [ \d]{5} ", "atom  "),
                  Sign(r"(?m)^HETATM[ \d]{5} ", "hetatm"))),
    Format("xsf", "codes.xsf", Role.STRUCTURE, ".xsf .axsf",
           signs=(Sign(_LINE + r"primvec\b", "primvec"), Sign(_LINE + r"animsteps\b", "animsteps"),
                  Sign(rf"(?m)^{_GAP}*ATOMS *$", "atoms", weak=True)),
           writer=_ASE_WRITER, holds=_ANY_SHAPE),
    Format("lammps-data", "codes.lammps_data", suffixes=".lmp", several=False,
           signs=(Sign(_LINE + rf"{_NUMBER}{_GAP}+{_NUMBER}{_GAP}+xlo\s+xhi", "xlo"),
                  Sign(_LINE + rf"{_THREE}{_GAP}+avec\b", "avec")),
           writer="codes.lammps_data"),
    Format("lammps-dump-text", "codes.lammps_dump", Role.TRAJECTORY, ".lammpstrj",
           signs=(Sign(r"\s*ITEM: +(?:TIME|UNITS)"),)),
    Format("gen", "codes.dftb_gen", Role.STRUCTURE, ".gen",
           signs=(Sign(rf"(?:\s*+#.*+)*+\s*\d+{_GAP}+[CSFHcsfh]{_GAP}*(?:#.*)?\n"),),
           writer=_ASE_WRITER, holds=_ANY_SHAPE),
    Format("dmol-car", "codes.materials_studio_car", suffixes=".car",
           signs=(Sign(r"\s*!BIOSYM archive"),)),
    Format("dmol-arc", "codes.materials_studio_car", suffixes=".arc"),
    Format("siesta-xv", "codes.siesta_xv", suffixes=".xv",
           signs=(Sign(rf"(?:{_THREE}{_GAP}{_VECTOR}){{3}}{_COUNT} *\d+ +-?\d+ {_VECTOR}"),)),
    Format("struct_out", "codes.siesta_struct", suffixes=".struct_out .struct_in .struct_next_iter",
           signs=(Sign(rf"(?:{_VECTOR}){{3}}{_COUNT} *\d+ +-?\d+ {_VECTOR}"),)),
    Format("cube", "codes.cube", Role.GRID, ".cube .cub", several=False,
           signs=(Sign(rf".*\n.*\n(?:{_GAP}*-?\d+{_GAP}{_VECTOR}){{4}}"
                       rf"{_GAP}*\d+{_GAP}+{_NUMBER}{_GAP}{_VECTOR}"),)),
)

# Left out on purpose: databases, which open connections, and the readers that unpickle
# (bundletrajectory), import a calculator (gpw) or evaluate expressions (octopus-in).
_LEFT_TO_ASE = (
    Format("dlp4", _ASE, suffixes=".config", file_name="^(config|revcon)$", checked=False),
    Format("dlp-history", _ASE, file_name="^history$", checked=False),
    Format("abinit-gsr", _ASE, file_name=r"o_gsr\.nc$", binary=True, checked=False),
    Format("wout", _ASE, suffixes=".wout", checked=False, walked=False),
)
# fmt: on
_MODELS_BY_ASE = (
    "cfg:.cfg eon:.con gromacs:.gro gromos:.g96 jsv:.jsv magres:.magres mol:.mol mustem:.xtl "
    "nwchem-in:.nwi rmc6f:.rmc6f sdf:.sdf v-sim:.ascii xtd:.xtd acemolecule-input acemolecule-out "
    "castep-phonon cmdft cp2k-dcd dacapo-text dftb dmol-incoor gamess-us-out gamess-us-punch gpumd "
    "lammps-dump-binary netcdftrajectory nomad-json onetep-in prismatic runnerdata sys"
)
_OUTPUTS_BY_ASE = (
    "gaussian-out gpaw-out nwchem-out:.nwo onetep-out orca-output qbox turbomole-gradient"
)


def _by_ase(entries: str, role: Role) -> list[Format]:
    """From names, each with its suffix after a colon."""
    parts = (entry.partition(":") for entry in entries.split())
    return [Format(name, _ASE, role, end, binary=True, checked=False) for name, _, end in parts]


FORMATS = {
    entry.name: entry
    for entry in (
        *(_COMMON + _DOCUMENTS + _OUTPUTS + _INPUTS + _MODELS + _LEFT_TO_ASE),
        *_by_ase(_MODELS_BY_ASE, Role.MODEL),
        *_by_ase(_OUTPUTS_BY_ASE, Role.OUTPUT),
    )
}
