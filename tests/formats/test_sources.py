"""Names, encodings, compression and limits, which all formats share."""

import bz2
import gzip
import lzma
import pickle

import pytest
from builders import find
from format_support import SALT_POSCAR, SALTS, read

from symfind.errors import LimitError, ReadError
from symfind.formats import sources
from symfind.formats.reading import read_structures

SAVED = {
    "gz": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.replace("test", "Å").replace("salt", "Å").encode("latin-1"),
    "mac": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("name", SALTS)
def test_a_file_is_read_however_it_was_saved_and_named(name, way):
    data = SAVED[way](SALTS[name])
    assert [find(read(data, given)).number for given in (name, "-", "data.txt")] == [225] * 3


@pytest.mark.parametrize("name", ["a@1", "a b:2.vasp", "postgresql:", "mysql.db", "POSCAR@:"])
def test_a_path_is_only_a_path(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(SALT_POSCAR)
    assert len(next(read_structures(name))) == 2


@pytest.mark.parametrize(
    ("data", "name", "words"),
    [
        (b" \n", "a.cif", "empty"),
        (bytes(range(256)), "POSCAR", "binary"),
        (b"ENCUT = 520\n", "settings", "not recognised"),
        (gzip.compress(SALT_POSCAR.encode(), mtime=0)[:-12], "POSCAR.gz", "cut short"),
        (b"BZh9" + bytes(50), "POSCAR.bz2", "damaged"),
    ],
)
def test_what_is_no_structure_is_refused_with_its_cause(data, name, words):
    with pytest.raises(ReadError, match=words):
        read(data, name)


def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(sources, "MOST_BYTES", 1 << 20)
    with pytest.raises(LimitError, match="once decompressed"):
        read(gzip.compress(SALT_POSCAR.encode() + b" " * (2 << 20)), "POSCAR.gz")


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (self.path, "w")


@pytest.mark.parametrize("name", ["a.traj", "a.pkl", "a.json"])
def test_reading_never_unpickles(tmp_path, name):
    with pytest.raises(ReadError):
        read(b"PickleTrajectory" + pickle.dumps(Trap(str(tmp_path / "ran"))), name)
    assert not (tmp_path / "ran").exists()
