"""No output destroys data."""

import os
import stat
import threading
from pathlib import Path

import pytest
from cli_support import frame, poscar, put, spawn, start

from symfind.formats.saving import write_atomically

FRAMES = frame() + frame(4) + frame(5)
FIXED = poscar().replace("Direct", "Selective\nDirect").replace(".5 .5 .5", ".5 .5 .5 F F F")


def other_names(name):
    os.symlink(name, f"symbolic-{name}")
    os.link(name, f"hard-{name}")
    return name, f"./{name}", os.path.abspath(name), f"symbolic-{name}", f"hard-{name}"


def test_one_frame_does_not_replace_all_under_any_name(symfind):
    put("md.xyz", FRAMES)
    for name in other_names("md.xyz"):
        result = symfind("refine", "md.xyz", "--index", 1, "-o", name)
        assert result.refused(3, name, "1 of its 3 structures")
        assert Path(name).read_text() == FRAMES


def test_all_frames_may_replace_their_file(symfind):
    put("md.xyz", FRAMES)
    assert symfind("refine", "md.xyz", "--index", "::-1", "-o", "md.xyz").status == 0
    assert symfind("md.xyz", "--print", "number").out.split() == ["123", "123", "221"]


def test_an_input_is_known_on_standard_input_and_late_in_a_piped_list(symfind):
    put("md.xyz", FRAMES)
    with open("md.xyz") as redirected:
        process = start("refine", "-", "--index", 0, "-o", "md.xyz", stdin=redirected)
        assert "1 of its 3" in process.communicate()[1]
    names = [str(put(f"{letter}.xyz", frame())) for letter in "abc"]
    words = "refine", "--files-from", "-", "--index", 0, "-o", "md.xyz"
    assert symfind(*words, stdin="\n".join([*names, "md.xyz"])).refused(3, "1 of its 3")
    assert Path("md.xyz").read_text() == FRAMES


def test_an_input_keeps_its_format_and_what_the_new_cell_cannot_hold(symfind):
    put("POSCAR", FIXED)
    assert symfind("refine", "POSCAR", "--to", "cif", "-o", "POSCAR", "-q").refused(3, "into cif")
    assert symfind("refine", "POSCAR", "-o", "POSCAR", "-q").refused(3, "fixed atoms")
    assert Path("POSCAR").read_text() == FIXED
    assert symfind("refine", "POSCAR", "--cell", "input", "-o", "POSCAR").status == 0
    assert "F F F" in Path("POSCAR").read_text()


def test_a_directory_of_outputs_spares_the_inputs_that_come_later(symfind):
    put("a.vasp", poscar())
    put("a.extxyz", FRAMES)
    result = symfind("refine", "a.vasp", "a.extxyz", "--to", "extxyz", "--output-dir", ".")
    assert result.status == 3 and Path("a.extxyz").read_text() == FRAMES


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_standard_output_by_name_appends_to_a_log(name):
    put("POSCAR", poscar())
    os.symlink("/dev/stdout", "link")
    with open(put("log", "earlier\n"), "a") as log:
        assert spawn("refine", "POSCAR", "-o", name, stdout=log).status == 0
    assert Path("log").read_text().startswith("earlier\nFe Im-3m")


def test_another_descriptor_keeps_its_position(symfind):
    put("POSCAR", poscar())
    with open("log", "wb", buffering=0) as log:
        name = f"/dev/fd/{log.fileno()}"
        assert symfind("refine", "POSCAR", "-o", name).refused(3, "not open")
        os.set_inheritable(log.fileno(), True)
        log.write(b"before\n")
        assert symfind("refine", "POSCAR", "-o", name).status == 0
        log.write(b"after\n")
    lines = Path("log").read_text().splitlines()
    assert (lines[0], lines[1], lines[-1]) == ("before", "Fe Im-3m (229)", "after")


def test_an_input_does_not_grow_while_it_is_read():
    with open(put("md.xyz", FRAMES), "a") as same:
        assert spawn("refine", "md.xyz", stdout=same).refused(3, "leads into an input")
    assert Path("md.xyz").read_text() == FRAMES


def test_a_pipe_stays_a_pipe():
    os.mkfifo("pipe")
    writer = threading.Thread(target=write_atomically, args=("pipe", b"text"))
    writer.start()
    assert Path("pipe").read_bytes() == b"text"
    writer.join()
    assert stat.S_ISFIFO(os.stat("pipe").st_mode)


def test_a_replaced_file_keeps_mode_and_owner_and_its_hard_links_keep_the_old_content():
    put("out", "old").chmod(0o604)
    os.link("out", "snapshot")
    os.utime("out", (0, 0))
    if os.geteuid() == 0:
        os.chown("out", 1234, 5678)
    old = os.stat("out")
    write_atomically("out", b"")
    new = os.stat("out")
    assert (new.st_mode, new.st_uid, new.st_gid) == (old.st_mode, old.st_uid, old.st_gid)
    assert new.st_mtime > 0 and new.st_size == 0
    assert Path("snapshot").read_text() == "old"


def test_a_link_that_leads_nowhere_is_refused_before_the_work(symfind):
    put("POSCAR", poscar())
    os.symlink("loop", "loop")
    os.symlink("missing/file", "dangling")
    assert symfind("refine", "POSCAR", "-o", "loop").refused(3, "loop", "symbolic links")
    assert symfind("refine", "POSCAR", "-o", "dangling").refused(3, "no directory")


CIF = """data_a
_cell_length_a 3 _cell_length_b 3 _cell_length_c 3 _cod_database_code 12 _journal_year ?
loop_ _atom_site_label _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z
Po1 0 0 0
"""


@pytest.mark.parametrize(
    ("name", "text", "loss"),
    [
        ("a.xyz", frame().replace("R:3", "R:3 energy=-1.5"), "its energy"),
        ("a.xyz", "1\n\nHe 0 0 0 0.3\n", "further columns"),
        ("a.xyz", "2\n\nHe 0 0 0\nBq 1 0 0\n", "dummy atoms"),
        ("a.cif", CIF + "_publ_section_title Polonium\n", "_publ_section_title"),
        ("a.cif", "data_global\n_journal_year 1936\n" + CIF, "other blocks"),
        ("POSCAR", poscar() * 2, "what follows"),
        ("POSCAR", poscar() + "\n0 0 1\n0 0 2\n\n1\n1.0\n", "what follows"),
    ],
)
def test_an_input_is_not_replaced_by_its_structure_alone(symfind, name, text, loss):
    put(name, text)
    assert symfind("refine", name, "--cell", "input", "-o", name, "-q").refused(3, loss)
    assert Path(name).read_text() == text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.xyz", frame().replace("R:3", "R:3 material_id=mp-1")),
        ("a.cif", CIF),
        ("POSCAR", poscar().replace("metal", "iron a=3.5") + "\n0 0 1\n0 0 2\n"),
    ],
)
def test_an_input_that_loses_nothing_can_be_refined_in_place_again_and_again(symfind, name, text):
    put(name, text)
    before = symfind(name, "--print", "info,number").out
    for _ in range(2):
        assert symfind("refine", name, "--cell", "input", "-o", name).status == 0
    assert symfind(name, "--print", "info,number").out == before
