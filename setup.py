"""Compiles the kernels. Without a compiler the package installs all the same, as plain Python."""

import compileall
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Fused multiply-adds would round differently from the uncompiled kernels.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-ffp-contract=off", "-g0"]
DIRECTIVES = {
    "boundscheck": False,
    "cdivision": True,
    "initializedcheck": False,
    "language_level": 3,
    "wraparound": False,
}

kernels = [
    Extension(f"symfind.kernels.{path.stem}", [path.as_posix()], extra_compile_args=FLAGS)
    for path in sorted(Path("symfind/kernels").glob("*.py"))
    if path.stem not in ("__init__", "arrays")
]
extensions = cythonize(kernels, build_dir="build/c", compiler_directives=DIRECTIVES, quiet=True)
for extension in extensions:
    extension.optional = True
setup(ext_modules=extensions)

# pip does this for any other install. Where Python may not cache, each run would start slowly.
if "editable_wheel" in sys.argv:
    compileall.compile_dir("symfind", quiet=2)
