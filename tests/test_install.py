"""Installing from a wheel, a source distribution and a git URL, here without a compiler."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import replace

import ase.io
import numpy as np
import pytest
from builders import graphite, repeated, rock_salt, shaken
from cli_support import EXAMPLES, ROOT, needs, spawn

pytestmark = pytest.mark.xdist_group("install")
NO_COMPILER = os.environ | {"CC": "false"}


def run(*words, **details):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **details)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source") / "symfind"
    made = shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, copy, ignore=made)


@pytest.fixture(scope="module")
def built(source, tmp_path_factory):
    """`build` makes the wheel from the source distribution."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "-o", folder, source, env=NO_COMPILER)
    return folder


def installed(target, prefix):
    """Returns a function that runs the installed command, away from the checkout."""
    options = "--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        *options,
        "--prefix",
        prefix,
        target,
        env=NO_COMPILER,
    )
    [package] = prefix.rglob("symfind/__init__.py")
    # Without `site`, an editable install of the checkout cannot stand in for a missing file.
    paths = os.pathsep.join([str(package.parent.parent), sysconfig.get_path("purelib")])
    command = sys.executable, "-S", prefix / "bin/symfind"
    return lambda *words: run(*command, *words, cwd=prefix, env=os.environ | {"PYTHONPATH": paths})


def check(symfind, prefix):
    assert "not compiled" in symfind("--version")
    assert symfind(EXAMPLES / "rutile.cif", "--print", "symbol") == "P4_2/mnm\n"
    names = {path.name for path in prefix.rglob("*")}
    assert {"py.typed", "record.schema.json", "symfind.1", "symfind-scan.1", "_symfind"} <= names


@pytest.mark.parametrize("pattern", ["*.whl", "*.tar.gz"])
def test_a_built_package_does_the_main_job(built, pattern, tmp_path):
    check(installed(next(built.glob(pattern)), tmp_path), tmp_path)


@needs("git")
def test_a_git_url_does_the_main_job(source, tmp_path):
    identity = "-c", "user.name=symfind", "-c", "user.email=", "-c", "commit.gpgsign=false"
    for words in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
        run("git", *words, cwd=source)
    check(installed(f"git+{source.as_uri()}", tmp_path), tmp_path)


@pytest.mark.parametrize("words", ["find", "find -t 0.0004 --canonical", "scan"])
def test_the_kernels_give_the_same_answers_uncompiled(built, tmp_path, words):
    arguments = *words.split(), EXAMPLES, "--json", "-j", 1
    plain = installed(next(built.glob("*.whl")), tmp_path)(*arguments)
    assert list(map(json.loads, plain.splitlines())) == spawn(*arguments).records


def test_the_kernels_settle_close_calls_the_same_way_uncompiled(built, tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "noisy.extxyz"
    crystal = shaken(repeated(rock_salt(), [1, 1, 2]), 0.0055, rng)
    sheet = shaken(replace(graphite(), lattice=graphite().lattice * [[1], [1], [3]]), 0.0065, rng)
    frames = crystal, replace(crystal, moments=crystal.types * 2.0), sheet
    ase.io.write(path, [frame.to_ase() for frame in frames])
    symfind = installed(next(built.glob("*.whl")), tmp_path)
    for words in (["--index", 0], ["--index", 1, "--magnetic"], ["--index", 2, "--layer"]):
        [record] = spawn(path, "--json", *words).records
        assert record["nearby"] and json.loads(symfind(path, "--json", *words)) == record
