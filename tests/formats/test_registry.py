"""What holds for every format of a code: how it is found, sent to a worker, and refused."""

import gzip
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from builders import find
from code_samples import SAMPLES, VOLUME, sample
from format_support import SALT_POSCAR, read

from symfind.errors import ReadError
from symfind.formats.catalogue import FORMATS
from symfind.formats.detection import is_structure_file
from symfind.formats.reading import read_structures, split_frames
from symfind.formats.registry import Role


def only_frame(name, data):
    [frame] = split_frames(name, data=data)
    return frame


@pytest.mark.parametrize("name", SAMPLES)
def test_a_format_is_found_by_its_content_and_read_after_a_journey(name):
    frame = only_frame("-", sample(name).encode())
    structure = pickle.loads(pickle.dumps(frame)).load()
    found = find(structure)
    assert (frame.format, found.number, found.formula, found.warnings) == (name, 216, "GaAs", ())
    assert abs(np.linalg.det(structure.lattice)) / len(structure) == pytest.approx(VOLUME / 2)
    if FORMATS[name].role is Role.OUTPUT and name != "phonopy-yaml":
        assert structure.info["energy"] == pytest.approx(-8.5)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_format_is_read_under_its_usual_name_as_windows_saves_it(name, tmp_path):
    file, text = SAMPLES[name]
    plain = read(text, file)
    for data in (text.replace("\n", "\r\n").encode("utf-16"), text.rstrip().encode("utf-8-sig")):
        (tmp_path / f"{file}.gz").write_bytes(gzip.compress(data))
        [structure] = read_structures(str(tmp_path / f"{file}.gz"))
        assert np.array_equal(structure.positions, plain.positions)
        assert structure.warnings == ()
    assert is_structure_file(str(tmp_path / f"{file}.gz")) == (name != "vasp-grid")


@pytest.mark.parametrize(
    ("file", "text", "taken"),
    [
        ("POSCAR.txt", SALT_POSCAR, True),
        ("relaxed", SALT_POSCAR, True),
        ("POSCAR.txt", "notes on the run\n", False),
        ("POSCAR", "cut short\n", True),
        ("OUTCAR", "", False),
        ("run.bak", SALT_POSCAR, False),
        ("make.py", SALT_POSCAR, False),
        ("control.in", "xc pbe\n", False),
        ("settings.json", '{"encut": 520}', False),
        ("numbers.dat", "3\n# t x y z\n1 0.1 0.2 0.3\n", False),
        ("queue.yml", "# hardware\n" + "key: some value of it\n" * 30, False),
    ],
)
def test_a_directory_search_opens_a_file_whose_name_does_not_tell(tmp_path, file, text, taken):
    (tmp_path / file).write_text(text)
    assert is_structure_file(str(tmp_path / file)) == taken


def test_every_format_of_our_own_has_a_sample_and_a_row_in_the_manual():
    modules = {FORMATS[name].reader for name in SAMPLES}
    assert modules == {entry.reader for entry in FORMATS.values() if "codes." in entry.reader}
    manual = (Path(__file__).parents[2] / "docs" / "formats.md").read_text()
    rows = "".join(re.findall(r"(?m)^\|.*", manual))
    assert [name for name, e in FORMATS.items() if e.checked and f"`{name}`" not in rows] == []


def test_a_poscar_loads_no_other_format():
    code = f"""import sys
from symfind.formats.reading import split_frames
next(split_frames("POSCAR", data={SALT_POSCAR.encode()!r})).load()
print(*(name for name in sys.modules if name.startswith(("ase", "symfind.formats."))))"""
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "formats.poscar" in loaded
    assert not re.search(r"\base\b|codes|listing|declared|\.cif|\.xyz", loaded)


@pytest.mark.parametrize(
    ("file", "text", "kind"),
    [
        ("run.out", " * WELCOME TO SIESTA *\n" + sample("siesta-fdf"), "output of SIESTA"),
        ("run.out", " CP2K| version string\n", "output of CP2K"),
        ("a.mol2", "@<TRIPOS>MOLECULE\n", "mol2"),
        ("INCAR", "ENCUT = 520\n", "without a structure"),
    ],
)
def test_a_known_kind_of_file_that_is_not_read_is_named(file, text, kind):
    with pytest.raises(ReadError, match=kind):
        read(text, file)


def test_a_format_that_is_left_to_ase_says_so():
    text = "water\n 1\n    1SOL      O    1   0.100   0.100   0.100\n 1.0 1.0 1.0\n"
    assert "has not checked" in read(text, "a.gro").warnings[0]
