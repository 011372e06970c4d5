"""Frozen values, and attributes that are worked out on first use."""

from collections.abc import Callable
from dataclasses import MISSING, FrozenInstanceError, dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)
Value = TypeVar("Value")

if TYPE_CHECKING:

    def lazy(function: Callable[[Any], Value]) -> Value:
        """To a type checker it is a plain attribute, so it may stand for one of a base class."""
        raise NotImplementedError

else:

    class lazy:
        """`functools.cached_property` without Python 3.11's lock, which all instances share."""

        def __init__(self, function: Any) -> None:
            self.function, self.name = function, function.__name__
            self.__doc__ = function.__doc__

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            value = self.function(instance)
            object.__setattr__(instance, self.name, value)
            return value


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def value(cls: Class) -> Class:
    """A frozen dataclass that may hold arrays. Its pickle has the fields, and nothing `lazy`.

    The standard frozen dataclass takes five times as long to make, as it sets each field by a call.
    """
    cls.__setattr__ = cls.__delattr__ = _refuse  # type: ignore[method-assign, assignment]
    return _as_dataclass(cls, "self.__dict__[{name!r}] = {name}")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def inner_value(cls: Class) -> Class:
    """A `value` that never leaves the engine, so that only the type checker refuses a change.

    A search makes some twenty of these, and guarding them would slow it by a tenth.
    """
    return _as_dataclass(cls, "self.{name} = {name}")


def _as_dataclass(cls: Class, assignment: str) -> Class:
    cls.__doc__ = cls.__doc__ or cls.__name__  # else dataclass spends time on writing one
    dataclass(init=False, eq=False, repr=False, match_args=False)(cls)
    for name, method in ("__init__", _initializer(cls, assignment)), ("__getstate__", _fields_only):
        setattr(cls, name, method)
    return cls


def _initializer(cls: Any, assignment: str) -> Callable[..., None]:
    """`def __init__(self, a, b=default)`, with one assignment for each field."""
    names: dict[str, Any] = {"MISSING": MISSING}
    positional: list[str] = []
    keywords: list[str] = []
    body = []
    for item in fields(cls):
        name, parameter = item.name, item.name
        if item.default is not MISSING or item.default_factory is not MISSING:
            names[f"default_{name}"], parameter = item.default, f"{name}=default_{name}"
        if item.default_factory is not MISSING:
            names[f"make_{name}"] = item.default_factory
            body.append(f"if {name} is MISSING: {name} = make_{name}()")
        (keywords if item.kw_only else positional).append(parameter)
        body.append(assignment.format(name=name))
    parameters = ", ".join(["self", *positional, *["*"] * bool(keywords), *keywords])
    exec(f"def __init__({parameters}):\n " + "\n ".join(body), names)
    return names["__init__"]


def _refuse(instance: Any, name: str, *_: Any) -> None:
    raise FrozenInstanceError(f"a {type(instance).__name__} cannot be changed, nor its {name}")


def _fields_only(instance: Any) -> dict[str, Any]:
    return {item.name: getattr(instance, item.name) for item in fields(instance)}


__all__ = ["inner_value", "lazy", "value"]
