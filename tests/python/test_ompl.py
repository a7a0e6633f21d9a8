import itertools
import math

import clearway
import numpy as np
import pytest

base = pytest.importorskip("ompl.base")
geometric = pytest.importorskip("ompl.geometric")


def compound(second):
    states = base.CompoundStateSpace()
    states.addSubspace(base.RealVectorStateSpace(3), 1)
    states.addSubspace(second, 0.2)
    return states


def state_of(information, numbers):
    state = information.allocState()
    information.getStateSpace().copyFromReals(state, numbers)
    return state


def planned_path(information, start, goal):
    problem = base.ProblemDefinition(information)
    problem.setStartAndGoalStates(start, goal)
    planner = geometric.RRTConnect(information)
    planner.setProblemDefinition(problem)
    planner.setup()
    planner.solve(60.0)
    assert problem.hasExactSolution()
    return problem.getSolutionPath()


@pytest.mark.parametrize(
    ("make", "rest"),
    [
        (lambda: base.RealVectorStateSpace(3), []),
        (lambda: compound(base.SO2StateSpace()), [3.0]),
        (base.SE3StateSpace, [0, 0.6, 0, 0.8]),
    ],
)
def test_a_planner_goes_round_a_sheet_that_samples_would_miss(scene, make, rest):
    scene.gripper = [clearway.Sphere(0.001)]
    scene.obstacles = [clearway.Box([1e-4, 1.6, 4])]
    information = base.SpaceInformation(make())
    clearway.use_in_ompl(clearway.ConfigurationSpace(scene), information)
    information.setup()
    start, goal = (state_of(information, [x, 0, 0, *rest]) for x in (-0.83, 0.9))
    assert not information.checkMotion(start, goal)
    path = planned_path(information, start, goal)
    value = information.getStateSpace().getValueAddressAtIndex
    points = [
        (value(path.getState(i), 0), value(path.getState(i), 1))
        for i in range(path.getStateCount())
    ]
    crossings = [
        a[1] - a[0] * (b[1] - a[1]) / (b[0] - a[0])
        for a, b in itertools.pairwise(points)
        if a[0] * b[0] < 0
    ]
    assert crossings and all(abs(y) > 0.8 for y in crossings)


@pytest.mark.parametrize(
    ("post_x", "stop", "is_valid"),
    [(-0.3, math.inf, False), (0.3, math.inf, True), (0.3, 3.1, False)],
)
def test_a_circle_turns_the_shorter_way_and_minds_the_stops(scene, post_x, stop, is_valid):
    scene.gripper = [clearway.Part("arm", clearway.Box([0.4, 0.01, 0.01]), [0.2, 0, 0])]
    scene.obstacles = [clearway.Part("post", clearway.Cylinder(0.005, 1), [post_x, 0, 0])]
    scene.bounds = clearway.Bounds([-1, -1, 0], [1, 1, 0])
    scene.turn = clearway.Turn("axis", min=-stop, max=stop)
    information = base.SpaceInformation(base.SE2StateSpace())
    clearway.use_in_ompl(clearway.ConfigurationSpace(scene), information)
    information.setup()
    assert (
        information.checkMotion(
            state_of(information, [0, 0, 2.5]), state_of(information, [0, 0, -2.5])
        )
        == is_valid
    )


def test_a_state_space_that_moves_otherwise_is_refused(space):
    for states in (base.DubinsStateSpace(), base.RealVectorStateSpace(2)):
        with pytest.raises(clearway.Error, match="must be R\\^3"):
            clearway.use_in_ompl(space, base.SpaceInformation(states))


def test_half_a_turn_is_proved_the_way_that_the_state_space_goes(scene):
    """The post stands on one side of the arm, so one of the two ways round is free."""
    scene.gripper = [clearway.Part("arm", clearway.Box([0.4, 0.01, 0.01]), [0.2, 0, 0])]
    scene.obstacles = [clearway.Part("post", clearway.Cylinder(0.05, 1), [0, 0.3, 0])]
    states = base.SE3StateSpace()
    information = base.SpaceInformation(states)
    space = clearway.ConfigurationSpace(scene)
    clearway.use_in_ompl(space, information)
    information.setup()
    answers = set()
    for angle, sign in itertools.product([i / 100 for i in range(-30, 31)], (1, -1)):
        first, last = (
            state_of(information, [0, 0, 0, 0, 0, math.sin(a / 2), math.cos(a / 2)])
            for a in (angle, angle + sign * math.pi)
        )
        middle = information.allocState()
        passes = True
        for step in range(41):
            states.interpolate(first, last, step / 40, middle)
            passes = passes and information.isValid(middle)
        assert information.checkMotion(first, last) == passes, (angle, sign)
        answers.add(passes)
    assert answers == {True, False}


@pytest.mark.parametrize("has_circle", [False, True])
def test_a_robot_goes_round_the_post(cell, has_circle):
    states = base.RealVectorStateSpace(2)
    if has_circle:
        states = base.CompoundStateSpace()
        states.addSubspace(base.RealVectorStateSpace(1), 1)
        states.addSubspace(base.SO2StateSpace(), 1)
    information = base.SpaceInformation(states)
    clearway.use_in_ompl(cell, information)
    information.setup()
    start, goal, beyond = (state_of(information, [0, angle]) for angle in (-1, 2, 3))
    assert not information.checkMotion(start, goal)
    assert information.checkMotion(start, beyond) == has_circle

    path = planned_path(information, start, goal)
    between = information.allocState()
    for i, share in itertools.product(range(path.getStateCount() - 1), np.linspace(0, 1, 200)):
        states.interpolate(path.getState(i), path.getState(i + 1), share, between)
        x, angle = (states.getValueAddressAtIndex(between, axis) for axis in range(2))
        assert math.hypot(x + math.cos(angle) / 2, math.sin(angle) / 2 - 0.5) > 0.1

    with pytest.raises(clearway.Error, match="one dimension for each of slide, turn"):
        clearway.use_in_ompl(cell, base.SpaceInformation(base.RealVectorStateSpace(3)))
