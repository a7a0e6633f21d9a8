"""Arrays, streams and graphs on the emulated device, for the stand-ins of PyTorch and CuPy."""

import contextlib
import ctypes
from ctypes import c_int, c_size_t, c_void_p

import numpy as np
from clearway import _core


def hook(name, result, *arguments):
    return ctypes.PYFUNCTYPE(result, *arguments)(("emulated_" + name, ctypes.PyDLL(_core.__file__)))


set_device = hook("set_device", c_int, c_int)
current_device = hook("device", c_int)
allocate = hook("allocate", c_void_p, c_size_t)
create_stream = hook("stream", c_void_p)
synchronize = hook("synchronize", None, c_void_p)
copy = hook("copy", None, c_void_p, c_void_p, c_size_t, c_void_p)
begin_capture = hook("begin_capture", None, c_void_p)
end_capture = hook("end_capture", c_void_p, c_void_p)
launch = hook("launch", None, c_void_p)
misuses = hook("misuses", c_size_t)
calling_threads = hook("calling_threads", c_size_t)


@contextlib.contextmanager
def on_device(device):
    former = set_device(device)
    try:
        yield
    finally:
        set_device(former)


class Stream:
    def __init__(self, handle=None, non_blocking=True):
        self.ptr = self.cuda_stream = create_stream() if handle is None else handle

    def __enter__(self):
        current_streams.append(self)

    def __exit__(self, *error):
        current_streams.pop()

    def synchronize(self):
        synchronize(self.ptr)

    def begin_capture(self, mode=None):
        begin_capture(self.ptr)

    def end_capture(self):
        return Graph(end_capture(self.ptr))


current_streams = [Stream(0)]


def current_stream():
    return current_streams[-1]


class Graph:
    def __init__(self, handle):
        assert handle is not None, "the capture is broken"
        self.handle = handle

    def launch(self):
        """On the stream that captured it."""
        launch(self.handle)


class Memory:
    """As in both libraries, it is used again at once, in the order of the stream that took it."""

    def __init__(self, size):
        self.size, self.stream, self.device = max(size, 1), current_stream(), current_device()
        self.address, self.junk = allocate(self.size), allocate(self.size)
        self.bytes = np.ctypeslib.as_array((ctypes.c_uint8 * self.size).from_address(self.address))

    def __del__(self):
        with on_device(self.device):
            copy(self.address, self.junk, self.size, self.stream.ptr)


class Array:
    def __init__(self, memory, values):
        self.memory, self.values, self.shape = memory, values, values.shape
        self.device = memory.device

    @classmethod
    def empty(cls, shape, dtype):
        size = int(np.prod(shape)) * np.dtype(dtype).itemsize
        memory = Memory(size)
        return cls(memory, memory.bytes[:size].view(dtype).reshape(shape))

    @classmethod
    def of(cls, values):
        array = cls.empty(values.shape, values.dtype)
        array.values[...] = values
        return array

    def __getitem__(self, index):
        return type(self)(self.memory, self.values[index])

    def __setitem__(self, index, other):
        assert index is ... and other.shape == self.shape
        copy(self.memory.address, other.memory.address, self.memory.size, current_stream().ptr)

    def view(self, dtype):
        return type(self)(self.memory, self.values.view(dtype))

    def get(self):
        current_stream().synchronize()
        return self.values.copy()

    def __dlpack_device__(self):
        return (2, self.device)

    def __dlpack__(self, stream):
        """NumPy's capsule, with the device's type, which follows the data's address, set to CUDA."""
        assert self.device == current_device() and stream == -1
        capsule = self.values.__dlpack__()
        address_in = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        ctypes.c_int32.from_address(address_in(capsule, b"dltensor") + 8).value = 2
        return capsule
