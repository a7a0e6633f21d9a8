"""Batches that lie on a CUDA device, in arrays of PyTorch or CuPy."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from clearway._core import ConfigurationSpace, DeviceWorkspace
from clearway._scene import Error

# With this for a stream, DLPack leaves the order of the work to us.
_NO_SYNCHRONIZATION = -1


def _library_of(points: Any) -> Any:
    for name, array in [("torch", "Tensor"), ("cupy", "ndarray")]:
        if name in sys.modules and isinstance(points, getattr(sys.modules[name], array)):
            return sys.modules[name]
    raise TypeError(f"an array on a GPU must be PyTorch's or CuPy's, not {type(points).__name__}")


@contextmanager
def _current_stream(library: Any, device: int) -> Iterator[int]:
    """Makes the device current, and gives the handle of the library's current stream on it."""
    if library.__name__ == "torch":
        with library.cuda.device(device):
            yield library.cuda.current_stream().cuda_stream
    else:
        with library.cuda.Device(device):
            yield library.cuda.get_current_stream().ptr


def _answer(
    space: ConfigurationSpace,
    points: Any,
    stream: int | None,
    workspace: DeviceWorkspace | None,
    result: tuple[tuple[int, ...], str],
) -> Any:
    """`result` has the shape and the type of one query's answer."""
    library = _library_of(points)
    device = points.__dlpack_device__()[1]
    with _current_stream(library, device) as current:
        own = space._device() if workspace is None else workspace.device
        if own != device:
            raise Error(f"the points are on CUDA device {device}, and the space is on device {own}")
        shape = (*points.shape[:1], *result[0])
        if library.__name__ == "torch":
            points = points.detach()
            results = library.empty(shape, dtype=getattr(library, result[1]), device=points.device)
        else:
            results = library.empty(shape, dtype=result[1])
        capsules = [array.__dlpack__(stream=_NO_SYNCHRONIZATION) for array in (points, results)]
        chosen = current if stream is None else stream
        space._queue(capsules[0], capsules[1], chosen, current, workspace)
    return results


def are_free(
    space: ConfigurationSpace, points: Any, stream: int | None, workspace: DeviceWorkspace | None
) -> Any:
    return _answer(space, points, stream, workspace, ((), "bool"))


def first_contacts(
    space: ConfigurationSpace, points: Any, stream: int | None, workspace: DeviceWorkspace | None
) -> dict[str, Any]:
    # A Contact takes two doubles, of which the second holds its two indices.
    contacts = _answer(space, points, stream, workspace, ((2,), "float64"))
    indices = contacts.view(_library_of(points).int32)
    return {"t": contacts[:, 0], "obstacle": indices[:, 2], "gripper_part": indices[:, 3]}
