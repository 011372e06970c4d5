import gzip
import os
import signal
from pathlib import Path

import pytest
from cli_support import frame, poscar, put, start, wait_until


def files_here():
    return sorted(str(path) for path in Path().rglob("*") if path.is_file())


def test_the_input_format_goes_to_standard_output_and_the_account_to_standard_error(symfind):
    put("POSCAR", poscar().replace(".5 .5 .5", ".501 .5 .5"))
    result = symfind("refine", "POSCAR", "--cell", "primitive")
    assert result.refused(0, "imposed Im-3m (229)", "moved by up to 0.0035 Å", "1 atom")
    assert result.out.splitlines()[5:8] == ["   Fe", "    1", "Direct"]
    assert files_here() == ["POSCAR"]


@pytest.mark.parametrize(
    ("words", "start"),
    [("a.cif", "data_"), ("a.xyz", "2\nLattice"), ("a.txt", "Fe Im-3m"), ("a.cif --to vasp", "Fe")],
)
def test_the_name_or_to_chooses_the_format(symfind, words, start):
    put("POSCAR", poscar())
    assert symfind("refine", "POSCAR", "-o", *words.split()).out == ""
    assert Path(words.split()[0]).read_text().startswith(start)


def test_a_name_can_ask_for_compression_and_the_record_can_be_printed(symfind):
    put("POSCAR", poscar())
    assert symfind("refine", "POSCAR", "-o", "a.cif.gz", "--print", "number").out == "229\n"
    assert gzip.decompress(Path("a.cif.gz").read_bytes()).startswith(b"data_Fe")


def test_the_setting_options_apply(symfind, examples):
    text = symfind("refine", "POSCAR", "--origin", 2, "--to", "cif").out
    assert "'F d -3 m :2'" in text
    assert symfind("refine", "POSCAR", "--setting", "P21/n").refused(3, "Fd-3m")


@pytest.mark.parametrize("name", ["out.cif", "out.extxyz", "out.json", "out.traj"])
def test_frames_are_kept(symfind, name):
    put("md.xyz", frame() + frame(4))
    assert symfind("refine", "md.xyz", "-o", name).status == 0
    assert symfind(name, "--print", "number").out == "221\n123\n"


def test_a_format_of_one_structure_is_refused_for_several(symfind):
    put("md.xyz", frame() + frame(4))
    for words in (("-o", "POSCAR"), ("--to", "vasp")):
        result = symfind("refine", "md.xyz", *words)
        assert result.refused(3, "--to extxyz") and not result.out
    assert files_here() == ["md.xyz"]


def test_after_a_failure_the_old_file_is_whole(symfind):
    put("md.xyz", frame() + frame("nan") + frame())
    put("out.xyz", "old")
    result = symfind("refine", "md.xyz", "-o", "out.xyz")
    assert result.status == 3 and "out.xyz: not written" in result.err
    assert (Path("out.xyz").read_text(), files_here()) == ("old", ["md.xyz", "out.xyz"])


def test_after_an_interrupt_the_old_file_is_whole():
    put("md.xyz", frame() * 50_000)
    put("out.xyz", "old")
    process = start("refine", "md.xyz", "-o", "out.xyz", "-q", "--json")  # an unread pipe holds it
    wait_until(lambda: len(files_here()) > 2)
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate()[1] == ""
    assert (Path("out.xyz").read_text(), files_here()) == ("old", ["md.xyz", "out.xyz"])


def test_a_link_and_its_permissions_outlive_a_rewrite(symfind):
    put("real", poscar()).chmod(0o640)
    os.symlink("real", "POSCAR")
    symfind("refine", "POSCAR", "-o", "POSCAR")
    assert Path("POSCAR").is_symlink() and os.stat("real").st_mode & 0o777 == 0o640
    assert "Im-3m" in Path("real").read_text()


def test_a_directory_is_mirrored_and_a_bad_file_costs_only_itself(symfind):
    put("runs/a/POSCAR", poscar())
    put("runs/b/POSCAR", "")
    put("runs/c/POSCAR", poscar(225))
    put("runs/md.xyz", frame() * 2)
    assert symfind("refine", "runs", "--output-dir", "out").status == 3
    assert symfind("out", "--print", "file,number").out.split() == [
        *("out/runs/a/POSCAR", "229", "out/runs/c/POSCAR", "225"),
        *("out/runs/md.xyz", "221") * 2,
    ]


def test_no_output_takes_the_place_of_an_input_or_of_another_output(symfind):
    put("a.vasp", poscar())
    put("a.xyz", frame())
    assert "overwrite the input" in symfind("refine", "a.vasp", "--output-dir", ".").err
    result = symfind("refine", "a.vasp", "a.xyz", "--to", "cif", "--output-dir", "out")
    assert result.status == 3 and "already written" in result.err
    assert symfind("out/a.cif", "--print", "number").out == "229\n"
    assert Path("a.vasp").read_text() == poscar()


def test_nothing_is_written_outside_the_directory(symfind):
    put("../POSCAR", poscar())
    symfind("refine", "../POSCAR", "--output-dir", "out")
    [written] = files_here()
    assert written == "out" + os.path.abspath("../POSCAR")


def test_a_refused_file_is_not_reported_as_done(symfind):
    put("md.xyz", frame() * 3)
    result = symfind("refine", "md.xyz", "--to", "vasp", "--output-dir", "out")
    assert result.status == 3 and "imposed" not in result.err
    assert "0 done, 3 failed" in result.err
