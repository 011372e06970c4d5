"""One crystal in each format: zinc-blende GaAs with a = 5.6 Å, typed after the formats' manuals."""

import json

VOLUME = 5.6**3 / 4
"""Of the primitive cell, in Å³."""
VECTORS = "0 2.8 2.8\n2.8 0 2.8\n2.8 2.8 0\n"
H = 5.29123315
"""Half the cube's edge in bohr."""
Q = H / 2
IN_BOHR = f"0 {H} {H}\n{H} 0 {H}\n{H} {H} 0\n"
HEADER = f"arsenide\n1.0\n{VECTORS}Ga As\n1 1\n"


def each(form, rows=VECTORS):
    return "".join(form.format(row, k=k) + "\n" for k, row in enumerate(rows.splitlines(), 1))


def pdb_atom(name, x, y, z, occupancy=1.0, element=None):
    element = name.strip() if element is None else element
    place = f"{x:8.3f}{y:8.3f}{z:8.3f}{occupancy:6.2f}"
    return f"HETATM    1 {name:<4} UNL A   1    {place} 10.00          {element:>2}\n"


def cryst1(symbol, a=5.6, b=5.6, c=5.6, gamma=90.0):
    return f"CRYST1{a:9.3f}{b:9.3f}{c:9.3f}  90.00  90.00{gamma:7.2f} {symbol:<11}   4\n"


def wien2k_site(name, number, *positions):
    rows = [f"ATOM  -1: X={x:.8f} Y={y:.8f} Z={z:.8f}\n" for x, y, z in positions]
    rows.insert(1, f"          MULT={len(positions):2}          ISPLIT= 2\n")
    return "".join(rows) + f"{name:<10} NPT=  781  R0=0.00005000 RMT=    2.0000   Z: {number}.0\n"


def optimade(**changes):
    fields = {
        "lattice_vectors": [[0, 2.8, 2.8], [2.8, 0, 2.8], [2.8, 2.8, 0]],
        "cartesian_site_positions": [[0, 0, 0], [1.4, 1.4, 1.4]],
        "species_at_sites": ["cation", "anion"],
        "species": [
            {"name": "cation", "chemical_symbols": ["Ga"], "concentration": [1]},
            {"name": "anion", "chemical_symbols": ["As"], "concentration": [1]},
        ],
    }
    return json.dumps({"id": "x-1", "type": "structures", "attributes": fields | changes})


def outcar_step(shift, energy):
    return (
        "--------- Iteration    1(   1)  ---------\n  volume of cell :       43.90\n"
        f" direct lattice vectors       reciprocal lattice vectors\n{VECTORS}"
        f" POSITION          TOTAL-FORCE (eV/Angst)\n -----\n0 0 0 0 0 0\n"
        f"{1.4 + shift} 1.4 1.4 0 0 0\n"
        f" -----\n  free  energy   TOTEN  =   {energy} eV\n"
    )


OUTCAR_HEAD = (
    " vasp.6.4.2 20Jul23\n"
    + " POTCAR:    PAW_PBE Ga_d 06Jul2010\n POTCAR:    PAW_PBE As 22Sep2009\n" * 2
    + "   ions per type =               1   1\n   IBRION =      2    ionic relax: 0-MD\n"
)
VASPRUN_STRUCTURE = (
    f'<structure>\n<crystal><varray name="basis">\n{each("<v> {} </v>")}</varray></crystal>\n'
    '<varray name="positions">\n<v> 0 0 0 </v>\n<v> 0.25 0.25 0.25 </v>\n</varray></structure>\n'
)
ABINIT = (
    "acell 3*5.6 Angstrom\nrprim 0 1/2 1/2  1/2 0 1/2  1/2 1/2 0\n"
    "ntypat 2 znucl 31 33\nnatom 2 typat 1 2\nxred 3*0 3*0.25\n"
)
GULP_ROWS = (
    " ------\n No. Atomic x y z Charge Occupancy\n Label (Frac) (Frac) (Frac) (e) (Frac)\n ------\n"
    " 1 Ga c 0.000000 0.000000 0.000000 3.0 1.000000\n"
    " 2 As c 0.250000 * 0.250000 0.250000 1.0 1.0\n"
    " 3 As s 0.260000 0.250000 0.250000 -4.0 1.000000\n ------\n"
)

