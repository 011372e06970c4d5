"""Which format a file has, by its name or its first lines. Loads neither NumPy nor ASE.

Formats go by ASE's names. `mcif` and `pymatgen-json` are symfind's own.
"""

from __future__ import annotations

import os
import re

from symfind.errors import OptionError

COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")

SUFFIXES = {
    "vasp": ".vasp .poscar .contcar",
    "cif": ".cif .mmcif",
    "mcif": ".mcif",
    "extxyz": ".extxyz .xyz",
    "pymatgen-json": ".json",
    "aims": ".in",
    "castep-castep": ".castep",
    "castep-cell": ".cell",
    "castep-geom": ".geom",
    "cfg": ".cfg",
    "cjson": ".cjson",
    "cp2k-restart": ".restart",
    "crystal": ".f34 .34",
    "cube": ".cube",
    "dlp4": ".config",
    "dmol-arc": ".arc",
    "dmol-car": ".car",
    "eon": ".con",
    "espresso-in": ".pwi",
    "espresso-out": ".pwo",
    "gaussian-in": ".gjf .com",
    "gen": ".gen",
    "gromacs": ".gro",
    "gromos": ".g96",
    "jsv": ".jsv",
    "lammps-data": ".lmp",
    "lammps-dump-text": ".lammpstrj",
    "magres": ".magres",
    "mol": ".mol",
    "mustem": ".xtl",
    "nwchem-in": ".nwi",
    "nwchem-out": ".nwo",
    "proteindatabank": ".pdb",
    "res": ".res .shelx",
    "rmc6f": ".rmc6f",
    "sdf": ".sdf",
    "siesta-xv": ".xv",
    "struct": ".struct",
    "struct_out": ".struct_out",
    "traj": ".traj",
    "v-sim": ".ascii",
    "wout": ".wout",
    "xsd": ".xsd",
    "xsf": ".xsf .axsf",
    "xtd": ".xtd",
}
"""The first of each is the one that a written file gets."""
_BY_SUFFIX = {suffix: name for name, suffixes in SUFFIXES.items() for suffix in suffixes.split()}
_SHARED_SUFFIXES = {".in", ".json", ".cfg", ".config", ".com", ".restart", ".34", ".arc", ".res"}
"""Other programs use these too, so they count only where the content shows no other format."""
_NEVER_STRUCTURES = re.compile(
    r"\.(log|out|err|txt|md|rst|py|sh|png|jpe?g|svg|pdf|html|ya?ml|toml|jsonl?|csv|tsv|dat|xml"
    r"|h5|npy|npz|pkl|tar|tgz|zip|swp|tmp|lobster)$|~$"
)
_BY_NAME = {
    r"xdatcar": "vasp-xdatcar",
    r"outcar": "vasp-out",
    r"vasp.*\.xml$": "vasp-xml",
    r"poscar|contcar|centcar": "vasp",
    r"^geometry\.in": "aims",
    r"^geometry\.out$": "elk",
    r"^coord$": "turbomole",
    r"^(config|revcon)$": "dlp4",
    r"^history$": "dlp-history",
    r"o_gsr\.nc$": "abinit-gsr",
}

# Left out on purpose: databases, which open connections, and the readers that unpickle
# (bundletrajectory), import a calculator (gpw) or evaluate expressions (octopus-in).
_WITHOUT_SUFFIX = (
    "abinit-in abinit-out acemolecule-input acemolecule-out aims-output castep-md castep-phonon "
    "cmdft cp2k-dcd dacapo-text dftb dmol-incoor gamess-us-out gamess-us-punch gaussian-out "
    "gpaw-out gpumd json lammps-dump-binary netcdftrajectory nomad-json onetep-in onetep-out "
    "orca-output prismatic qbox runnerdata sys turbomole-gradient xyz"
)
_OUTPUTS = (
    "abinit-out aims-output castep-castep castep-geom espresso-out gaussian-out gpaw-out "
    "nwchem-out onetep-out orca-output qbox turbomole-gradient vasp-out vasp-xml"
)
CALCULATION_OUTPUTS = frozenset(_OUTPUTS.split())
"""Of these, the last frame is the one that is meant."""
_WRITABLE = (
    "vasp cif mcif extxyz xyz pymatgen-json abinit-in aims castep-cell espresso-in gen "
    "lammps-data traj turbomole xsf"
)
"""Those that keep enough digits for a structure to stay symmetric."""
_INPUT_OF = {
    "abinit-out": "abinit-in",
    "aims-output": "aims",
    "castep-castep": "castep-cell",
    "castep-geom": "castep-cell",
    "espresso-out": "espresso-in",
    "vasp-out": "vasp",
    "vasp-xml": "vasp",
    "xyz": "extxyz",
}

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_VECTOR = rf"[^\S\n]*{_NUMBER}(?:[^\S\n]+{_NUMBER}){{2}}(?!\S).*\n"
_POSCAR_HEAD = rf"\A.*\n[^\S\n]*{_NUMBER}(?![^\s!#]).*\n(?:{_VECTOR}){{3}}"
_BY_CONTENT = {
    _POSCAR_HEAD + r"(?:.*\n){1,2}Direct configuration=": "vasp-xdatcar",
    _POSCAR_HEAD + r"(?:.*\n){1,8}?[^\S\n]*[SsDdCcKk]": "vasp",
    rf"\A\s*\d+[^\S\n]*\n.*\n[^\S\n]*\S+[^\S\n]{_VECTOR}": "extxyz",
    r"\A\s*\d+[^\S\n]*\n.*(?:Lattice|Properties)=": "extxyz",
    r"(?im)^[^\S\n]*(?:data_\S*\s+(?:#.*\s+)*(?:_|loop_)|_cell[_.]length_a\s)": "cif",
    r'\A\s*\{\s*"\d+":\s*\{': "json",
    r'\A\s*\{\s*"chemical ?[jJ]son"': "cjson",
    r'\A\s*[\[{][\s{]*"': "pymatgen-json",
    r"Program PWSCF": "espresso-out",
    r"Invoking FHI-aims": "aims-output",
    r"\A\s*vasp\.\d": "vasp-out",
    r"<modeling>": "vasp-xml",
    r"(?im)^[^\S\n]*&system\b": "espresso-in",
    r"(?im)^[^\S\n]*%block\s+lattice_(?:cart|abc)": "castep-cell",
    rf"(?m)^[^\S\n]*(?:lattice_vector|atom_frac|atom)[^\S\n]{_VECTOR}": "aims",
    r"(?m)^(?:CRYST1 |ATOM  [ \d]{5} |HETATM)": "proteindatabank",
    r"(?m)^[^\S\n]*(?:PRIMVEC\b|ANIMSTEPS\b|ATOMS *$)": "xsf",
    r"(?m)^[^\S\n]*\S+[^\S\n]+\S+[^\S\n]+xlo xhi": "lammps-data",
    r"\A\s*\d+[^\S\n]+[CSFcsf][^\S\n]*\n": "gen",
    r"\ATITL.*\n(?:.*\n){0,60}?CELL ": "res",
}


