import math

import clearway
import numpy as np
import pytest


def cube(size):
    return clearway.to_mesh(clearway.Box([size] * 3), 1e-4)


def square(size):
    return clearway.Polygon(size * np.array([[0, 0], [1, 0], [1, 1], [0, 1]]))


def ring(corners):
    return [
        clearway.Segment(a, b) for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]


def test_solids(scene):
    shares = []
    total = clearway.minkowski_sum(cube(2), cube(1), on_progress=shares.append)
    assert total.volume == pytest.approx(27) and shares[-1] == pytest.approx(1)
    assert clearway.erosion(total, cube(2)).volume == pytest.approx(1)
    assert clearway.minkowski_difference(total, cube(1)).volume == pytest.approx(8)
    assert (
        clearway.opening(cube(2), cube(1)).volume
        == clearway.closing(cube(2), cube(1)).volume
        == pytest.approx(8)
    )
    assert clearway.offset(cube(2), -0.5, 0.01).volume == pytest.approx(1, rel=0.1)
    assert clearway.minkowski_sum(
        cube(1), clearway.polyline([[0, 0, 0], [2, 0, 0]])
    ).volume == pytest.approx(3)
    scene.gripper, scene.obstacles = [cube(0.5)], [cube(0.5)]
    assert clearway.free_space(scene).volume == pytest.approx(7, abs=0.01)
    line = clearway.Trajectory([clearway.TrajectoryPiece(1, [[0, 0, 0], [1, 0, 0]])])
    assert clearway.swept_volume(scene, line).volume == pytest.approx(0.375, abs=0.01)


def test_an_exception_in_a_callback_ends_the_work():
    with pytest.raises(ZeroDivisionError):
        clearway.minkowski_sum(cube(2), cube(1), on_progress=lambda _: 1 / 0)


def test_polygons_and_polytopes():
    assert clearway.area(clearway.minkowski_sum(square(1), [square(2)])) == pytest.approx(9)
    assert clearway.area(clearway.offset([square(1)], 1, 1e-4)) == pytest.approx(
        5 + math.pi, abs=1e-2
    )
    simplex = np.hstack([np.zeros((4, 1)), np.eye(4)])
    total = clearway.minkowski_sum([simplex], [simplex])
    assert total.contains([0.49] * 4) and not total.contains([0.51] * 4)


def test_plane_curves_and_outlines():
    arch = clearway.BezierCurve([[0, 0], [1, 2], [2, 0]])
    level = clearway.Line([0, 0.75])
    assert [hit.t for hit in clearway.intersect(arch, level).hits] == pytest.approx([0.25, 0.75])
    assert clearway.intersect([arch, arch], level) == [clearway.intersect(arch, level)] * 2
    assert clearway.point_at(clearway.split(arch, 0.5)[0], 1) == pytest.approx([1, 1])
    assert clearway.bite(
        clearway.Arc([0, 0], 1), clearway.Arc([1.5, 0], 1)
    ).distance == pytest.approx(0.5)
    unit = ring(square(1).outline)
    assert clearway.separation(unit, ring(square(1).outline + [0.8, 0.1])) == pytest.approx(
        [0.2, 0]
    )
    assert clearway.check_support(clearway.prism(unit, 0.1, 1e-5)).ratio == pytest.approx(1)
    line = clearway.Trajectory([clearway.TrajectoryPiece(3, [[-1, 0.5, 0], [2, 0.5, 0]])])
    (visit,) = clearway.zone_visits(line, unit)
    assert (visit.entry, visit.exit) == pytest.approx((1, 2))


def test_seams_and_fillets():
    floor = clearway.NurbsPatch(np.array([[[-1, 0, 0], [-1, 1, 0]], [[1, 0, 0], [1, 1, 0]]]))
    wall = clearway.ParametricSurface.custom(
        lambda u, v: clearway.SurfacePoint([0, u, v], [0, 1, 0], [0, 0, 1]),
        [[0.2, -1], [0.8, 1]],
        2,
    )
    (branch,) = clearway.intersect(floor, wall, 1e-6).branches
    assert clearway.length(branch.spline) == pytest.approx(0.6)
    for radius in (0.1, (0.1, 0.1), lambda _: 0.1):
        (fillet,) = clearway.fillet(floor, wall, radius, 1e-4)
        assert fillet.sections[0].center.point[[0, 2]] == pytest.approx([0.1, 0.1], abs=1e-4)
    assert len(clearway.to_mesh(fillet, 1e-3).triangles) > 0
    assert clearway.follow(branch.spline, [0, 0, 0.3]).at(0).position[2] == pytest.approx(0.3)
