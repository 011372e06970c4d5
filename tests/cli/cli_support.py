"""Inputs for the command, and ways to run it."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "symfind"]
NEVER = 600
"""Seconds. Tests wait for events; this only ends one that would wait for ever."""

_BASES = {
    221: ("Po", ["0 0 0"]),
    229: ("Fe", ["0 0 0", ".5 .5 .5"]),
    225: ("Cu", ["0 0 0", "0 .5 .5", ".5 0 .5", ".5 .5 0"]),
}
CUBIC_NUMBERS = tuple(_BASES)


def poscar(number=229, c=3.5):
    """A cubic metal of that group; another `c` makes it tetragonal."""
    element, rows = _BASES[number]
    head = ["metal", "1.0", "3.5 0 0", "0 3.5 0", f"0 0 {c}", element, str(len(rows)), "Direct"]
    return "\n".join([*head, *rows]) + "\n"


def frame(c=3.0):
    """One extended XYZ frame: group 221, or 123 for another `c`."""
    return f'1\nLattice="3 0 0 0 3 0 0 0 {c}" Properties=species:S:1:pos:R:3\nPo 0 0 0\n'


def put(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def refused(self, status, *words):
        """Whether the command ended with that status and one line that has the words."""
        one_line = self.err.startswith("symfind: ") and self.err.count("\n") == 1
        return self.status == status and one_line and all(word in self.err for word in words)


def start(*arguments, **details):
    """The command in a process, and a process group, of its own."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    words = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(words, text=True, start_new_session=True, **(pipes | details))


def spawn(*arguments, stdin="", **details):
    process = start(*arguments, **details)
    out, err = process.communicate(stdin, timeout=NEVER)
    return Result(process.returncode, out, err)


def wait_until(condition):
    deadline = time.monotonic() + NEVER
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


def group_is_empty(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False
