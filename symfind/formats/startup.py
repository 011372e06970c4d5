"""A quicker `import ase.io`, for the command's own processes.

Most of the time of that import goes to parts of SciPy that no reader uses. While ASE loads,
stand-ins take their place. What ASE takes from a stand-in is a function that imports the real one
when it is first called. The stand-ins are gone afterwards, so later imports are the usual ones.
"""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_DEFERRED = ("scipy", "scipy.integrate", "scipy.linalg", "scipy.optimize", "scipy.spatial")


class _StandIn(ModuleType):
    __path__: list[str] = []  # noqa: RUF012
    allowed = False

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)

        def call(*args: Any, **keywords: Any) -> Any:
            module = import_module(self.__name__)
            if module is self:
                raise ImportError(f"{self.__name__}.{name} is needed while ASE loads")
            return getattr(module, name)(*args, **keywords)

        return call


def allow_stand_ins() -> None:
    """For a process that is ours. The library leaves the modules of its caller alone."""
    _StandIn.allowed = True


def defer_slow_imports() -> None:
    """Call before importing `ase.io`. If this version of ASE needs SciPy at once, it gets it."""
    if not _StandIn.allowed or "ase.io" in sys.modules or "scipy" in sys.modules:
        return
    before = set(sys.modules)
    sys.modules.update({name: _StandIn(name) for name in _DEFERRED})
    try:
        import_module("ase.io")
    except Exception:
        for name in set(sys.modules) - before:
            if name.partition(".")[0] == "ase":
                del sys.modules[name]
    finally:
        for name in _DEFERRED:
            del sys.modules[name]
    import_module("ase.io")
