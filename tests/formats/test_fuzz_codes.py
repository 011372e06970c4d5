"""A damaged file of any code gives a structure or one clear line. Seeded, and brief."""

import os
import random
import re

import numpy as np
import pytest
from code_samples import SAMPLES
from format_support import read_all

from symfind.errors import SymfindError

ROUNDS = int(os.environ.get("SYMFIND_FUZZ_ROUNDS", "120"))
TRAPS = [
    *[
        "nan",
        "inf",
        "-inf",
        "0",
        "-1",
        "1",
        "2",
        "3",
        "0.5",
        "1e300",
        "1e-300",
        "99999999999",
        "1/0",
        "9*1",
        "0*1",
        "*1",
        "x",
        "X",
        "H",
        "é",
        "²",
        "٣",
        "-",
        ".",
        ",",
        "=",
        ":",
        ";",
        "'",
        '"',
    ],
    *["(", ")", "[", "]", "{", "}", "<", ">", "&", "%", "$", "#", "!", "/", "\\", "END", "null"],
    *("", "\n", "\n\n", " "),
]
BUILDERS = [
    (
        "crystal-in",
        "t\nCRYSTAL\n0 0 2\n12\n0 3 6\n5 6 7 95\n1\n6 .1 .2 .3\nSUPERCEL\n2 0 0 0 1 0 0 0 1\n",
    ),
    ("crystal-in", "t\nSLAB\n47\n5 6\n1\n6 .1 .2 .8\nSUPERCON\n2 0\n0 1\nEND\n"),
    (
        "gulp-in",
        "scale 1\ncell\n5 6 7 90 95 90\ncart\nC 1 2 3\nspace 12\norigin 0 3 6\nsupe 2 1 1\n",
    ),
    (
        "siesta-fdf",
        "ZM.UnitsAngle deg\n%block ChemicalSpeciesLabel\n1 6 C\n%endblock\n"
        "%block Zmatrix\nmolecule\n"
        "1 0 0 0 1 2 3\n1 1 0 0 r 90 0\n1 2 1 0 r 100 30\n1 1 2 3 s 95 115\ncartesian\n1 9 9 9\n"
        "variables\nr 3\nconstraints\ns r 1 0.5\n%endblock\n",
    ),
]


def damaged(text, rng):
    """With a few words or lines replaced, doubled or dropped, or with its end cut off."""
    for _ in range(rng.randint(1, 3)):
        parts = re.split(rng.choice([r"(\s+)", r"(\n)", r"([^\w.]+)"]), text)
        place = rng.randrange(len(parts))
        choices = [rng.choice(TRAPS), rng.choice(TRAPS), rng.choice(parts), parts[place] * 2, ""]
        parts[place] = rng.choice(choices)
        text = "".join(parts)
    return text[: rng.randrange(len(text) + 1)] if rng.random() < 0.2 else text


def try_damaged(name, whole):
    rng, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        text = damaged(whole, rng)
        try:
            structures = read_all(text, format=name)
        except SymfindError as error:
            assert error.kind != "internal" and "\n" not in str(error) and len(str(error)) < 400
            refused += 1
        else:
            assert all(len(s) and np.isfinite(s.lattice).all() for s in structures), text
    assert 0 < refused < ROUNDS


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_structure_or_one_line(name):
    try_damaged(name, SAMPLES[name][1])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(("name", "text"), BUILDERS, ids=[name for name, _ in BUILDERS])
def test_a_damaged_input_that_builds_its_structure_does_too(name, text):
    assert read_all(text, format=name)
    try_damaged(name, text)
