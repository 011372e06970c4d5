"""Kinds of file that people give symfind and that it does not read, so that it can say which.

They are tried before the formats, since an output often echoes the input of its run.
"""

from __future__ import annotations

from typing import NamedTuple

from symfind.formats.registry import Sign


class Unread(NamedTuple):
    what: str
    remedy: str
    sign: Sign | None = None
    file_name: str | None = None
    """A pattern for its usual names, in lower case."""


_CONVERT = "convert it to CIF or extended XYZ"
# fmt: off
UNREAD = (
    Unread("an output of CP2K", "use the run's .restart file", Sign(r"(?m)^ CP2K\| ", "cp2k| ")),
    Unread("an output of SIESTA", "use the run's XV or STRUCT_OUT file",
           Sign("WELCOME TO SIESTA", "welcome to siesta")),
    Unread("an output of ABACUS", "use the run's STRU_ION_D or STRU.cif",
           Sign("Atomic-orbital Based Ab-initio|WELCOME TO ABACUS", "abacus")),
    Unread("an output of Elk", "use the run's GEOMETRY.OUT",
           Sign(r"\| Elk (?:code )?version", "| elk ")),
    Unread("an output of WIEN2k", "use the run's .struct file", Sign(r"(?m)^:ITE\d+:", ":ite")),
    Unread("a log of LAMMPS", "use the run's data or dump file", Sign(r"\s*LAMMPS \(\d")),
    Unread("an output of a Quantum ESPRESSO program other than pw.x", "use that of pw.x",
           Sign(r"Program (?:PHONON|CP|NEB|BANDS|DOS|PROJWFC|POST-PROC) v", "program ")),
    Unread("the data-file.xml of Quantum ESPRESSO before 6.2", "use the run's output",
           Sign(r"<\?iotk ", "<?iotk")),
    Unread("an input of exciting", _CONVERT,
           Sign(r"<structure\s[^>]{0,200}speciespath", "speciespath")),
    Unread("an input of FLEUR", _CONVERT, Sign("<fleurInput", "<fleurinput")),
    Unread("an input of OpenMX", _CONVERT,
           Sign(r"(?i)<Atoms\.SpeciesAndCoordinates", "<atoms.speciesandcoordinates")),
    Unread("an input of Octopus", _CONVERT,
           Sign(r"(?im)^%(?:reduced)?coordinates *$", "coordinates")),
    Unread("an input of ORCA", _CONVERT, Sign(r"(?im)^\* ?xyz +-?\d+ +\d", "xyz")),
    Unread("a Tripos mol2 file", _CONVERT, Sign("@<TRIPOS>", "@<tripos>")),
    Unread("a Chemical Markup Language file", _CONVERT, Sign("<atomArray", "<atomarray")),
    Unread("a formatted checkpoint of Gaussian", _CONVERT, file_name=r"\.fch?k?$"),
    Unread("a database of ASE", "export it with ase convert", file_name=r"\.(db|aselmdb)$"),
    Unread("a restart file of GPAW", "export it with ase convert", file_name=r"\.gpw$"),
    Unread("a file of VASP without a structure", "use the POSCAR or CONTCAR beside it",
           file_name=r"^(incar|kpoints|potcar|wavecar|doscar|procar|eigenval|ibzkpt|oszicar)$"),
)
# fmt: on
