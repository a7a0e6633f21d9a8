import copy
import math
import os
import pickle
import signal
import sys
import threading
import time
import tracemalloc
import warnings
from unittest import mock

import clearway
import numpy as np
import pytest
import trimesh


def test_single_queries_agree_with_the_closed_form(space):
    assert space.is_free([0.41, 0, 0]) is True
    assert space.is_free(np.array([0.39, 0, 0])) is False
    assert not space.is_free((-1, 0, 0), (1, 0, 0))
    assert space.is_free([[-1, 0, 0], [0, 1, 1], [1, 0, 0]])
    contact = space.first_contact([-1, 0, 0], [1, 0, 0])
    assert contact.blocked and contact.t == pytest.approx(0.3, abs=2e-4)
    assert space.obstacle_name(contact) == "ball"
    assert space.distance([0, 0.9, 0]) == pytest.approx(0.5, abs=2e-4)
    assert space.nearest([0, 0.9, 0]).gradient == pytest.approx([0, 1, 0], abs=1e-3)
    assert space.free_travel([0.9, 0, 0], [-1, 0, 0]) == pytest.approx(0.5, abs=1e-3)
    assert space.penetration([0.3, 0, 0]).translation == pytest.approx([0.1, 0, 0], abs=5e-3)
    stop = space.quickest_stop(clearway.TrajectoryState([0.45, 0, 0], [-1, 0, 0]))
    assert not stop.is_free and stop.at(0).position == pytest.approx([0.45, 0, 0])


def test_a_rigid_transform_is_never_read_as_a_curve(space):
    pose = trimesh.transformations.euler_matrix(0.3, 1, -2)
    pose[:3, 3] = [0.1, 0.2, 0]
    for matrix in (np.eye(4), pose, pose.T, pose.round(2), pose.astype(np.float32), pose[:3]):
        for ask in (space.is_free, space.first_contact):
            with pytest.raises(ValueError, match="path is a rigid transform"):
                ask(matrix.tolist())
        for ask in (space.are_free, space.first_contacts):
            with pytest.raises(ValueError, match=r"points\[1\] is a rigid transform"):
                ask(np.stack([matrix * 0, matrix]))
    with pytest.raises(ValueError, match="points is a rigid transform"):
        space.are_free(pose)
    assert space.is_free([[0.9, 0, 0, 0], [0, 0.9, 0, 0], [0, 0, 0.9, 0], [0, 0, 0.9, 1]])
    assert space.are_free(np.eye(4)[:3]).all()


def test_an_ellipsoid_is_a_shape(scene):
    scene.obstacles = [clearway.Ellipsoid([0.1, 0.2, 0.5])]
    space = clearway.ConfigurationSpace(scene)
    assert space.distance([0, 0, 0.9]) == pytest.approx(0.3, abs=2e-4)
    assert space.scene().obstacles[0].shape == scene.obstacles[0]
    mesh = clearway.to_mesh(scene.obstacles[0], 1e-3)
    assert mesh.vertices.max(axis=0) == pytest.approx([0.1, 0.2, 0.5], abs=1e-3)


@pytest.mark.parametrize("form", [np.float64, np.float32, np.float16, ">f8", "strided", "list"])
def test_a_batch_of_any_layout_agrees_with_the_closed_form(space, form):
    points = np.random.default_rng(1).uniform(-0.6, 0.6, (30000, 3))
    if form == "strided":
        points = np.asfortranarray(points)[::2]
    elif form != "list":
        points = points.astype(form)
    free = space.are_free(points.tolist() if form == "list" else points)
    gaps = np.linalg.norm(points.astype(float), axis=1) - 0.4
    assert free.dtype == bool and free.shape == gaps.shape
    assert not free[gaps <= 0].any() and free[gaps > space.tolerance].all()


