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


@pytest.fixture
def slider():
    """A carriage slides along x. On it swings a ball of 0.05 m, 0.5 m out and 0.2 m up."""
    return clearway.RobotDescription(
        links=[
            clearway.Link("rail"),
            clearway.Link("carriage", [clearway.Box([0.1, 0.1, 0.1])]),
            clearway.Link("arm", [clearway.Part("", clearway.Sphere(0.05), [0.5, 0, 0])]),
        ],
        joints=[
            clearway.Joint("slide", "prismatic", "rail", "carriage", axis=[1, 0, 0], min=-1, max=1),
            clearway.Joint("turn", "continuous", "carriage", "arm", position=[0, 0, 0.2]),
        ],
        tool="arm",
    )


@pytest.fixture
def cell(slider):
    post = clearway.Part("post", clearway.Sphere(0.05), [0, 0.5, 0.2])
    return clearway.RobotSpace(clearway.Robot(slider), clearway.Scene(obstacles=[post]))
