import io
import os
import shutil
import sys

import pytest
from cli_support import EXAMPLES, ROOT, Result

from symfind.cli.batch import runner
from symfind.cli.main import run


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    """An empty working directory, and an environment that changes nothing."""
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    for name in ("SYMFIND_TOLERANCE", "SYMFIND_TRACEBACK", "NO_COLOR", "COLUMNS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("PYTHONUTF8", "1")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(ROOT), str(ROOT / "tests/cli")]))


@pytest.fixture
def examples():
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)


@pytest.fixture
def symfind(capfd, monkeypatch):
    """Runs the command in this process, which is quick. Tests of workers use `spawn`."""
    monkeypatch.setattr(runner, "usable_cores", lambda: 1)

    def call(*arguments, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
        capfd.readouterr()
        status = run([str(argument) for argument in arguments])
        return Result(status, *capfd.readouterr())

    return call


@pytest.fixture
def on_path(tmp_path, monkeypatch):
    """Lets scripts call `symfind`, whether or not this environment is activated."""
    script = tmp_path / "bin/symfind"
    script.parent.mkdir()
    script.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m symfind "$@"\n')
    script.chmod(0o755)
    monkeypatch.setenv("PATH", str(script.parent), prepend=os.pathsep)
