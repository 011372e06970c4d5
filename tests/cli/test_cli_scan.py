"""`symfind scan` and its pictures."""

import csv
import io
import os
import re
from pathlib import Path

import pytest
from cli_support import frame, put


def test_the_table_marks_the_likeliest_group_and_says_what_holds_each_group_back(symfind, examples):
    text = symfind("scan", "perovskite.vasp").out
    assert re.search(r"^\* P4mm \(99\) +\S+ +\S+ +█+$", text, re.MULTILINE)
    assert re.search(r"^  Pm-3m \(221\) +\S+ +0\.5 +░+$", text, re.MULTILINE)
    assert re.search(r"What holds each group back\n(.*\n)*  Pm-3m \(221\) +\w", text)
    [middle] = re.findall(r"-t (\S+)\.$", text, re.MULTILINE)
    assert symfind("perovskite.vasp", "-t", middle, "--print", "number").out == "99\n"


def test_csv_has_a_row_for_each_range_and_each_failure(symfind, examples):
    [record] = symfind("scan", "perovskite.vasp", "--max", 0.1, "--json").records
    result = symfind("scan", "perovskite.vasp", "absent", "--max", 0.1, "--csv")
    *rows, failed = csv.DictReader(io.StringIO(result.out))
    ranges = [(step["from"], step["to"], step["number"]) for step in record["ranges"]]
    assert [(float(row["from"]), float(row["to"]), int(row["number"])) for row in rows] == ranges
    assert (rows[-1]["to"], rows[-1]["widest"], rows[0]["widest"]) == ("0.1", "true", "false")
    assert (result.status, failed["file"], failed["error_kind"]) == (3, "absent", "read")


def test_several_structures_get_a_row_with_their_likeliest_group(symfind, examples):
    _, perovskite, silicon = symfind("scan", "perovskite.vasp", "POSCAR").out.splitlines()
    assert "P4mm (99)" in perovskite
    assert silicon.split() == ["POSCAR", "Fd-3m", "(227)", "1e-5", "0.5", "1"]


@pytest.mark.parametrize(
    ("form", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_plot_has_the_format_of_its_name_and_the_same_bytes_each_time(symfind, form, mark):
    put("$x_$.extxyz", frame(3.01))
    for name in ("one", "two"):
        assert symfind("scan", "$x_$.extxyz", "--plot", f"{name}.{form}").status == 0
    assert Path(f"one.{form}").read_bytes().startswith(mark)
    assert Path(f"one.{form}").read_bytes() == Path(f"two.{form}").read_bytes()


def test_a_trajectory_is_drawn_against_its_frames(symfind):
    put("md.extxyz", "".join(frame(3 + step / 100) for step in range(5)))
    assert symfind("scan", "md.extxyz", "--plot", "md.svg").status == 0
    picture = Path("md.svg").read_text("utf-8")
    assert all(words in picture for words in ("Frame", "Pm-3m (221)", "P4/mmm (123)"))


def test_no_plot_is_left_when_there_is_nothing_to_draw(symfind):
    assert symfind("scan", "absent", "--plot", "x.png").refused(3, "absent")
    assert symfind("scan", "absent", "--plot", "nowhere/x.png").refused(3, "no directory nowhere")
    assert os.listdir() == []


def test_a_plot_of_several_files_names_each_in_its_own_script(symfind, recwarn):
    for run in ("钙钛矿", "slab"):
        put(f"runs/{run}/in.extxyz", frame(3.01))
    assert symfind("scan", "runs", "--plot", "all.svg", "-q").err == ""
    picture = Path("all.svg").read_text("utf-8")
    assert all(words in picture for words in ("runs/: 2", "钙钛矿/in.extxyz", "slab/in.extxyz"))
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]


def test_a_plot_does_not_replace_an_input(symfind):
    put("in.extxyz", frame())
    os.symlink("in.extxyz", "plot.png")
    assert symfind("scan", "in.extxyz", "--plot", "plot.png").refused(3, "overwrite")


@pytest.mark.parametrize("name", ["perovskite.vasp", "graphite.vasp", "round.extxyz"])
def test_each_end_of_a_range_as_shown_gives_its_group(symfind, examples, name):
    put("round.extxyz", frame(3.02))  # a range of this ends on a round number
    shown = re.findall(r"^. (\S+) \(\d+\) +(\S+) +(\S+) +[█░]", symfind("scan", name).out, re.M)
    assert len(shown) > 1
    for symbol, *ends in shown:
        assert [symfind(name, "-t", end, "--print", "symbol").out for end in ends] == [
            f"{symbol}\n"
        ] * 2
