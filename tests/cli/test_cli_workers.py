"""Worker processes, signals and pipes."""

import json
import os
import pickle
import pty
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path

import pytest
from cli_support import (
    CUBIC_NUMBERS,
    NEVER,
    frame,
    group_is_empty,
    poscar,
    put,
    spawn,
    start,
    wait_until,
)
from misbehaving import Misbehaving

from symfind.cli import process as own_process
from symfind.cli.batch import progress
from symfind.cli.batch.executor import Finished, in_order
from symfind.cli.batch.items import equipped, items_of
from symfind.cli.batch.pool import Pool
from symfind.cli.batch.runner import Resources
from symfind.cli.batch.session import Session
from symfind.cli.batch.tasks import Item, Outcome, Place, Task
from symfind.cli.batch.walking import Selection
from symfind.errors import ReadError
from symfind.formats.options import ReadOptions


def test_output_is_the_same_for_any_number_of_workers():
    for i in range(30):
        put(f"runs/{i:02}/POSCAR", "cut short\n" if i == 7 else poscar(CUBIC_NUMBERS[i % 3]))
    put("runs/md.extxyz", "".join(frame(3 + i % 2) for i in range(60)))
    one, three = (spawn("runs", "--json", "-j", jobs) for jobs in (1, 3))
    assert one == three
    wanted = [None if i == 7 else CUBIC_NUMBERS[i % 3] for i in range(30)] + [221, 123] * 30
    assert [record.get("number") for record in one.records] == wanted


def fates(task, timeout=None):
    put("md.extxyz", frame() * 20)
    items = items_of(Selection(("md.extxyz",)), ReadOptions())
    with closing(Pool(task, 2, timeout, fork=False)) as pool:
        outcomes = [outcome for some in in_order(pool, items) for outcome in some]
    assert [outcome.place.index_in_file for outcome in outcomes] == list(range(20))
    return {o.place.index_in_file: o.failure.kind for o in outcomes if o.failure}


def test_only_the_structure_that_keeps_killing_its_worker_fails():
    task = Misbehaving(dies_once=5, dies=12, raises=17)
    assert fates(task) == {12: "worker", 17: "internal"}


def test_only_the_structure_that_passes_the_time_limit_fails():
    assert fates(Misbehaving(hangs=9), timeout=3600) == {9: "timeout"}


def test_a_timeout_gives_an_error_record():
    put("POSCAR", poscar())
    result = spawn("POSCAR", "--json", "--timeout", "1e-6")
    assert result.refused(3, "POSCAR", "--timeout")
    assert result.records[0]["error"]["kind"] == "timeout"


class Stuck:
    """An executor that finishes every chunk at once, but never the first."""

    chunk_seconds, capacity = 1, 2

    def __init__(self):
        self.finished = []

    def submit(self, ticket, items):
        if ticket:
            self.finished.append(Finished(ticket, [Outcome(item.place) for item in items], 0))

    def collect(self, patience):
        finished, self.finished = self.finished, []
        return finished


def test_input_is_read_only_so_far_past_a_slow_structure():
    numbers = count()
    endless = (Item(Place("md", number), None) for number in numbers)
    assert list(islice(in_order(Stuck(), endless), 50)) == [[]] * 50
    assert next(numbers) < 10_000


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_whole_lines_and_no_orphans(number):
    put("md.extxyz", frame() * 50_000)
    process = start("md.extxyz", "--json", "-j", 2)
    lines = [process.stdout.readline() for _ in range(20)]
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
    lines += process.stdout.readlines()
    assert (process.communicate()[1], process.returncode) == ("", -number)
    assert [json.loads(line)["index"] for line in lines] == list(range(len(lines)))
    assert len(lines) < 50_000
    assert group_is_empty(process)


def test_workers_do_not_outlive_a_command_that_is_killed():
    put("md.extxyz", frame() * 50_000)
    process = start("md.extxyz", "--print", "index", "-j", 2)
    while process.stdout.readline() != "20\n":
        assert process.poll() is None
    process.kill()
    # Workers share its standard error, which ends only when the last of them has gone.
    assert process.communicate(timeout=NEVER)[1] == ""


def test_a_closed_pipe_is_quiet():
    put("md.extxyz", frame() * 50_000)
    process = start("md.extxyz", "--json", "-j", 2)
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", -signal.SIGPIPE)
    assert wait_until(lambda: group_is_empty(process))


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        assert spawn("--version", stdout=full).refused(3, "standard output")


@pytest.mark.skipif(sys.platform != "linux", reason="needs CPU affinity")
def test_the_default_number_of_workers_follows_the_affinity():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        assert own_process.usable_cores() == 1
    finally:
        os.sched_setaffinity(0, cores)


def test_progress_shows_only_on_a_terminal_and_clears_itself(symfind, monkeypatch):
    for name in "abc":
        put(f"{name}.vasp", poscar())
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    assert symfind(".").err == "symfind: 3 structures: 3 done, 0 failed\n"
    drawn = on_a_terminal(lambda: symfind("."), monkeypatch)
    assert "1 structure, 0 failed" in drawn
    assert drawn.endswith("\r\x1b[Ksymfind: 3 structures: 3 done, 0 failed\r\n")


def test_a_later_stage_has_a_bar_of_its_own(monkeypatch):
    def work():
        session = Session(Selection(("absent",)), ReadOptions(), Resources(), quiet=False)
        with session.stage("compared", 2000) as tick:
            tick()

    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    drawn = on_a_terminal(work, monkeypatch)
    assert "1 of 2,000 compared" in drawn and drawn.endswith("\r\x1b[K")


def on_a_terminal(work, monkeypatch):
    """What the work writes to standard error, if that is a terminal."""
    ours, theirs = pty.openpty()
    monkeypatch.setattr(progress.streams, "ERR", theirs)
    with ThreadPoolExecutor(1) as threads:
        reading = threads.submit(read_to_the_end, ours)
        try:
            work()
        finally:
            os.close(theirs)
    return reading.result()


def read_to_the_end(terminal):
    """One read gives only what has come so far. On Linux, the end is an error."""
    blocks = []
    with open(terminal, "rb", buffering=0) as stream, suppress(OSError):
        while block := stream.read(4096):
            blocks.append(block)
    return b"".join(blocks).decode()


@dataclass(frozen=True)
class Noting(Task):
    """Needs the note beside each input."""

    note: str = ""

    def for_file(self, file):
        if not os.path.exists(file + ".note"):
            raise ReadError("no note")
        return Noting(Path(file + ".note").read_text())

    def __call__(self, structure, place, format_name):
        return Outcome(place, self.note)


def test_what_a_task_needs_from_other_files_travels_with_the_item():
    for name in "abc":
        put(f"{name}.xyz", frame() * 2)
    notes = [put(f"{name}.xyz.note", name) for name in "ac"]
    items = list(equipped(items_of(Selection((".",)), ReadOptions()), Noting()))
    for note in notes:
        note.unlink()
    outcomes = [Noting().perform(pickle.loads(pickle.dumps(item))) for item in items]
    texts = [outcome.text or outcome.failure.message for outcome in outcomes]
    assert texts == ["a", "a", "no note", "no note", "c", "c"]
