"""Batches that lie on a CUDA device, by DLPack."""

import contextlib
import sys
from typing import Any

from clearway._core import ConfigurationSpace
from clearway._scene import Error

# DLPack's name for the stream whose handle is null.
_DEFAULT_STREAM = 1


def _flags_beside(points: Any) -> Any:
    library = sys.modules[type(points).__module__.partition(".")[0]]
    # CuPy allocates on the device that is current, and others take it as an argument.
    if library.__name__ == "cupy":
        with points.device:
            return library.empty(points.shape[:1], dtype=bool)
    with contextlib.suppress(AttributeError):
        return points.new_empty(points.shape[:1], dtype=library.bool)
    raise TypeError(f"an array on a GPU must be PyTorch's or CuPy's, not {type(points).__name__}")


def are_free(space: ConfigurationSpace, points: Any, stream: int) -> Any:
    own, given = space._device(), points.__dlpack_device__()[1]
    if own != given:
        raise Error(f"the points are on CUDA device {given}, and the space is on device {own}")
    free = _flags_beside(points)
    capsules = [array.__dlpack__(stream=stream or _DEFAULT_STREAM) for array in (points, free)]
    try:
        space._queue(capsules[0], capsules[1], stream)
    except TypeError as error:
        raise TypeError("points on a GPU must be contiguous, and float32 or float64") from error
    return free