def readable_formats() -> tuple[str, ...]:
    return tuple(sorted({*SUFFIXES, *_BY_NAME.values(), *_WITHOUT_SUFFIX.split()}))


def writable_formats() -> tuple[str, ...]:
    return tuple(_WRITABLE.split())


def known_format(name: str, writing: bool = False) -> str:
    """ASE's name for a format. Raises OptionError for one that cannot be read, or written."""
    known = writable_formats() if writing else readable_formats()
    for spelling in (name.lower(), format_by_name(name), format_by_name(f"x.{name}")):
        if spelling in known:
            return str(spelling)
    from difflib import get_close_matches

    near = get_close_matches(name.lower(), known, n=1, cutoff=0.75)
    remedy = f"did you mean {near[0]}?" if near else "use one such as vasp, cif or extxyz"
    raise OptionError(
        f"{name!r} is no format that symfind {'writes' if writing else 'reads'}; {remedy}"
    )


def asked_format(to: str | None, path: str | None) -> str | None:
    """The output format that `--to` or the name of the file asks for, if either does."""
    if path and not to and _parts(path)[1] == ".in" and not format_by_name(path, surely=True):
        raise OptionError(f"{path}: several programs use .in; add --to aims or --to espresso-in")
    name = to or (path and format_by_name(path))
    return known_format(name, writing=True) if name else None


def default_output(input_format: str) -> str:
    """For a calculation's output, that program's input."""
    name = _INPUT_OF.get(input_format, input_format)
    return name if name in writable_formats() else "extxyz"


def renamed(path: str, format_name: str) -> str:
    """The path, with the suffix of a format if its name does not imply that one already."""
    implied = format_by_name(path)
    if implied == format_name or (implied, format_name) == ("extxyz", "xyz"):
        return path
    stem = os.path.splitext(path)[0] if path.lower().endswith(COMPRESSION_SUFFIXES) else path
    stem = os.path.splitext(stem)[0] if _parts(stem)[1] in _BY_SUFFIX else stem
    return stem + SUFFIXES.get(format_name, f".{format_name}").split()[0]


def _parts(path: str) -> tuple[str, str]:
    """The file's name and its suffix, in lower case and without that of a compression."""
    name = os.path.basename(path).lower()
    if name.endswith(COMPRESSION_SUFFIXES):
        name = name.rpartition(".")[0]
    return name, os.path.splitext(name)[1]


def format_by_name(path: str, surely: bool = False) -> str | None:
    """With `surely`, a suffix that other programs share tells nothing."""
    name, suffix = _parts(path)
    if suffix in _SHARED_SUFFIXES and name != "geometry.in" and surely:
        return None
    if suffix in _BY_SUFFIX and not (suffix == ".34" and "car" in name):
        return _BY_SUFFIX[suffix]
    return next((found for pattern, found in _BY_NAME.items() if re.search(pattern, name)), None)


def format_by_content(head: str) -> str | None:
    """From the first lines of a text, with `\\n` as their ends."""
    # Long runs of blanks or digits would make the patterns slow, and tell nothing.
    head = re.sub(r"(\d{3})\d+", r"\1", re.sub(r"(\s{12})[^\S\n]+|(\n\n)\s*\n", r"\1\2", head))
    head += "\n"
    return next((found for pattern, found in _BY_CONTENT.items() if re.search(pattern, head)), None)


def is_structure_name(name: str) -> bool:
    """Whether a search of a directory takes this file: no outputs, logs or settings."""
    found = format_by_name(name, surely=True)
    plain, suffix = _parts(name)
    if found is None or found in CALCULATION_OUTPUTS or _NEVER_STRUCTURES.search(plain):
        return suffix == ".res"
    if suffix in _BY_SUFFIX:
        return suffix not in (".cube", ".lammpstrj", ".wout")
    return found in ("vasp", "aims")


def may_hold_many(path: str) -> bool:
    """False only if reading the file with default options gives one structure at most."""
    found = format_by_name(path, surely=True)
    return found not in CALCULATION_OUTPUTS and found not in ("vasp", "aims", "castep-cell")
