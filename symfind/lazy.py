"""Frozen values, and attributes that are worked out on first use."""

import sys
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)

if TYPE_CHECKING:
    from collections.abc import Callable

    Value = TypeVar("Value")

    def lazy(function: Callable[[Any], Value]) -> Value:
        """To a type checker it is a plain attribute, so it may stand for one of a base class."""
        raise NotImplementedError

elif sys.version_info >= (3, 12):
    from functools import cached_property as lazy
else:

    class lazy:
        """`functools.cached_property` without Python 3.11's lock, which all instances share."""

        def __init__(self, function: Any) -> None:
            self.function, self.name = function, function.__name__
            self.__doc__ = function.__doc__

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self.name] = self.function(instance)
            return value


@dataclass_transform(eq_default=False, frozen_default=True)
def value(cls: Class) -> Class:
    """A frozen dataclass that may hold arrays. Its pickle has the fields, and nothing `lazy`."""
    cls.__reduce__ = _fields_only  # type: ignore[method-assign, assignment]
    dataclass(frozen=True, eq=False, repr=False)(cls)
    return cls


def _fields_only(instance: Any) -> tuple[type, tuple[Any, ...]]:
    return type(instance), tuple(getattr(instance, field.name) for field in fields(instance))


__all__ = ["lazy", "value"]
