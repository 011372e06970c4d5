"""The tab-separated tables in `data/`, which the scripts in `tools/` write."""

import os
from functools import cache

import numpy as np

from symfind.structure import Ints


@cache
def table_lines(name: str) -> list[str]:
    """Without the heading."""
    path = os.path.join(os.path.dirname(__file__), "data", f"{name}.tsv")
    with open(path, encoding="utf-8") as file:
        return file.read().splitlines()[1:]


def read_table(name: str) -> list[list[str]]:
    return [line.split("\t") for line in table_lines(name)]


def numbers_in(cell: str) -> Ints:
    """A long list of small whole numbers is packed as signed bytes, in hexadecimal."""
    return np.frombuffer(bytes.fromhex(cell), dtype=np.int8).astype(np.int64)
