"""CIF 2.0, and the slips of published files."""

import numpy as np
import pytest
from builders import find
from format_support import SALT_CIF, cif, composition, read, symbol

from symfind.errors import ReadError

VERSION_2 = "#\\#CIF_2.0\n"


def is_salt(structure):
    plain = read(SALT_CIF)
    same_cell = np.allclose(structure.lattice, plain.lattice)
    return same_cell and np.allclose(structure.positions, plain.positions)


@pytest.mark.parametrize(
    "more",
    [
        "_a [1 [2 3]\n  # ] a comment\n 'x]' _cell_length_a\n]",
        """_a {'k':[1 2] "l":{'m':"}"}}""",
        '_a """one\n_cell_length_a 9\ndata_other\n;"""',
        "_a\n;a field with ''' and [\n;",
        "_a [\n;a field ]\n;\n]",
        "_a 'it's [' _b word[1",
    ],
)
def test_lists_tables_and_long_strings_are_single_values(more):
    structure = read(VERSION_2 + SALT_CIF.replace("data_test\n", f"data_test\n{more}\n"), "a.cif")
    assert is_salt(structure) and not structure.warnings


@pytest.mark.parametrize("version", [VERSION_2, ""])
def test_a_list_is_one_value_of_a_row_and_may_be_a_position(version):
    rows = "Na1 [0 0 0] [1 2];Cl1 [0.5 0.5 0.5] []"
    text = cif(symbol("F m -3 m"), rows, "5.64 " * 3 + "90 " * 3, "label fract_xyz other")
    text = text.replace("fract_fract_", "fract_")
    assert is_salt(read(version + text, "a.cif"))


@pytest.mark.parametrize("opening", ["[1 2", "{'a':[1]", '"""text'])
def test_what_is_never_closed_is_refused_with_its_line(opening):
    with pytest.raises(ReadError, match="line 3 is never closed"):
        read(VERSION_2 + SALT_CIF.replace("data_test\n", f"data_test\n_a {opening}\n"), "a.cif")


@pytest.mark.parametrize(
    "slip", ["0.50(7).", "0.5.", "0,5", "0..5", "O.5", "0.5(1)(2)", "0.5[3]", "0.5(3)),", "0.5*"]
)
def test_a_slip_with_one_reading_is_read_with_a_warning(slip):
    structure = read(SALT_CIF.replace("Cl1 0.5", f"Cl1 {slip}"))
    [warning] = structure.warnings
    assert is_salt(structure) and slip in warning


@pytest.mark.parametrize("slip", ["--0.5", "0.5.1", "0.5-", "0.5(1)2", "O", "0.5x"])
def test_a_slip_with_several_readings_is_refused(slip):
    with pytest.raises(ReadError, match="write a number"):
        read(SALT_CIF.replace("Cl1 0.5", f"Cl1 {slip}"))


@pytest.mark.parametrize(
    "prose", ["Taken from run 2 of the study.\nThanks", "as in the paper", "END"]
)
def test_prose_after_the_last_row_is_left_out_with_a_warning(prose):
    structure = read(f"{SALT_CIF}\n{prose}\n")
    assert is_salt(structure) and "no row" in structure.warnings[0]


@pytest.mark.parametrize(
    "mix", ["'0.75Sr + 0.25Ba'", ".75Sr+.25Ba", "'0.75Sr2+ + 0.25Ba2+'", "Sr0.75Ba0.25"]
)
def test_a_type_may_sum_the_shares_of_a_site(mix):
    text = cif(
        symbol("P m -3 m"), f"M1 {mix} 0 0 0 0.8", columns="label type_symbol x y z occupancy"
    )
    assert composition(read(text)) == pytest.approx({"Sr": 0.6, "Ba": 0.2})


def test_a_type_of_several_elements_without_shares_gets_a_warning():
    text = cif(symbol("P m -3 m"), "M1 Fe/Ni 0 0 0", columns="label type_symbol x y z")
    assert "Fe/Ni" in read(text).warnings[0]


@pytest.mark.parametrize(("other", "warns"), [("Fe3+", True), ("Fe2+", False)])
def test_merged_oxidation_states_get_a_warning_if_that_raises_the_group(other, warns):
    rows = f"Fe1 Fe2+ 0 0 0;Fe2 {other} 0.5 0.5 0.5"
    found = find(read(cif(symbol("P m -3 m"), rows, columns="label type_symbol x y z")))
    assert (found.number, bool(found.warnings)) == (229, warns)


@pytest.mark.parametrize(("volume", "warns"), [("179.4(1)", False), ("?", False), ("160.1", True)])
def test_the_printed_volume_checks_the_cell(volume, warns):
    assert bool(read(f"{SALT_CIF}_cell_volume {volume}\n").warnings) == warns
