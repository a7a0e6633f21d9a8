"""What only an emulated device can show of the package: a second device, and who calls CUDA."""

import clearway
import emulated_cuda
import numpy as np
import pytest
import torch

SCENE = clearway.Scene(
    gripper=[clearway.Sphere(0.1)],
    obstacles=[clearway.Sphere(0.3)],
    bounds=clearway.Bounds([-1, -1, -1], [1, 1, 1]),
)
POINTS = np.array([[0, 0, 0], [0.9, 0, 0]])


def test_long_calls_of_the_main_thread_use_its_current_device(tmp_path):
    clearway.ConfigurationSpace(SCENE).save(tmp_path / "space.cws")
    with emulated_cuda.on_device(1):
        built = clearway.ConfigurationSpace(SCENE, backend="cuda")
        loaded = clearway.ConfigurationSpace.load(tmp_path / "space.cws", backend="cuda")
        assert clearway.ConfigurationSpace(SCENE).prepare_device(8).device == 1
    assert [space.prepare_device(8).device for space in (built, loaded)] == [1, 1]
    with pytest.raises(clearway.Error, match="on CUDA device 0, and the space is on device 1"):
        built.are_free(torch.tensor(POINTS, device="cuda"))


def test_a_space_with_no_device_yet_takes_that_of_the_points():
    with emulated_cuda.on_device(1):
        points = torch.tensor(POINTS, device="cuda")
    free = clearway.ConfigurationSpace(SCENE).are_free(points)
    assert free.device == 1 and free.get().tolist() == [False, True]


def test_a_device_batch_calls_cuda_from_the_callers_thread_alone():
    space = clearway.ConfigurationSpace(SCENE, backend="cuda")
    points = torch.tensor(POINTS, device="cuda")
    emulated_cuda.calling_threads()
    space.are_free(points).get()
    assert emulated_cuda.calling_threads() == 1


def test_no_test_has_released_memory_in_use():
    assert emulated_cuda.misuses() == 0
