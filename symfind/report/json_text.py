"""JSON through orjson, which writes arrays as they are. It is imported on first use."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

_NOT_ASCII = re.compile(r"[^ -~]+")
_DELETE = "\x7f"
_JSON_TYPES = (dict, list, tuple, str, int, float, type(None))


def json_text(value: Any) -> str:
    """One line of printable ASCII, which is safe on any terminal. NaN and infinity become null."""
    import orjson

    flags = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS
    try:
        text = orjson.dumps(value, listed, flags).decode()
    except orjson.JSONEncodeError:
        text = orjson.dumps(_spelled_out(value)).decode()
    if text.isascii() and _DELETE not in text:
        return text
    return _NOT_ASCII.sub(lambda letters: _standard_json(letters[0])[1:-1], text)


def listed(value: Any) -> Any:
    """An array, a mapping or a part of a result as a list or a dict. JSON's types stay."""
    if type(value) in _JSON_TYPES:
        return value
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "record"):
        return value.record()
    return dict(value) if isinstance(value, Mapping) else list(value)


def _spelled_out(value: Any) -> Any:
    """orjson refuses integers past 64 bits, and the stray bytes of a name that is no UTF-8."""
    import orjson

    value = listed(value)
    if isinstance(value, dict):
        return {key: _spelled_out(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_spelled_out(entry) for entry in value]
    return orjson.Fragment(_standard_json(value)) if isinstance(value, str | int) else value


def _standard_json(value: str | int) -> str:
    import json

    return json.dumps(value)
