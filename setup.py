"""Compiles the kernels. Without a compiler the package installs all the same, as plain Python."""

import compileall
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# For tests: every index into an array is checked, and one out of bounds fails loudly.
CHECKED = bool(os.environ.get("SYMFIND_CHECK_BOUNDS"))
# Fused multiply-adds would round differently from the uncompiled kernels.
FLAGS = [] if sys.platform == "win32" else ["-O3", "-ffp-contract=off", "-g0"]
FLAGS += ["-fsanitize=bounds", "-fsanitize-undefined-trap-on-error"] * CHECKED  # of C arrays
DIRECTIVES = {
    "binding": False,
    "boundscheck": CHECKED,
    "cdivision": True,
    "initializedcheck": CHECKED,
    "language_level": 3,
    "wraparound": False,
}
# Cython's own code for arrays, once and not in each kernel: that is quicker to build and to import.
SHARED = "symfind.kernels._cython"


def has_compiler() -> bool:
    """Translating the kernels to C takes half a minute, which is wasted without one."""
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    if not compiler:  # as on Windows, where setuptools finds its own
        return True
    return subprocess.run(f"{compiler} --version", shell=True, capture_output=True).returncode == 0


def extensions() -> list[Extension]:
    kernels = [
        Extension(f"symfind.kernels.{path.stem}", [path.as_posix()], extra_compile_args=FLAGS)
        for path in sorted(Path("symfind/kernels").glob("*.py"))
        if path.stem not in ("__init__", "arrays")
    ]
    translated = cythonize(
        [Extension(SHARED, [], extra_compile_args=FLAGS), *kernels],
        build_dir="build/checked" if CHECKED else "build/c",
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        quiet=True,
    )
    for extension in translated:
        extension.optional = True
    return translated


setup(
    ext_modules=extensions() if has_compiler() else [],
    options={"build_ext": {"parallel": os.cpu_count()}},
)

# pip does this for any other install. Where Python may not cache, each run would start slowly.
if "editable_wheel" in sys.argv:
    compileall.compile_dir("symfind", quiet=2)