SAMPLES = {
    "vasp-out": ("OUTCAR", OUTCAR_HEAD + outcar_step(0.3, -7.0) + outcar_step(0, -8.5)),
    "vasp-xml": (
        "vasprun.xml",
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<modeling>\n<atominfo><array name="atoms">\n'
        "<set><rc><c>Ga</c><c>1</c></rc>\n<rc><c>As</c><c>2</c></rc></set></array></atominfo>\n"
        f'<calculation>\n{VASPRUN_STRUCTURE}<energy><i name="e_fr_energy"> -8.5 </i></energy>\n'
        "</calculation>\n</modeling>\n",
    ),
    "vasp-xdatcar": ("XDATCAR", HEADER + "Direct configuration=     1\n0 0 0\n0.25 0.25 0.25\n"),
    "vasp-grid": ("CHGCAR", HEADER + "Direct\n0 0 0\n.25 .25 .25\n\n 1 2 2\n 0.1 0.2 0.3 0.4\n"),
    "espresso-in": (
        "scf.in",
        "&control\n outdir = './a=3/' ! scratch\n/\n&system\n"
        " ibrav = 2, A = 5.6, nat = 2, ntyp = 2\n/\n"
        "ATOMIC_SPECIES\nGa 69.7 Ga.upf\nAs 74.9 As.upf\n"
        "ATOMIC_POSITIONS {alat}\nGa 0 0 0\nAs 1/4 2.5d-1 2^(-2)\nK_POINTS gamma\n",
    ),
    "espresso-out": (
        "scf.out",
        f" Program PWSCF v.7.2 starts\n number of atoms/cell = 2\n"
        f" celldm(1)= {2 * H}  celldm(2)= 0.0\n"
        " crystal axes: (cart. coord. in units of alat)\n"
        + each(" a({k}) = ( {} )", "-0.5 0 0.5\n0 0.5 0.5\n-0.5 0.5 0")
        + " site n.     atom      positions (alat units)\n"
        " 1 Ga tau( 1) = ( 0 0 0 )\n 2 As tau( 2) = ( 0.2 0.25 0.25 )\n! total energy = -0.5 Ry\n"
        "ATOMIC_POSITIONS (angstrom)\nGa 0 0 0\nAs 1.4 1.4 1.4\n! total energy = -0.6247385 Ry\n",
    ),
    "espresso-xml": (
        "data-file-schema.xml",
        '<qes:espresso xmlns:qes="q">\n<output><atomic_structure nat="2"><atomic_positions>\n'
        f'<atom name="Ga">0 0 0</atom>\n<atom name="As">{Q} {Q} {Q}</atom>\n</atomic_positions>\n'
        f"<cell>\n{each('<a{k}>{}</a{k}>', IN_BOHR)}</cell></atomic_structure>\n"
        "<total_energy><etot>-0.31236924</etot></total_energy></output>\n</qes:espresso>\n",
    ),
    "abinit-in": ("run.abi", ABINIT),
    "abinit-out": (
        "run.abo",
        ".Version 9.10.3 of ABINIT\n -outvars: echo values of preprocessed input variables ---\n"
        + ABINIT.replace("3*0.25", "0.2 0.25 0.25")
        + "=======\n -outvars: echo values of variables after computation ---\n"
        + f"P mkmem 2\n etotal -0.31236924\n{ABINIT}=======\n",
    ),
    "cp2k-in": (
        "run.inp",
        "@SET HALF 2.8\n&FORCE_EVAL\n &SUBSYS\n  &CELL\n   A 0 ${HALF} $HALF\n"
        "   B [nm] 0.28 0 0.28\n"
        "   C 2.8 2.8 0\n  &END CELL\n  &COORD\n   SCALED\n   one 0 0 0\n"
        "   As 1/4 1/4 1/4\n  &END\n"
        "  &KIND ONE\n   ELEMENT Ga\n  &END KIND\n &END SUBSYS\n&END FORCE_EVAL\n",
    ),
    "siesta-fdf": (
        "run.fdf",
        "Lattice.Constant 0.56 nm\n%block LatticeVectors\n0 0.5 0.5\n0.5 0 0.5\n0.5 0.5 0\n"
        "%endblock LatticeVectors\n%block Chemical_Species_Label\n1 31 one\n2 33 two\n%endblock\n"
        "AtomicCoordinatesFormat Ang\n%block AtomicCoordinatesAndAtomicSpecies\n0 0 0 1\n"
        "1.4 1.4 1.4 2\n%endblock AtomicCoordinatesAndAtomicSpecies\n",
    ),
    "siesta-xv": (
        "run.XV",
        each("{} 0 0 0", IN_BOHR) + f"2\n1 31 0 0 0 0 0 0\n2 33 {Q} {Q} {Q} 0 0 0\n",
    ),
    "struct_out": ("run.STRUCT_OUT", VECTORS + "2\n1 31 0 0 0\n2 33 0.25 0.25 0.25\n"),
    "castep-cell": (
        "run.cell",
        f"%block lattice_cart\nbohr\n{IN_BOHR}%endblock lattice_cart\n"
        "%BLOCK POSITIONS_FRAC\n31 0 0 0\nAS 1/4 1/4 1/4 ! anion\n%ENDBLOCK POSITIONS_FRAC\n",
    ),
    "castep-castep": (
        "run.castep",
        f" Real Lattice(A)    Reciprocal Lattice(1/A)\n"
        f"{VECTORS} Current cell volume = 43.904 A**3\n"
        " x Element Atom Fractional coordinates of atoms x\n x Number u v w x\n x-----x\n"
        " x Ga 1 0.000000 0.000000 0.000000 x\n x As 1 0.250000 0.250000 0.250000 x\n xxxxxxx\n"
        "Final free energy (E-TS) = -8.5 eV\n",
    ),
    "castep-geom": (
        "run.geom",
        f" 0\n -0.31236924 -0.3 <-- E\n{each('{} <-- h', IN_BOHR)}"
        f" Ga 1 0 0 0 <-- R\n As 1 {Q} {Q} {Q} <-- R\n Ga 1 0 0 0 <-- F\n",
    ),
    "aims": (
        "geometry.in",
        each("lattice_vector {}") + "atom 0 0 0 Ga\natom_frac .25 .25 .25d0 As\n",
    ),
    "aims-output": (
        "aims.out",
        f" Invoking FHI-aims ...\n Input geometry:\n | Unit cell:\n{each(' | {}')}"
        " | 1: Species Ga 0 0 0\n | 2: Species As 1.1 1.4 1.4\n | \n Lattice parameters\n"
        " Updated atomic structure:\n x [A] y [A] z [A]\n atom 0 0 0 Ga\n"
        " atom 1.4 1.4 1.4 As\n -----\n"
        " | Total energy corrected : -0.85E+01 eV\n",
    ),
    "abacus": (
        "STRU",
        "ATOMIC_SPECIES\nGa 69.7 Ga.upf\nAs 74.9 As.upf\nLATTICE_CONSTANT\n1.8897261 // bohr\n"
        f"LATTICE_VECTORS\n{VECTORS}ATOMIC_POSITIONS\nCartesian\n"
        "Ga\n0.0\n1\n0 0 0 1 1 1\nAs #label\n0.0\n1\n1.4 1.4 1.4 m 0 0 1\n",
    ),
    "crystal-in": (
        "run.d12",
        "GaAs\nCRYSTAL\n0 0 0\n216\n5.6\n2\n31 0 0 0\n233 .25 .25 .25\nEND\n",
    ),
    "crystal": (
        "fort.34",
        f"3 5 6\n{VECTORS}1\n1 0 0\n0 1 0\n0 0 1\n0 0 0\n2\n31 0 0 0\n233 1.4 1.4 1.4\n216 24\n",
    ),
    "crystal-out": (
        "run.out",
        " PRIMITIVE CELL - CENTRING CODE 5/0 VOLUME= 43.904 - DENSITY 5.4 g/cm^3\n A B C ALPHA\n"
        " 3.95979797 3.95979797 3.95979797 60.0 60.0 60.0\n"
        " ATOMS IN THE ASYMMETRIC UNIT 2 - ATOMS IN THE UNIT CELL: 2\n ATOM X/A Y/B Z/C\n *****\n"
        " 1 T 31 GA 0.0 0.0 0.0\n 2 T 233 AS 2.5E-01 2.5E-01 2.5E-01\n"
        " == SCF ENDED - CONVERGENCE ON ENERGY E(AU) -3.1236924E-01 CYCLES 7\n",
    ),
    "gulp-in": (
        "run.gin",
        "opti conp\ntitle\ncell of an arsenide\nend\ncell\n5.6 5.6 5.6 90 90 90\nfractional\n"
        "Ga core 0 0 0 3.0\nAs core 1/4 1/4 1/4 1.0 0 0 0\nAs shel 0.25 0.25 0.25\nspace\n"
        "F -4 3 M\n",
    ),
    "gulp-out": (
        "run.gout",
        "* GENERAL UTILITY LATTICE PROGRAM *\n* Input for Configuration = 1 *\n Formula = Ga1As1\n"
        f" Dimensionality = 3 : Bulk\n Cartesian lattice vectors (Angstroms) :\n\n{VECTORS}"
        f" Fractional coordinates of asymmetric unit :\n{GULP_ROWS}"
        " Total lattice energy = -8.5 eV\n",
    ),
    "struct": (
        "run.struct",
        "GaAs\nF   LATTICE,NONEQUIV.ATOMS:  2\nMODE OF CALC=RELA unit=ang\n"
        + " 10.582466 10.582466 10.582466 90.000000 90.000000 90.000000\n"
        + wien2k_site("Ga", 31, (0, 0, 0))
        + wien2k_site("As 1", 33, (0.25, 0.25, 0.25)),
    ),
    "elk": (
        "elk.in",
        f"scale\n {H}\navec\n0 1 1\n1 0 1\n1 1 0\natoms\n 2 : nspecies\n 'Ga.in'\n 1\n 3*0.0\n"
        " 'As.in' : spfname\n 1\n 0.25, 0.25, 0.25\n",
    ),
    "turbomole": (
        "coord",
        f"$coord\n0 0 0 ga\n{Q} {Q} {Q} as f\n$periodic 3\n$lattice angs\n{VECTORS}$end\n",
    ),
    "gen": ("geo.gen", f"2 F\nGa As\n1 1 0 0 0\n2 2 0.25 0.25 0.25\n0 0 0\n{VECTORS}"),
    "gaussian-in": (
        "run.gjf",
        "%chk=a.chk\n#P PBEPBE/3-21G\n\narsenide\n\n0 1\n31 -1 0. 0. 0.\nAs(Iso=75) 0 q q q\n"
        f"{each('Tv {}')}\nq = 1.4\n\n",
    ),
    "lammps-data": (
        "data.gaas",
        f"arsenide\n2 atoms\n2 atom types\n{each('{} XXvec')}0 0 0 abc origin\n\nMasses\n"
        f"\n".replace("XX", "{}").format(*"abc")
        + "1 69.723\n2 74.92\n\nAtoms\n\n2 2 -1.0 1.4 1.4 1.4\n1 1 1.0 0 0 0\n",
    ),
    "lammps-dump-text": (
        "dump.gaas",
        "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS xy xz yz pp pp pp\n"
        "0 7.91959595 1.97989899\n0 4.57238085 1.97989899\n0 3.23316151 1.14309521\n"
        "ITEM: ATOMS id type element xs ys zs\n1 1 Ga 0 0 0\n2 2 As 0.25 0.25 0.25\n",
    ),
    "xsd": (
        "run.xsd",
        '<?xml version="1.0" encoding="latin1"?>\n<!DOCTYPE XSD []>\n<XSD Version="6.0">\n'
        '<IdentityMapping>\n<Atom3d Name="Ga1" Components="Ga"/>\n'
        '<Atom3d Name="As2" XYZ="0.25,0.25,0.25" Components="As"/>\n'
        '<SpaceGroup AVector="5.6,0,0" BVector="0,5.6,0" CVector="0,0,5.6" GroupName="F-43M"/>\n'
        "</IdentityMapping>\n</XSD>\n",
    ),
    "dmol-car": (
        "run.car",
        "!BIOSYM archive 3\nPBC=ON\n\n!DATE Mon Jan 01\nPBC 5.6 5.6 5.6 90 90 90 (F-43M)\n"
        "Ga1 0 0 0 XXXX 1 xx Ga 0.0\nAs2 1.4 1.4 1.4 XXXX 1 xx As 0.0\nend\nend\n",
    ),
    "res": (
        "run.res",
        "TITL arsenide\nCELL 0.71073 5.6 5.6 5.6 90 90 90\nLATT -4\nSYMM -X, -Y, Z\nSFAC GA AS\n"
        "UNIT 4 4\nFVAR 1.0\nGA1 1 10.0 10.0 10.0 10.5 0.01 0.01 =\n  0.01 0 0 0\n"
        "AS1 2 0.25 0.25 0.25 10.5 0.01\nHKLF 4\nEND\nQ1 1 0.1 0.2 0.3 11.0 0.05 0.6\n",
    ),
    "proteindatabank": (
        "run.pdb",
        cryst1("F -4 3 m") + pdb_atom("GA", 0, 0, 0) + pdb_atom("AS", 1.4, 1.4, 1.4) + "END\n",
    ),
    "xsf": (
        "run.xsf",
        f"# a\nCRYSTAL\nPRIMVEC\n{VECTORS}PRIMCOORD\n2 1\n31 0 0 0\nAs 1.4 1.4 1.4\n",
    ),
    "cube": (
        "run.cube",
        f"density\n\n-2 0 0 0\n{each('1 {}', IN_BOHR)}31 31.0 0 0 0\n33 33.0 {Q} {Q} {Q}\n"
        f"1 1\n0.1\n",
    ),
    "phonopy-yaml": (
        "phonopy.yaml",
        "phonopy:\n  calculator: qe\nunit_cell:\n  lattice:\n"
        + each("  - [ {} ]", IN_BOHR.replace(" ", ", "))
        + "  points:\n  - symbol: Ga # 1\n    coordinates: [ 0, 0, 0 ]\n"
        "  - symbol: As\n    coordinates: [ 0.25, 0.25, 25e-2 ]\n",
    ),
    "optimade": ("entry.json", optimade() + "\n"),
}
"""For each format, a usual name and a text."""


def sample(name, *changes):
    """The text of a sample, with each old part of some pairs replaced by its new one."""
    text = SAMPLES[name][1]
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text, old
        text = text.replace(old, new)
    return text
