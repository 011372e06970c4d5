"""Every format: how it is recognized, and which modules read and write it.

The order matters: of two formats whose patterns match a file, the earlier is taken.
"""

from __future__ import annotations

from symfind.formats.registry import Format, Holds, Role

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_VECTOR = rf"[^\S\n]*{_NUMBER}(?:[^\S\n]+{_NUMBER}){{2}}(?!\S).*\n"
_POSCAR_HEAD = rf"\A.*\n[^\S\n]*{_NUMBER}(?![^\s!#]).*\n(?:{_VECTOR}){{3}}"
_ASE, _ASE_WRITER = "through_ase.reading", "through_ase.writing"
_ANY_SHAPE = Holds.CELL | Holds.MOLECULE
_MOMENTS = Holds.COLLINEAR_MOMENTS | Holds.VECTOR_MOMENTS
_CIF = _ANY_SHAPE | Holds.OCCUPANCY | Holds.ANY_NAME | Holds.LABELS | Holds.STREAM
_INPUT = Holds.CELL | Holds.FLAGS | Holds.COLLINEAR_MOMENTS

# fmt: off
_CHECKED = (
    Format("vasp-xdatcar", _ASE, Role.TRAJECTORY, file_name="xdatcar",
           content=(_POSCAR_HEAD + r"(?:.*\n){1,2}Direct configuration=",)),
    Format("vasp-out", _ASE, Role.OUTPUT, file_name="outcar", content=(r"\A\s*vasp\.\d",),
           written_as="vasp"),
    Format("vasp-xml", _ASE, Role.OUTPUT, file_name=r"vasp.*\.xml$", content=("<modeling>",),
           written_as="vasp"),
    Format("vasp", "poscar.reading", Role.STRUCTURE, ".vasp .poscar .contcar",
           file_name="poscar|contcar|centcar", several=False,
           content=(_POSCAR_HEAD + r"(?:.*\n){1,8}?[^\S\n]*[SsDdCcKk]",),
           writer="poscar.writing", holds=Holds.CELL | Holds.ANY_NAME | Holds.LABELS | Holds.FLAGS),
    Format("extxyz", "xyz.reading", Role.STRUCTURE, ".extxyz .xyz",
           content=(rf"\A\s*\d+[^\S\n]*\n.*\n[^\S\n]*\S+[^\S\n]{_VECTOR}",
                    r"\A\s*\d+[^\S\n]*\n.*(?:Lattice|Properties)\"?="),
           writer="xyz.writing",
           holds=_ANY_SHAPE | Holds.ANY_NAME | Holds.LABELS | Holds.FLAGS | _MOMENTS
           | Holds.STREAM),
    Format("xyz", "xyz.reading", Role.STRUCTURE, written_as="extxyz",
           writer="xyz.writing", holds=Holds.MOLECULE | Holds.ANY_NAME | Holds.STREAM),
    Format("cif", "cif.reading", Role.STRUCTURE, ".cif .mmcif",
           content=(r"(?im)^[^\S\n]*(?:data_\S*\s+(?:#.*\s+)*(?:_|loop_)|_cell[_.]length_a\s)",),
           writer="cif.writing", holds=_CIF),
    Format("mcif", "cif.reading", Role.STRUCTURE, ".mcif",
           writer="cif.writing", holds=_CIF | _MOMENTS),
    Format("json", _ASE, content=(r'\A\s*\{\s*"\d+":\s*\{',)),
    Format("cjson", _ASE, suffixes=".cjson", content=(r'\A\s*\{\s*"chemical ?[jJ]son"',)),
    Format("pymatgen-json", "pymatgen_json", Role.STRUCTURE, ".json",
           content=(r'\A\s*[\[{][\s{]*"',), writer="pymatgen_json",
           holds=_ANY_SHAPE | Holds.OCCUPANCY | Holds.DEUTERIUM | Holds.LABELS | Holds.FLAGS
           | _MOMENTS | Holds.LIST),
    Format("traj", _ASE, Role.STRUCTURE, ".traj", binary=True,
           writer="through_ase.trajectory", holds=_ANY_SHAPE | Holds.FLAGS | _MOMENTS | Holds.LIST),
    Format("espresso-out", _ASE, Role.OUTPUT, ".pwo", content=("Program PWSCF",),
           written_as="espresso-in"),
    Format("aims-output", _ASE, Role.OUTPUT, content=("Invoking FHI-aims",), written_as="aims"),
    Format("espresso-in", _ASE, Role.INPUT, ".pwi", content=(r"(?im)^[^\S\n]*&system\b",),
           writer=_ASE_WRITER, holds=_INPUT),
    Format("castep-cell", _ASE, Role.INPUT, ".cell", several=False,
           content=(r"(?im)^[^\S\n]*%block\s+lattice_(?:cart|abc)",),
           writer=_ASE_WRITER, holds=_INPUT),
    Format("aims", _ASE, Role.INPUT, ".in", file_name=r"^geometry\.in", several=False,
           content=(rf"(?m)^[^\S\n]*(?:lattice_vector|atom_frac|atom)[^\S\n]{_VECTOR}",),
           writer=_ASE_WRITER, holds=_INPUT | Holds.MOLECULE),
    Format("proteindatabank", _ASE, suffixes=".pdb",
           content=(r"(?m)^(?:CRYST1 |ATOM  [ \d]{5} |HETATM)",)),
    Format("xsf", _ASE, Role.STRUCTURE, ".xsf .axsf",
           content=(r"(?m)^[^\S\n]*(?:PRIMVEC\b|ANIMSTEPS\b|ATOMS *$)",),
           writer=_ASE_WRITER, holds=_ANY_SHAPE),
    Format("lammps-data", _ASE, suffixes=".lmp",
           content=(r"(?m)^[^\S\n]*\S+[^\S\n]+\S+[^\S\n]+xlo xhi",), writer=_ASE_WRITER),
    Format("gen", _ASE, Role.STRUCTURE, ".gen", content=(r"\A\s*\d+[^\S\n]+[CSFcsf][^\S\n]*\n",),
           writer=_ASE_WRITER, holds=_ANY_SHAPE),
    Format("res", _ASE, suffixes=".res .shelx", content=(r"\ATITL.*\n(?:.*\n){0,60}?CELL ",)),
    Format("abinit-in", _ASE, Role.INPUT, writer=_ASE_WRITER),
    Format("abinit-out", _ASE, Role.OUTPUT, written_as="abinit-in"),
    Format("castep-castep", _ASE, Role.OUTPUT, ".castep", written_as="castep-cell"),
    Format("castep-geom", _ASE, Role.OUTPUT, ".geom", written_as="castep-cell"),
    Format("turbomole", _ASE, file_name="^coord$", writer=_ASE_WRITER, holds=Holds.MOLECULE),
    Format("elk", _ASE, file_name=r"^geometry\.out$"),
    Format("dlp4", _ASE, suffixes=".config", file_name="^(config|revcon)$"),
    Format("dlp-history", _ASE, file_name="^history$"),
    Format("abinit-gsr", _ASE, file_name=r"o_gsr\.nc$", binary=True),
    Format("cube", _ASE, Role.GRID, ".cube"),
    Format("lammps-dump-text", _ASE, Role.GRID, ".lammpstrj"),
    Format("wout", _ASE, Role.GRID, ".wout"),
)
# fmt: on

