"""Whatever the text, a parser gives a result or one of symfind's errors."""

import re
from contextlib import suppress

import numpy as np
from format_support import SALTS, cif, operations, read, read_all
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from symfind import SymfindError, find_symmetry
from symfind.formats.declared.contents import parse_formula
from symfind.formats.elements import NUMBERS, LabelReader, symbol_of
from symfind.groups.hall import decode_hall
from symfind.groups.settings import SPACE_GROUPS
from symfind.groups.symbols import find_settings
from symfind.groups.triplets import format_triplet, parse_triplet

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=300,
    suppress_health_check=[HealthCheck.too_slow],
)
TRAPS = "nan inf 0 -1 ? . 1e300 1e-300 99999999999 ' \" ; loop_ data_ _a x,y 1/0 ( # \n"
junk = st.sampled_from([*TRAPS.split(" "), ""]) | st.text(max_size=4)
SAMPLES = SALTS | {
    "listed.cif": cif(
        operations("x,y,z", "'-x, -y, z+1/2'"),
        "Fe1 .1 .2 .3 .5;Ni1 .1 .2 .3 .5",
        columns="label x y z occupancy",
        more="_chemical_formula_sum 'Fe Ni'\n_note\n;\ntext\n;",
    )
}


@settings(seeded, max_examples=1500)
@given(st.sampled_from(list(SAMPLES)), st.lists(st.tuples(st.integers(0, 999), junk), max_size=3))
def test_a_damaged_file_gives_an_answer_or_one_line(name, changes):
    words = re.split(r"(\s+)", SAMPLES[name])
    for place, word in changes:
        words[place % len(words)] = word
    try:
        found = [find_symmetry(structure) for structure in read_all("".join(words), name)]
    except SymfindError as error:
        assert error.kind != "internal" and "\n" not in str(error)
    else:
        assert all(result.atoms > 0 for result in found)


@seeded
@given(st.lists(st.sampled_from([" ", "\t", "\n", " # it's _a note\n", "\n\n "]), min_size=1))
def test_the_layout_of_a_cif_does_not_matter(gaps):
    words = SALTS["salt.cif"].replace("F m -3 m", "Fm-3m").split()
    text = "".join(word + gaps[place % len(gaps)] for place, word in enumerate(words))
    assert np.array_equal(read(text, "a.cif").positions, read(SALTS["salt.cif"]).positions)


@seeded
@given(
    st.lists(st.integers(-3, 3), min_size=9, max_size=9),
    st.lists(st.integers(-24, 24), min_size=3, max_size=3),
)
def test_a_triplet_reads_back_as_it_was_written(entries, shifts):
    rotation, translation = np.reshape(entries, (3, 3)), np.array(shifts) / 24
    matrix, shift = parse_triplet(format_triplet(rotation, translation).upper().replace(",", " , "))
    assert np.array_equal(matrix, rotation) and np.allclose(shift, translation)


@seeded
@given(st.text("xyzXY0123/+-.,* '", max_size=20))
def test_any_triplet_is_finite_or_refused(text):
    with suppress(SymfindError):
        assert all(np.isfinite(part).all() for part in parse_triplet(text))


@seeded
@given(st.sampled_from(SPACE_GROUPS.settings), st.sampled_from(["", " ", "  "]), st.booleans())
def test_a_symbol_is_found_in_any_spelling(setting, gap, plain):
    for symbol in setting.spaced_symbols:
        text = symbol.replace(" ", gap)
        assert setting in find_settings(text.replace("_", "").upper() if plain else text)


@seeded
@given(st.text("PFIRCmncd12346-/:_ ()'\"*xyzuvw", max_size=14) | st.text(max_size=8))
def test_any_symbol_is_a_group_or_refused(text):
    with suppress(SymfindError):
        assert len({setting.number for setting in find_settings(text)}) == 1
    with suppress(SymfindError):
        assert 1 <= len(decode_hall(text)) <= 384


@seeded
@given(st.text(max_size=8) | st.text("HOCaWt12+-_() .", max_size=8))
def test_any_label_or_formula_gives_elements_or_nothing(text):
    assert {symbol_of(text), LabelReader([text]).element(text)} <= {None, *NUMBERS}
    assert parse_formula(text).keys() <= NUMBERS.keys()
