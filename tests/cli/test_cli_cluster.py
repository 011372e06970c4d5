"""`--scheduler`, against a real Dask scheduler and two workers on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from cli_support import frame, poscar, put, start, wait_until

from symfind.cli.batch import cluster

distributed = pytest.importorskip("distributed")


@pytest.fixture
def dask_cluster(tmp_path):
    """The scheduler's address, and the workers' processes."""
    processes = []

    def launch(*words):
        # They start elsewhere, so they cannot open the command's relative paths themselves.
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *common, "--scheduler-file", "dask.json"],
                cwd=tmp_path,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        )

    def announced():
        with suppress(OSError, ValueError):
            return json.loads(Path(tmp_path, "dask.json").read_text())["address"]

    try:
        launch("scheduler", "--port", "0")
        for _ in range(2):
            launch("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        address = wait_until(announced)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def test_no_record_is_lost_or_doubled_when_a_worker_is_killed(symfind, dask_cluster):
    address, workers = dask_cluster
    put("runs/a/POSCAR", poscar())
    put("runs/b/POSCAR", "cut short\n")
    put("runs/md.extxyz", "".join(frame(3 + i % 2) for i in range(400)))
    process = start("runs", "--json", "--scheduler", address)
    # The rest does not fit the pipe, so the run is still going when the worker is killed.
    lines = [process.stdout.readline() for _ in range(12)]
    workers[0].kill()
    lines += process.stdout.readlines()
    err = process.communicate()[1]
    here = symfind("runs", "--json")
    assert len(lines) == 402
    assert ("".join(lines), err, process.returncode) == (here.out, here.err, 3)


def test_a_scheduler_that_does_not_answer_gets_one_line(symfind, monkeypatch):
    put("POSCAR", poscar())
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        result = symfind("POSCAR", "--csv", "--scheduler", address)
    assert result.refused(3, address, "dask scheduler")
    assert result.out == ""


def test_without_dask_the_message_says_how_to_get_it(symfind, monkeypatch):
    put("POSCAR", poscar())
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert symfind("POSCAR", "--scheduler", "unused").refused(2, "pip install")
