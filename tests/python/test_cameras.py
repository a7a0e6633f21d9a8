"""Depth images and organized clouds."""

import pickle
import runpy

import clearway
import numpy as np
import pytest


def space_before(shape):
    bounds = clearway.Bounds([-1, -1, -1], [1, 1, 1])
    scene = clearway.Scene([clearway.Sphere(0.01)], obstacles=[shape], bounds=bounds)
    return clearway.ConfigurationSpace(scene, effort="quick")


def image_of(depths, **keys):
    return clearway.DepthImage(depths, fx=4, fy=4, cx=1.5, cy=1, **keys)


@pytest.mark.parametrize(
    "image",
    [
        image_of(np.full((3, 4), 500, np.uint16)),
        image_of(np.full((3, 4), 0.5, np.float32)),
        image_of(np.full((4, 3), 0.5).T),
        image_of([[250] * 4] * 3, scale=0.002),
        image_of(np.full((3, 4), 0.6), margin=0.1),
    ],
)
def test_integers_are_millimetres_and_floats_are_metres(image):
    space = space_before(image)
    for copy in (
        space,
        pickle.loads(pickle.dumps(space)),
        space_before(space.scene().obstacles[0]),
    ):
        assert copy.distance([0, 0, 0.2]) == pytest.approx(0.29, abs=1e-3)


def test_rows_run_down_and_missing_pixels_may_block():
    depths = np.zeros((3, 4))
    depths[0, 3] = 0.5
    assert space_before(image_of(depths)).are_free(
        [[0.3, -0.2, 0.8], [0.3, 0.2, 0.8], [-0.3, -0.2, 0.8]]
    ).tolist() == [False, True, True]
    assert not space_before(image_of(depths, missing="blocked")).is_free([0, 0, 0.1])


def test_a_bad_image_names_its_field():
    with pytest.raises(ValueError, match=r"depths.*\(h, w\)"):
        space_before(image_of(np.ones(4)))
    with pytest.raises(ValueError, match="missing must be one of 'free', 'blocked'"):
        space_before(image_of(np.ones((3, 4)), missing="none"))
    with pytest.raises(TypeError, match="depths must be real numbers"):
        space_before(image_of([["a"]]))


def test_a_png_gives_its_integers(root):
    depths = clearway.load_depths(root / "fuzz/corpus/png/seed.png")
    assert depths.dtype == np.uint16
    assert depths.tolist() == [[1000, 0, 65535], [258, 1, 2000]]


def test_a_cloud_may_keep_the_shape_of_its_image_and_ignore_the_gripper():
    points = np.array([[[0, 0, 0.01], [0.5, 0, 0]], [[0, 0.5, 0], [0, 0, 0.5]]])
    space = space_before(clearway.PointCloud(points, ignore=["gripper"], seen_at=[0, 0, 0]))
    assert space.are_free(points.reshape(4, 3)).tolist() == [True, False, False, False]


def test_a_space_answers_before_it_has_its_tables():
    edit = clearway.SceneEdit().add_obstacle(
        clearway.Part("new", clearway.Sphere(0.1), [0.5, 0, 0])
    )
    early = space_before(clearway.Sphere(0.1)).edited_without_tables(edit)
    late = early.with_tables()
    assert early.statistics().voxels == 1 < late.statistics().voxels
    for space in (early, late):
        assert space.are_free([[0.39, 0.05, 0], [0.4, 0, 0]]).tolist() == [True, False]


def test_the_example_swerves_round_the_ball(root):
    scope = runpy.run_path(str(root / "examples/swerve.py"))
    assert scope["swerves"] > 0
    for number, state in enumerate(scope["states"]):
        centre = scope["ball_at"](number * scope["FRAME_SECONDS"])
        ball = clearway.Part("ball", clearway.Sphere(scope["RADIUS"]), centre)
        truth = scope["cell"].edited(clearway.SceneEdit().add_obstacle(ball))
        assert truth.distance(state) > 0
    assert not truth.is_free(scope["start"], scope["goal"])
    assert scope["states"][-1] == pytest.approx(scope["goal"], abs=0.01)
