from pathlib import Path

import clearway
import pytest


@pytest.fixture
def root():
    return Path(__file__).parents[2]


@pytest.fixture
def scene():
    """A ball of 0.1 m and one of 0.3 m at the origin: a position is free beyond 0.4 m."""
    return clearway.Scene(
        gripper=[clearway.Sphere(0.1)],
        obstacles=[clearway.Part("ball", clearway.Sphere(0.3))],
        bounds=clearway.Bounds([-1, -1, -1], [1, 1, 1]),
    )


@pytest.fixture
def space(scene):
    return clearway.ConfigurationSpace(scene)
