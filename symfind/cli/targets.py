"""The files that a command is asked to write."""

from __future__ import annotations

import os

from symfind.errors import WriteError


def check_target(path: str) -> None:
    """Refuse before the work what could not be written after it."""
    folder = os.path.dirname(path) or "."
    if os.path.isdir(path):
        raise WriteError(f"{path}: this is a directory; give the name of a file")
    if not os.path.isdir(folder):
        raise WriteError(f"{path}: there is no directory {folder}; create it first")
