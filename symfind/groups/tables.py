"""The tab-separated tables in `data/`, which `tools/make_tables.py` writes."""

import os
from functools import cache


@cache
def read_table(name: str) -> list[list[str]]:
    """The rows of a table, without its heading."""
    path = os.path.join(os.path.dirname(__file__), "data", f"{name}.tsv")
    with open(path, encoding="utf-8") as file:
        return [line.split("\t") for line in file.read().splitlines()[1:]]
