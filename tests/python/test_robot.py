import copy
import math
import pickle

import clearway
import numpy as np
import pytest

TOUCHING = math.pi / 2 - 2 * math.asin(0.1)


def test_kinematics_and_single_queries(cell):
    robot = cell.robot
    assert robot.joint_names == ["slide", "turn"]
    assert robot.limits.max.tolist() == [1, math.inf]
    assert robot.pose([0.3, 1]) == pytest.approx([0.3, 0, 0.2, 0, 0, math.sin(0.5), math.cos(0.5)])
    assert robot.jacobian([0, 0]).T.tolist() == [[1, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 1]]
    assert not robot.jacobian([0, 0], "carriage")[:, 1].any()

    assert cell.is_free([0, 0]) and cell.is_free([0, 2]) and not cell.is_free([0, 0], [0, 2])
    assert cell.is_free([[0, 0], [0, 2], [0, 0]])
    contact = cell.first_contact([0, 0], [0, 2])
    assert contact.t == pytest.approx(TOUCHING / 2, abs=2e-4)
    assert (cell.link_name(contact.link), cell.obstacle_name(contact)) == ("arm", "post")

    gap = cell.nearest([0, 1], pairs="obstacles")
    half = (math.pi / 2 - 1) / 2
    assert gap.distance == pytest.approx(math.sin(half) - 0.1, abs=2e-4)
    assert gap.gradient[1] == pytest.approx(-math.cos(half) / 2)
    assert cell.distance([0, 1], 0.01) == 0.01
    assert cell.distance([0, 1], pairs="self") == math.inf


def test_batches_agree_with_single_queries(cell):
    for shape in [(300, 2), (300, 2, 2), (300, 4, 2)]:
        queries = np.random.default_rng(1).uniform([-0.2, 0], [0.2, 3], shape)
        free = cell.are_free(queries)
        assert free.tolist() == [cell.is_free(query) for query in queries]
        assert 0 < free.sum() < len(free)
        assert cell.first_contacts(queries).tolist() == [
            (own.t, own.obstacle, own.link, own.other_link)
            for own in map(cell.first_contact, queries)
        ]


def test_trajectories_and_stops(cell):
    trajectory = clearway.RobotTrajectory([clearway.RobotTrajectoryPiece(2, [[0, 0], [0, 2]])])
    assert cell.first_contact(trajectory).t == pytest.approx(TOUCHING, abs=4e-4)
    assert cell.is_free(trajectory, until=1.3) and cell.is_free(trajectory, begin=1.9)
    stop = cell.quickest_stop(trajectory.at(1.2))
    assert stop.is_free and stop.at(9).position == pytest.approx([0, 1.35])
    assert not cell.quickest_stop(trajectory.at(1.25)).is_free


def test_a_payload_and_a_finger(root):
    problem = clearway.load_problem(root / "examples/arm.yaml")
    space = clearway.RobotSpace(clearway.Robot(problem.robot), problem.scene)
    assert space.is_free(problem.start)
    closed = space.edited(clearway.SceneEdit().set_joint("left_slide", 0.03))
    assert closed.obstacle_name(closed.first_contact(problem.start)) == "can"
    holding = closed.edited(clearway.SceneEdit().attach_at("can", problem.start))
    assert holding.is_free(problem.start)
    placed = holding.edited(clearway.SceneEdit().detach_at("can", problem.goal))
    x, y, z = problem.scene.obstacles[-1].position
    turned = (x + 1j * y) * np.exp(2j)
    assert placed.scene().obstacles[-1].position == pytest.approx([turned.real, turned.imag, z])


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_everything_is_copied(cell, slider, copied):
    assert copied(slider) == slider
    assert copied(cell.robot).description() == cell.robot.description()
    contact = cell.first_contact([0, 0], [0, 2])
    assert (
        repr(copied(cell).first_contact([0, 0], [0, 2])) == repr(copied(contact)) == repr(contact)
    )
    assert (copied(cell.nearest([0, 1])).gradient == cell.nearest([0, 1]).gradient).all()
    trajectory = clearway.RobotTrajectory([clearway.RobotTrajectoryPiece(2, [[0, 0], [0, 2]])])
    assert copied(trajectory).at(1) == trajectory.at(1)
    stop = cell.quickest_stop(trajectory.at(1))
    assert copied(stop).at(0.1) == stop.at(0.1)


def test_a_wrong_shape_names_its_argument(cell, slider):
    with pytest.raises(ValueError, match="path"):
        cell.is_free([0, 0, 0])
    with pytest.raises(ValueError, match="states"):
        cell.are_free(np.zeros((5, 3)))
    with pytest.raises(ValueError, match="pairs"):
        cell.distance([0, 0], pairs="links")
    with pytest.raises(clearway.Error, match="unknown link 'hand'"):
        cell.robot.pose([0, 0], "hand")
    slider.joints[0].kind = "planar"
    with pytest.raises(ValueError, match="kind"):
        clearway.Robot(slider)


def test_one_set_of_arguments_serves_a_urdf_and_an_srdf_in_xacro(root, tmp_path):
    head = '<robot name="arm" xmlns:xacro="http://www.ros.org/wiki/xacro">'
    srdf = tmp_path / "arm.srdf.xacro"
    srdf.write_text(
        head + '<xacro:arg name="tip" default="palm"/>'
        '<group name="arm"><chain base_link="base" tip_link="$(arg tip)"/></group></robot>'
    )
    urdf = root / "examples/parts/arm.urdf"
    robot = clearway.load_robot(urdf, srdf=srdf, planned="arm", args={"tip": "forearm"})
    assert robot.planned == ["pan", "shoulder", "elbow"]
    with pytest.raises(clearway.Error, match="no argument 'top'"):
        clearway.load_robot(urdf, srdf=srdf, planned="arm", args={"top": "forearm"})


def test_a_plan_goes_round_the_post_and_is_copied_whole(cell):
    motion = clearway.Motion(via=[[-0.5, 1]], start_velocity=[0, 0.2], preferred_clearance=0.02)
    plan = clearway.plan(cell, [0, 0], [0, 2], motion=motion)
    assert plan.solved and plan.joints == ["slide", "turn"]
    assert cell.is_free(plan.trajectory) and cell.least_clearance(plan.trajectory) >= 0.0198
    assert [-0.5, 1] in plan.waypoints.tolist() and plan.waypoints[-1].tolist() == [0, 2]
    assert plan.trajectory.at(0).velocity == pytest.approx([0, 0.2])
    again = pickle.loads(pickle.dumps(plan))
    assert again.page() == plan.page() and repr(again) == repr(plan)


def test_a_plan_takes_a_problem_and_says_what_is_wrong(root, cell):
    problem = clearway.load_problem(root / "examples/gantry.yaml")
    gantry = clearway.RobotSpace(clearway.Robot(problem.robot), problem.scene)
    plan = clearway.plan(gantry, problem)
    assert plan.contact_at_start and plan.trajectory.pieces[0].contact
    blocked = clearway.plan(cell, [0, 0], [0, 1.57], motion=clearway.Motion(contact=0.001))
    assert blocked.status == "invalid_goal" and blocked.waypoints.shape == (0, 2)
    assert (blocked.blocking, blocked.blocking_links) == (["post"], ["arm"])
    with pytest.raises(clearway.Error, match="the goal has 3 numbers"):
        clearway.plan(cell, [0, 0], [0, 0, 0])
    with pytest.raises(clearway.Error, match="has no robot"):
        clearway.plan(cell, clearway.Problem())
