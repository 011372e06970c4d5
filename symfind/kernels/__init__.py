"""The hot loops, arrays in and out, in Cython's pure-Python syntax.

Installing compiles them. Without a compiler the same source runs as it is, to the same results.
"""

from importlib.util import find_spec

MODULES = ("balls", "bins", "ideal", "lattices", "matching", "subgroups")


def is_compiled() -> bool:
    specs = (find_spec(f"{__name__}.{name}") for name in MODULES)
    return not any(spec is None or str(spec.origin).endswith(".py") for spec in specs)
