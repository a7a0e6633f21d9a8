import pickle
import runpy

import clearway
import numpy as np
import pytest

START = [0, 0.5, 1.5, 0, np.pi - 2, 0]


@pytest.fixture
def arm(root):
    robot = clearway.Robot(clearway.load_robot(root / "examples/parts/arm.urdf", tool="palm"))
    post = clearway.Part("post", clearway.Sphere(0.05), [0.4, -0.3, 0.3])
    return clearway.RobotSpace(robot, clearway.Scene(obstacles=[post]))


def down(*position):
    return clearway.ToolPose([*position, 1, 0, 0, 0])


def test_inverse_kinematics(arm):
    result = arm.inverse_kinematics(arm.robot.pose(START), near=START)
    assert result.solved and result.states[0] == pytest.approx(START)
    assert arm.inverse_kinematics(down(0.4, -0.3, 0.3)).blocking == ["post"]
    assert arm.inverse_kinematics(down(4, 0, 0)).status == "out_of_reach"


def test_a_robot_takes_poses_and_states_as_goals_and_via_points(arm):
    motion = clearway.Motion(
        via=[down(0.4, 0.1, 0.4), START],
        approach=[0, 0, -0.1],
        max_tilt=clearway.MaxTilt(angle=0.1),
    )
    plan = clearway.plan(arm, START, goals=[down(4, 0, 0), down(0.4, 0.3, 0.3)], motion=motion)
    assert arm.robot.pose(plan.waypoints[-1])[:3] == pytest.approx([0.4, 0.3, 0.3])
    copy = pickle.loads(pickle.dumps(plan))
    assert (plan.goal_index, copy.goal_index) == (1, 1) and copy.page() == plan.page()
    assert clearway.plan(arm, START, down(4, 0, 0)).goal_index is None
    with pytest.raises(TypeError, match="takes the goal's place"):
        clearway.plan(arm, START, START, goals=[START])


def test_a_problem_keeps_its_task(arm, root, tmp_path):
    file = tmp_path / "task.yaml"
    file.write_text(
        f"version: 1\nrobot: {{urdf: '{root}/examples/parts/arm.urdf', tool: palm}}\nobstacles: []\n"
        f"start: {START}\nstraight: true\n"
        "goals: [{pose: [0.5, 0.4, 0.3, 0, 1, 0, 0]}, {pose: [0.5, 0.1, 0.3, 0, 1, 0, 0]}]\n"
    )
    problem = clearway.load_problem(file)
    assert problem.motion.straight and problem.goals[1].pose[1] == 0.1
    assert clearway.plan(arm, problem).goal_index == 1


def test_a_gripper_takes_rows_of_goals():
    bounds = clearway.Bounds([-1, -1, -1], [1, 1, 1])
    space = clearway.ConfigurationSpace(clearway.Scene([clearway.Sphere(0.01)], bounds=bounds))
    plan = clearway.plan(space, [0, 0, 0], goals=np.array([[0.9, 0, 0], [2, 0, 0], [0, 0.1, 0]]))
    assert plan.goal_index == 2

    make, arguments, (_, fields) = plan.__reduce__()
    del fields["goal_index"]
    earlier = make(*arguments)
    earlier.__setstate__((1, fields))
    assert earlier.goal_index == 0


def test_the_example_stacks_24_cartons_edge_to_edge(root):
    scope = runpy.run_path(str(root / "examples/palletize.py"))
    cartons = [part for part in scope["space"].scene().obstacles if part.name.startswith("carton")]
    places = np.array([part.position for part in cartons])
    steps = (places - places.min(axis=0)) / scope["SIZE"]
    assert steps == pytest.approx(steps.round(), abs=1e-6)
    assert (
        len({tuple(step) for step in steps.round()}) == 24 == np.prod(steps.round().max(axis=0) + 1)
    )