# Left out on purpose: databases, which open connections, and the readers that unpickle
# (bundletrajectory), import a calculator (gpw) or evaluate expressions (octopus-in).
_BY_ASE = (
    "cfg:.cfg cp2k-restart:.restart crystal:.f34,.34 dmol-arc:.arc dmol-car:.car eon:.con "
    "gaussian-in:.gjf,.com gromacs:.gro gromos:.g96 jsv:.jsv magres:.magres mol:.mol mustem:.xtl "
    "nwchem-in:.nwi rmc6f:.rmc6f sdf:.sdf siesta-xv:.xv struct:.struct struct_out:.struct_out "
    "v-sim:.ascii xsd:.xsd xtd:.xtd acemolecule-input acemolecule-out castep-md castep-phonon "
    "cmdft cp2k-dcd dacapo-text dftb dmol-incoor gamess-us-out gamess-us-punch gpumd "
    "lammps-dump-binary netcdftrajectory nomad-json onetep-in prismatic runnerdata sys"
)
_OUTPUTS_BY_ASE = (
    "gaussian-out gpaw-out nwchem-out:.nwo onetep-out orca-output qbox turbomole-gradient"
)


def _by_ase(entries: str, role: Role) -> list[Format]:
    parts = (entry.partition(":") for entry in entries.split())
    return [
        Format(name, _ASE, role, suffixes.replace(",", " "), binary=True)
        for name, _, suffixes in parts
    ]


FORMATS = {
    entry.name: entry
    for entry in (*_CHECKED, *_by_ase(_BY_ASE, Role.MODEL), *_by_ase(_OUTPUTS_BY_ASE, Role.OUTPUT))
}