@pytest.mark.parametrize("shape", [(2, 3), (4, 3), (1, 4), (3, 4), (2, 7)])
def test_a_batch_of_motions_agrees_with_single_queries(scene, shape):
    scene.gripper = [clearway.Box([0.5, 0.05, 0.05])]
    space = clearway.ConfigurationSpace(scene)
    motions = np.random.default_rng(2).uniform(-1, 1, (200, *shape))
    contacts = space.first_contacts(motions)
    assert contacts["t"].tolist() == [space.first_contact(motion).t for motion in motions]
    assert space.are_free(motions).tolist() == (contacts["obstacle"] == -1).tolist()
    assert 0 < space.are_free(motions).sum() < 200
    assert space.are_free(motions[:0]).shape == (0,)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_contiguous_batch_is_not_copied(space, dtype):
    points = np.zeros((100000, 3), dtype)
    tracemalloc.start()
    space.are_free(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < points.nbytes / 10


@pytest.mark.parametrize(
    ("points", "error", "words"),
    [
        (np.zeros((5, 2)), ValueError, r"points must have the shape .*, not \(5, 2\)"),
        (np.zeros(3), ValueError, r"not \(3,\)"),
        (np.zeros((2, 2, 2, 3)), ValueError, "shape"),
        (np.zeros((2, 17, 3)), clearway.Error, "1 to 16 control points, not 17"),
        (np.zeros((2, 0, 3)), clearway.Error, "not 0"),
        (np.zeros((5, 3), complex), TypeError, "real numbers, not complex128"),
        (np.zeros((5, 3), bool), TypeError, "not bool"),
        ([[0, 0, 0], [0, 0]], ValueError, "rows of one length"),
        ("xyz", TypeError, "not str"),
        (1.0, ValueError, r"not \(\)"),
    ],
)
def test_a_wrong_batch_is_a_clear_error(space, points, error, words):
    with pytest.raises(error, match=words):
        space.are_free(points)


def test_an_error_in_a_scene_names_its_place(scene):
    scene.obstacles.append(clearway.Part("b", clearway.Box([1, 1])))
    with pytest.raises(
        ValueError, match=r"scene.obstacles\[1\].shape.size must have the shape \(3,\)"
    ):
        clearway.ConfigurationSpace(scene)
    scene.obstacles[1].shape = (np.eye(3), [[0, 1, 3]])
    with pytest.raises(clearway.Error, match="'b'"):
        clearway.ConfigurationSpace(scene)
    with pytest.raises(AttributeError):
        scene.clearence = 0.1
    with pytest.raises(ValueError, match="'automatic', 'cpu', 'cuda', not 'gpu'"):
        clearway.ConfigurationSpace(clearway.Scene(), backend="gpu")


def test_the_defaults_are_those_of_a_problem_file(tmp_path):
    file = tmp_path / "least.yaml"
    file.write_text(
        "version: 1\ngripper: [{name: g, sphere: {radius: 1}}]\nobstacles: []\n"
        "bounds: {min: [0, 0, 0], max: [1, 1, 1]}\nstart: [0, 0, 0]\ngoal: [0, 0, 0]\n"
    )
    scene = clearway.Scene(
        [clearway.Part("g", clearway.Sphere(1))], bounds=clearway.Bounds(max=[1, 1, 1])
    )
    assert (
        clearway.load_problem(file) == clearway.load_problem(str(file)) == clearway.Problem(scene)
    )
    assert clearway.load_problem(file) != clearway.Problem(scene, goal=[0, 0, 1])


def test_a_trimesh_mesh_and_plain_arrays_are_parts(scene):
    cube = trimesh.creation.box([0.2, 0.2, 0.2])
    scene.obstacles = [cube, clearway.Part("pair", (cube.vertices, cube.faces), [0, 0.7, 0])]
    space = clearway.ConfigurationSpace(scene)
    assert (
        space.are_free([[0.19, 0, 0], [0.21, 0, 0], [0.19, 0.7, 0], [0.21, 0.7, 0]]).tolist()
        == [False, True] * 2
    )
    assert "<array of shape (8, 3)>" in repr(space.scene().obstacles[0])


def test_warnings_and_errors_are_those_of_python(tmp_path):
    file = tmp_path / "open.obj"
    file.write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    with pytest.warns(clearway.Warning, match="1 shell is open"):
        clearway.load_mesh_part(file)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(clearway.Warning):
            clearway.load_mesh_part(file)
        assert clearway.load_mesh_part(file, solid=False, scale=2).shape.vertices.max() == 2
    with pytest.raises(clearway.Error, match=r"absent.*\.stl"):
        clearway.load_mesh(tmp_path / os.fsdecode(b"absent\xff.stl"))


def test_edits_chain_and_leave_the_former_space(space):
    edit = (
        clearway.SceneEdit()
        .move_obstacle("ball", [0.5, 0, 0])
        .add_obstacle(clearway.Part("cup", clearway.Sphere(0.05), [-0.5, 0, 0.2]))
    )
    moved = space.edited(edit.attach("cup", [-0.5, 0, 0]))
    assert moved.is_free([0, 0, 0]) and not space.is_free([0, 0, 0])
    assert moved.scene().gripper[1].position == pytest.approx([0, 0, 0.2])
    with pytest.raises(clearway.Error, match="bowl"):
        space.edited(clearway.SceneEdit().remove_obstacle("bowl"))


def test_spaces_and_trajectories_are_pickled(scene):
    space = clearway.ConfigurationSpace(scene, memory_budget=1 << 16)
    trajectory = clearway.plan(space, [-0.9, 0, 0], [0.9, 0, 0]).trajectory
    again, same, scene_again = pickle.loads(pickle.dumps((space, trajectory, scene)))
    assert again.statistics() == copy.deepcopy(space).statistics() == space.statistics()
    assert same.pieces == trajectory.pieces and again.is_free(same) and scene_again == scene


@pytest.mark.parametrize(("name", "width"), [("bin_to_shelf", 3), ("turning_bar", 4)])
def test_a_problem_is_planned_and_shown(root, name, width):
    problem = clearway.load_problem(root / "examples" / f"{name}.yaml")
    space = clearway.ConfigurationSpace(problem.scene)
    plan = clearway.plan(space, problem.start, problem.goal)
    assert plan.status == "solved" and plan.waypoints.shape[1] == width
    assert plan.waypoints[0] == pytest.approx(problem.start)
    assert space.is_free(plan.trajectory, begin=0.1)
    assert plan.trajectory.at(math.inf).position == pytest.approx(problem.goal[:3])
    assert clearway.plan(space, problem).solved and "solved" in repr(plan)
    assert plan._repr_html_().startswith('<iframe srcdoc="&lt;') and '"title":"cell"' in plan.page(
        "cell"
    )


def test_a_plan_turns_freely_through_a_via_pose_or_says_why_it_fails(space):
    via = [0, 0.8, 0, 0, 0.6, 0, 0.8]
    plan = clearway.plan(
        space, [-0.9, 0, 0, 0, 0, 0, 1], [0.9, 0, 0, 0, 0, 1, 0], motion=clearway.Motion(via=[via])
    )
    assert any(np.allclose(row, via) for row in plan.waypoints)
    failed = clearway.plan(space, [0, 0, 0], [0.9, 0, 0])
    assert (failed.status, failed.blocking, failed.waypoints.shape) == (
        "invalid_start",
        ["ball"],
        (0, 3),
    )
    assert "<html" in failed.page()


class Interrupted(Exception):
    pass


@pytest.mark.parametrize("work", ["plan", "batch"])
def test_a_long_call_lets_other_threads_run_and_ends_on_a_signal(scene, work):
    scene.obstacles = [clearway.Box([0.01, 4, 4])]
    space = clearway.ConfigurationSpace(scene)
    calls = {
        "plan": lambda: clearway.plan(
            space, [-0.9, 0, 0], [0.9, 0, 0], planner="RRTConnect", time_limit=3600
        ),
        # Each of these motions makes thousands of turns beside the wall.
        "batch": lambda: space.are_free(
            np.tile([[0.11, 0, 0, 0], [0.11, 0.5, 0, 600.0]], (1 << 20, 1, 1))
        ),
    }

    def interrupt(*_):
        raise Interrupted

    def send():
        time.sleep(0.3)
        os.kill(os.getpid(), signal.SIGINT)

    former = signal.signal(signal.SIGINT, interrupt)
    threading.Thread(target=send).start()
    try:
        with pytest.raises(Interrupted):
            calls[work]()
    finally:
        signal.signal(signal.SIGINT, former)
    assert space.is_free([0.5, 0, 0])


@pytest.mark.skipif(bool(clearway.system_info().cuda_devices), reason="it fakes a device")
def test_an_array_on_a_gpu_needs_the_cuda_backend_and_a_known_library(space, monkeypatch):
    class Tensor:
        def __dlpack_device__(self):
            return (2, 0)

    with pytest.raises(TypeError, match="PyTorch's or CuPy's, not Tensor"):
        space.are_free(Tensor())
    monkeypatch.setitem(sys.modules, "torch", mock.MagicMock(Tensor=Tensor, __name__="torch"))
    for ask in [space.are_free, space.first_contacts, lambda _: space.prepare_device()]:
        with pytest.raises(clearway.Error, match="the CUDA backend cannot be used"):
            ask(Tensor())
