"""What the dataclasses share."""

import dataclasses
import reprlib
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

__all__ = ["Array", "Numbers", "array", "empty", "no_entries", "record"]

Array = NDArray[np.float64]
Numbers = Any
"""Clearway gives an array here, and takes any nested list of numbers too."""

_Class = TypeVar("_Class")


def array(*numbers: float) -> Any:
    """The default of a field that is an array."""
    return dataclasses.field(default_factory=lambda: np.array(numbers, dtype=float))


def empty() -> Any:
    """The default of a field that is a list."""
    return dataclasses.field(default_factory=list)


def no_entries() -> Any:
    """The default of a field that is a dict."""
    return dataclasses.field(default_factory=dict)


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        return repr(value.tolist()) if value.size <= 12 else f"<array of shape {value.shape}>"
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]" if len(value) <= 6 else f"<{len(value)} items>"
    return repr(value)


def _same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray | list | tuple) and isinstance(b, np.ndarray | list | tuple):
        if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
            return bool(np.array_equal(a, b) or a.size == b.size == 0)
        return len(a) == len(b) and all(map(_same, a, b))
    return not isinstance(a, np.ndarray) and not isinstance(b, np.ndarray) and bool(a == b)


@reprlib.recursive_repr()
def _repr(self: Any) -> str:
    fields = (f"{f.name}={_brief(getattr(self, f.name))}" for f in dataclasses.fields(self))
    return f"{type(self).__name__}({', '.join(fields)})"


def _equal(self: Any, other: Any) -> bool:
    names = (field.name for field in dataclasses.fields(self))
    return type(self) is type(other) and all(
        _same(getattr(self, n), getattr(other, n)) for n in names
    )


def _set_state(self: Any, state: tuple[dict[str, Any] | None, dict[str, Any]]) -> None:
    """A pickle from an earlier release lacks the fields that have been added since."""
    values = {**(state[0] or {}), **state[1]}
    for field in dataclasses.fields(self):
        if field.name not in values:
            make = field.default_factory
            values[field.name] = field.default if make is dataclasses.MISSING else make()
    for name, value in values.items():
        setattr(self, name, value)


if TYPE_CHECKING:
    from dataclasses import dataclass as record
else:

    def record(plain: type[_Class]) -> type[_Class]:
        """A dataclass that compares arrays by value, prints large ones briefly, and takes no new field."""
        plain.__repr__, plain.__eq__, plain.__hash__ = _repr, _equal, None
        plain.__setstate__ = _set_state
        made = dataclasses.dataclass(plain, repr=False, eq=False, slots=True)
        made.__module__ = "clearway"
        return made
