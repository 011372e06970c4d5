"""The hot loops, arrays in and out, in Cython's pure-Python syntax.

Installing compiles them. Without a compiler the same source runs as it is, to the same results.
"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

_SOURCES = {file[:-3] for file in os.listdir(os.path.dirname(__file__)) if file.endswith(".py")}
MODULES = tuple(sorted(_SOURCES - {"__init__", "arrays"}))


def is_compiled() -> bool:
    specs = (find_spec(f"{__name__}.{name}") for name in MODULES)
    return not any(spec is None or str(spec.origin).endswith(".py") for spec in specs)


def _forward_cimport(name: str) -> None:
    """Uncompiled, Cython resolves a cimport of the C library, but none of a package's module."""
    alias = ModuleType(f"cython.cimports.{name}")

    def forwarded(item: str) -> object:
        if item.startswith("__"):  # a tool that looks through all modules must load no kernel
            raise AttributeError(item)
        return getattr(import_module(name), item)

    vars(alias)["__getattr__"] = forwarded
    sys.modules[alias.__name__] = alias


for _name in ("arrays", *MODULES):
    _forward_cimport(f"{__name__}.{_name}")
