"""Stands in for the little of PyTorch that the package and its tests use."""

import contextlib
from types import SimpleNamespace

import emulated_cuda
import numpy as np

bool, int32, float64 = np.bool_, np.int32, np.float64


class Tensor(emulated_cuda.Array):
    requires_grad = False

    def detach(self):
        return Tensor(self.memory, self.values)

    def __dlpack__(self, stream):
        assert not self.requires_grad
        return super().__dlpack__(stream)

    def cpu(self):
        return SimpleNamespace(numpy=self.get)


def empty(shape, dtype, device):
    assert device == emulated_cuda.current_device()
    return Tensor.empty(shape, dtype)


def tensor(values, device, requires_grad=False):
    result = Tensor.of(values)
    result.requires_grad = requires_grad
    return result


@contextlib.contextmanager
def capture(graph, stream):
    with stream:
        stream.begin_capture()
        try:
            yield
        finally:
            graph.replay = stream.end_capture().launch


cuda = SimpleNamespace(
    is_available=lambda: True,
    device=emulated_cuda.on_device,
    current_stream=emulated_cuda.current_stream,
    Stream=emulated_cuda.Stream,
    stream=lambda stream: stream,
    CUDAGraph=SimpleNamespace,
    graph=capture,
    # The emulated device puts off all work as long as it can.
    _sleep=lambda cycles: None,
)
