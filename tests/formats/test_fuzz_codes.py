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


def damaged(text, rng):
    """With a few words or lines replaced, doubled or dropped, or with its end cut off."""
    for _ in range(rng.randint(1, 3)):
        parts = re.split(rng.choice([r"(\s+)", r"(\n)", r"([^\w.]+)"]), text)
        place = rng.randrange(len(parts))
        choices = [rng.choice(TRAPS), rng.choice(TRAPS), rng.choice(parts), parts[place] * 2, ""]
        parts[place] = rng.choice(choices)
        text = "".join(parts)
    return text[: rng.randrange(len(text) + 1)] if rng.random() < 0.2 else text


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_structure_or_one_line(name):
    rng, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        text = damaged(SAMPLES[name][1], rng)
        try:
            structures = read_all(text, format=name)
        except SymfindError as error:
            assert error.kind != "internal" and "\n" not in str(error) and len(str(error)) < 400
            refused += 1
        else:
            assert all(len(s) and np.isfinite(s.lattice).all() for s in structures), text
    assert 0 < refused < ROUNDS
