"""Stands in for the little of CuPy that the package and its tests use."""

from types import SimpleNamespace

import emulated_cuda
import numpy as np

int32 = np.int32


class ndarray(emulated_cuda.Array):
    pass


empty, asarray = ndarray.empty, ndarray.of


def RawKernel(code, name):
    """The emulated device puts off all work as long as it can, and so needs no slow kernel."""
    return lambda grid, block, arguments: None


cuda = SimpleNamespace(
    Device=emulated_cuda.on_device,
    get_current_stream=emulated_cuda.current_stream,
    Stream=emulated_cuda.Stream,
    runtime=SimpleNamespace(streamCaptureModeGlobal=0),
)
