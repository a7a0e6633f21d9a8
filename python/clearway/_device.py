"""Batches and frames that lie on a CUDA device, in arrays of PyTorch or CuPy."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from clearway._core import ConfigurationSpace, DeviceWorkspace, RobotSpace
from clearway._scene import Error

# With this for a stream, DLPack leaves the order of the work to us.
_NO_SYNCHRONIZATION = -1
# This is DLPack's number for the kind of device.
_CUDA = 2

Space = ConfigurationSpace | RobotSpace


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


def _capsule(array: Any) -> Any:
    plain = array.detach() if _library_of(array).__name__ == "torch" else array
    return plain.__dlpack__(stream=_NO_SYNCHRONIZATION)


def _check_device(array: Any, name: str, own: int) -> None:
    kind, device = array.__dlpack_device__()
    if kind != _CUDA:
        raise TypeError(f"the {name} must be on a CUDA device")
    if device != own:
        raise Error(f"the {name} are on CUDA device {device}, and the space is on device {own}")


def _answer(
    space: Space,
    points: Any,
    stream: int | None,
    workspace: DeviceWorkspace | None,
    queue: Callable[..., None],
    *answers: tuple[tuple[int, ...], str],
) -> list[Any]:
    """Each of `answers` has the shape and the type of one query's share of a result."""
    library = _library_of(points)
    with _current_stream(library, points.__dlpack_device__()[1]) as current:
        _check_device(points, "points", space._device() if workspace is None else workspace.device)
        results = [
            library.empty(
                (*points.shape[:1], *shape), dtype=getattr(library, kind), device=points.device
            )
            if library.__name__ == "torch"
            else library.empty((*points.shape[:1], *shape), dtype=kind)
            for shape, kind in answers
        ]
        capsules = map(_capsule, (points, *results))
        queue(*capsules, current if stream is None else stream, current, workspace)
    return results


def are_free(
    space: Space, points: Any, stream: int | None, workspace: DeviceWorkspace | None
) -> Any:
    return _answer(space, points, stream, workspace, space._queue, ((), "bool"))[0]


def _contacts(
    space: Space, points: Any, stream: int | None, workspace: DeviceWorkspace | None, *names: str
) -> dict[str, Any]:
    # A contact is its parameter as a double, and then its indices, two in the room of a double.
    size = 1 + (len(names) + 1) // 2
    contacts = _answer(space, points, stream, workspace, space._queue, ((size,), "float64"))[0]
    indices = contacts.view(_library_of(points).int32)
    return {"t": contacts[:, 0]} | {name: indices[:, 2 + i] for i, name in enumerate(names)}


def first_contacts(
    space: ConfigurationSpace, points: Any, stream: int | None, workspace: DeviceWorkspace | None
) -> dict[str, Any]:
    return _contacts(space, points, stream, workspace, "obstacle", "gripper_part")


def first_robot_contacts(
    space: RobotSpace, states: Any, stream: int | None, workspace: DeviceWorkspace | None
) -> dict[str, Any]:
    return _contacts(space, states, stream, workspace, "obstacle", "link", "other_link")


def distances(
    space: RobotSpace,
    states: Any,
    stream: int | None,
    workspace: DeviceWorkspace | None,
    limit: float,
    pairs: str,
) -> tuple[Any, ...]:
    def queue(*arguments: Any) -> None:
        space._queue_distances(*arguments, limit=limit, pairs=pairs)  # type: ignore[misc]

    shapes = ((), "float64"), (tuple(states.shape[-1:]), "float64")
    return tuple(_answer(space, states, stream, workspace, queue, *shapes))


def set_frame(
    workspace: DeviceWorkspace,
    image: str,
    depths: Any,
    seen_at: Any,
    stream: int | None,
    options: tuple[float, list[str], float],
) -> None:
    library = _library_of(depths)
    _check_device(depths, "depths", workspace.device)
    if seen_at is not None:
        _library_of(seen_at)
        _check_device(seen_at, "numbers of seen_at", workspace.device)
    with _current_stream(library, workspace.device) as current:
        seen = None if seen_at is None else _capsule(seen_at)
        chosen = current if stream is None else stream
        workspace._queue_frame(image, _capsule(depths), seen, chosen, current, *options)


def on_host(array: Any) -> Any:
    """A copy for NumPy, once the library's current stream has written it."""
    return array.detach().cpu().numpy() if _library_of(array).__name__ == "torch" else array.get()
