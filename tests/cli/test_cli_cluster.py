"""`--scheduler`, against a real Dask scheduler and workers that the tests start on loopback."""

import json
import logging
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing, contextmanager, suppress

import pytest
from cli_support import ROOT, frame, poscar, put, start, wait_until
from misbehaving import Misbehaving

from symfind.cli.batch import cluster
from symfind.cli.batch.executor import in_order
from symfind.cli.batch.items import items_of
from symfind.cli.batch.walking import Selection
from symfind.formats.options import ReadOptions

distributed = pytest.importorskip("distributed")


@contextmanager
def dask_cluster(folder, workers):
    """The scheduler's address and process. They run in `folder`, and so cannot see our files."""
    processes = []

    def launch(*words):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(
            subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *common, "--scheduler-file", "dask.json"],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": f"{ROOT}{os.pathsep}{ROOT / 'tests/cli'}"},
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        )

    def announced():
        with suppress(OSError, ValueError):
            return json.loads((folder / "dask.json").read_text())["address"]

    try:
        launch("scheduler", "--port", "0")
        address = wait_until(announced)
        for _ in range(workers):
            launch("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".")
        with distributed.Client(address, set_as_default=False) as client:
            wait_until(lambda: len(client.nthreads()) == workers)
        yield address, processes[0]
    finally:
        for process in processes:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("cluster"), workers=2) as (address, _):
        yield address


@pytest.fixture(autouse=True)
def logging_restored():
    yield
    logging.disable(logging.NOTSET)


def test_a_cluster_gives_the_same_answer_as_one_machine(symfind, address):
    put("runs/a/POSCAR", poscar().replace("Fe\n", ""))
    put("runs/a/POTCAR", "TITEL  = PAW_PBE Cr_pv 02Aug2007\n")
    put("runs/b/POSCAR", "cut short\n")
    put("runs/md.extxyz", frame() + frame(4))
    here = symfind("runs", "--json")
    assert [record.get("formula") for record in here.records] == ["Cr", None, "Po", "Po"]
    assert symfind("runs", "--json", "--scheduler", address) == here


def test_no_record_is_lost_or_doubled_when_a_worker_is_killed(address):
    put("md.extxyz", frame() * 40)
    task = Misbehaving(kills_parent_once=12, marker=os.path.abspath("killed"))
    items = items_of(Selection(("md.extxyz",)), ReadOptions())
    with closing(cluster.Cluster(task, address, None)) as executor:
        texts = [outcome.text for some in in_order(executor, items) for outcome in some]
    assert os.path.exists("killed")
    assert texts == [str(index) for index in range(40)]


def test_a_scheduler_that_goes_away_gets_one_line_after_whole_records(tmp_path):
    put("md.extxyz", frame() * 50_000)
    with dask_cluster(tmp_path, workers=1) as (address, scheduler):
        # A full pipe holds the command back, and it reads only so far ahead: it cannot finish.
        process = start("md.extxyz", "--json", "--scheduler", address)
        lines = [process.stdout.readline() for _ in range(5)]
        scheduler.kill()
        lines += process.stdout.readlines()
        err = process.communicate()[1]
    assert (process.returncode, err.count("\n")) == (3, 1) and "went away" in err
    assert [json.loads(line)["index"] for line in lines] == list(range(len(lines)))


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
