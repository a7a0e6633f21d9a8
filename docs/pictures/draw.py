"""Draws the manual's pictures beside this file. Clearway computes all but the sketch of the layers."""

import math
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from sys import argv
from typing import Any

import clearway as cw
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path as Outline

GRIPPER, OBSTACLE, BLOCKED, BAND, FREE, PATH = (
    "#3b78c3",
    "#6b7280",
    "#f2b8b0",
    "#fbe3a1",
    "#d9f0d3",
    "#b4232c",
)
PICTURES: dict[str, Callable[[], Any]] = {}


def picture(draw: Callable[[], Any]) -> Callable[[], Any]:
    PICTURES[draw.__name__] = draw
    return draw


def panels(*titles: str, height: float = 2.8, solid: bool = False) -> Any:
    style = {"projection": "3d", "computed_zorder": False, "proj_type": "ortho"} if solid else {}
    axes = plt.subplots(1, len(titles), figsize=(8, height), subplot_kw=style, squeeze=False)[1][0]
    for panel, title in zip(axes, titles, strict=True):
        panel.set_title(title, fontsize=10)
        panel.set_axis_off()
        if not solid:
            panel.set_aspect("equal")
    return axes


def rectangle(x: float, y: float, width: float, depth: float, angle: float = 0) -> cw.Polygon:
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [width / 2, depth / 2]
    c, s = math.cos(angle), math.sin(angle)
    return cw.Polygon(corners @ [[c, s], [-s, c]] + [x, y])


def moved(polygons: list[cw.Polygon], by: Any, scale: float = 1) -> list[cw.Polygon]:
    return [cw.Polygon(np.asarray(polygon.outline) * scale + by) for polygon in polygons]


def fill(panel: Any, polygons: Iterable[cw.Polygon], colour: str, **style: Any) -> None:
    for polygon in polygons:
        rings = [
            Outline([*ring, ring[0]], closed=True) for ring in [polygon.outline, *polygon.holes]
        ]
        panel.add_patch(
            PathPatch(Outline.make_compound_path(*rings), **{"fc": colour, "lw": 0, **style})
        )
    panel.autoscale_view()


def slab(name: str, x: float, y: float, width: float, depth: float) -> cw.Part:
    return cw.Part(name, cw.Box([width, depth, 1]), position=[x, y, 0])


def flat_space(
    gripper: cw.Part, obstacles: list[cw.Part], turn: str = "none"
) -> cw.ConfigurationSpace:
    scene = cw.Scene([gripper], obstacles=obstacles, bounds=cw.Bounds([-1, -0.6, 0], [1, 0.6, 0]))
    scene.turn.kind = "axis" if turn == "axis" else "none"
    return cw.ConfigurationSpace(scene)


def track(plan: cw.Plan, count: int = 100) -> list[cw.TrajectoryState]:
    return [plan.trajectory.at(t) for t in np.linspace(0, plan.trajectory.duration, count)]


def surface(panel: Any, mesh: cw.Mesh, colour: str, is_solid: bool = False) -> None:
    points = np.asarray(mesh.vertices)
    triangles = np.asarray(mesh.triangles)
    if is_solid:
        # Matplotlib sorts triangles by their centres, so hidden ones could show through.
        a, b, c = points[triangles.T]
        triangles = triangles[np.cross(b - a, c - a) @ [0.433, -0.75, 0.5] > 0]
    panel.plot_trisurf(
        *points.T, triangles=triangles, color=colour, lw=0, antialiased=False, rasterized=True
    )
    panel.set_aspect("equal")


@picture
def minkowski() -> None:
    hand = [
        rectangle(0, 0, 0.3, 0.08),
        rectangle(-0.12, -0.1, 0.06, 0.2),
        rectangle(0.12, -0.1, 0.06, 0.2),
    ]
    posts = [(0, -0.3, 0.1, 0.7), (0.1, -0.7, 1.9, 0.1)]
    obstacles = [rectangle(*post) for post in posts]
    parts = [
        slab("", 0, 0, 0.3, 0.08),
        slab("", -0.12, -0.1, 0.06, 0.2),
        slab("", 0.12, -0.1, 0.06, 0.2),
    ]
    scene = cw.Scene(
        parts,
        obstacles=[slab("", *post) for post in posts],
        bounds=cw.Bounds([-1, -1, 0], [1, 1, 0]),
    )
    plan = cw.plan(cw.ConfigurationSpace(scene), [-0.6, -0.35, 0], [0.7, -0.35, 0])
    points = np.array([state.position[:2] for state in track(plan)])
    left, right = panels("A gripper among obstacles", "is a point among their Minkowski sums")
    fill(right, cw.minkowski_sum(obstacles, moved(hand, 0, -1)), BLOCKED)
    for index in (0, 50, -1):
        fill(left, moved(hand, points[index]), GRIPPER)
    for panel in (left, right):
        fill(panel, obstacles, OBSTACLE)
        panel.plot(*points.T, color=PATH, marker="o", markevery=[0, 50, 99], ms=4)
        panel.set(xlim=(-1.05, 1.25), ylim=(-0.85, 0.45))


@picture
def tolerance() -> None:
    (panel,) = panels("")
    corner = [rectangle(-1, -1, 2, 2)]
    fill(panel, [rectangle(0, 0, 6, 4)], FREE)
    for distance, colour in ((0.75, BAND), (0.5, BLOCKED)):
        fill(panel, cw.offset(corner, distance, 1e-3), colour)
    fill(panel, corner, OBSTACLE)
    labels = {
        -0.3: "the obstacle",
        0.25: "within the clearance: always blocked",
        0.62: "within the tolerance: either",
        0.95: "beyond both: always free",
    }
    for y, label in labels.items():
        panel.text(-1.9, y, label, va="center", color="white" if y < 0 else "black")
    panel.set(xlim=(-2, 1.4), ylim=(-0.6, 1.15))


@picture
def layers() -> None:
    grid, cell, exact = panels(
        "1. The grid settles most positions",
        "2. A cell's planes settle the mixed",
        "3. GJK settles the band",
    )
    shape = cw.offset([rectangle(0, 0, 0.9, 0.5, 0.5)], 0.25, 1e-3)
    rim = np.asarray(shape[0].outline)
    inside = Outline(rim)
    for x in np.arange(-0.9, 1, 0.15):
        for y in np.arange(-0.75, 0.8, 0.15):
            voxel = rectangle(x, y, 0.15, 0.15)
            held = inside.contains_points(voxel.outline)
            fill(
                grid,
                [voxel],
                BLOCKED if held.all() else BAND if held.any() else FREE,
                ec="white",
                lw=0.5,
            )
    angles = 0.5 + np.arange(8) * math.pi / 4
    normals = np.c_[np.cos(angles), np.sin(angles)]
    reach = (rim @ normals.T).max(axis=0)
    outer = [np.linalg.solve(normals[[i - 1, i]], reach[[i - 1, i]]) for i in range(8)]
    for panel in (cell, exact):
        fill(panel, [rectangle(0, 0, 1.95, 1.65)], FREE)
    fill(cell, [cw.Polygon(outer)], BAND)
    fill(cell, [cw.Polygon(np.array(outer) * 0.9)], BLOCKED)
    fill(exact, shape, BLOCKED)
    for panel in (grid, cell, exact):
        fill(panel, shape, "none", ec="black", lw=0.8)


@picture
def no_path() -> None:
    for panel, gap in zip(panels("", ""), (0.34, 0.26), strict=True):
        walls = [(0, side * (0.35 + gap / 2), 0.1, 0.7) for side in (-1, 1)]
        space = flat_space(slab("", 0, 0, 0.3, 0.3), [slab("", *wall) for wall in walls])
        ends = np.array([[-0.7, -0.35, 0], [0.7, 0.35, 0]])
        plan = cw.plan(space, ends[0], ends[1])
        cause = "the blocked regions leave a gap" if plan.solved else "they part the two ends"
        panel.set_title(f"{plan.status}: {cause}", fontsize=10)
        fill(panel, [rectangle(0, 0, 2, 1.2)], FREE)
        fill(
            panel,
            cw.minkowski_sum([rectangle(*wall) for wall in walls], rectangle(0, 0, 0.3, 0.3)),
            BLOCKED,
        )
        fill(panel, [rectangle(*wall) for wall in walls], OBSTACLE)
        fill(panel, [rectangle(x, y, 0.3, 0.3) for x, y, _ in ends], GRIPPER)
        if plan.solved:
            panel.plot(*plan.waypoints[:, :2].T, color=PATH)
        panel.set(xlim=(-1, 1), ylim=(-0.6, 0.6))


@picture
def slices() -> None:
    walls = [rectangle(0, side * 0.5, 0.06, 0.7) for side in (-1, 1)]
    for panel, degrees in zip(panels("", "", "", height=2.4), (0, 45, 75), strict=True):
        panel.set_title(f"the slice at {degrees} degrees", fontsize=10)
        bar = rectangle(0, 0, 0.05, 0.5, math.radians(degrees))
        fill(panel, [rectangle(0, 0, 1.6, 1.2)], FREE)
        fill(panel, cw.minkowski_sum(walls, bar), BLOCKED)
        fill(panel, walls, OBSTACLE)
        fill(panel, moved([bar], [-0.53, 0]), GRIPPER)
        panel.set(xlim=(-0.8, 0.8), ylim=(-0.6, 0.6))


@picture
def tutorial() -> None:
    walls = [(side * 0.525, 0, 0.75, 0.04) for side in (-1, 1)]
    scene = cw.Scene(
        [slab("bar", 0, 0, 0.4, 0.04), slab("hand", 0, 0, 0.06, 0.2)],
        obstacles=[slab("", *wall) for wall in walls],
        bounds=cw.Bounds([-0.4, -0.6, 0], [0.4, 0.6, 0]),
        turn=cw.Turn("axis", min=-3, max=3),
    )
    plan = cw.plan(cw.ConfigurationSpace(scene), [0.1, -0.45, 0, 0], [-0.1, 0.45, 0, 0])
    (panel,) = panels("", height=3.4)
    fill(panel, [rectangle(*wall) for wall in walls], OBSTACLE)
    for state in track(plan, 11):
        x, y = state.position[:2]
        angle = state.turn.angle if state.turn else 0
        fill(panel, [rectangle(x, y, 0.06, 0.2, angle)], GRIPPER, alpha=0.5)
        fill(panel, [rectangle(x, y, 0.4, 0.04, angle)], PATH, alpha=0.5)


@picture
def solids() -> None:
    bracket = cw.minkowski_sum(
        cw.polyline(np.array([[0, 0, 1], [0, 0, 0], [1.2, 0, 0]])),
        cw.to_mesh(cw.Box([0.15, 0.8, 0.15]), 1),
    )
    tool = cw.to_mesh(cw.Cone(0.2, 0.3), 0.005)
    results = bracket, cw.minkowski_sum(bracket, tool), cw.offset(bracket, 0.15, 0.004)
    for panel, result in zip(
        panels("a bracket", "its sum with a cone", "its offset", solid=True), results, strict=True
    ):
        surface(panel, result.mesh, "#9db8dc", is_solid=True)


@picture
def intersections() -> None:
    (panel,) = panels("")
    curve = cw.BezierCurve([[0, 0], [1, 2], [2, -2], [3, 0]])
    panel.plot(*np.array([cw.point_at(curve, t) for t in np.linspace(0, 1, 80)]).T, color=GRIPPER)
    panel.add_patch(Circle((1, 0), 0.5, fill=False, color=OBSTACLE))
    for hit in cw.intersect(curve, cw.Arc([1, 0], 0.5)).hits:
        panel.plot(*hit.point, "o", color=PATH)
        panel.annotate(f"t = {hit.t:.3f}", hit.point, (8, 6), textcoords="offset points")


@picture
def bite() -> None:
    for panel, x in zip(panels("", ""), (1.3, 2.1), strict=True):
        found = cw.bite(cw.Arc([0, 0], 1), cw.Arc([x, 0.3], 0.7))
        assert found is not None
        panel.set_title(f"a {'gap' if found.gap else 'bite'} of {found.distance:.2f}", fontsize=10)
        for centre, radius, colour in (((0, 0), 1, OBSTACLE), ((x, 0.3), 0.7, GRIPPER)):
            panel.add_patch(Circle(centre, radius, color=colour, alpha=0.4))
        panel.plot(*np.c_[found.on_a, found.on_b], "o-", color=PATH)


@picture
def support() -> None:
    plate = cw.to_mesh(cw.Box([1, 0.5, 0.02]), 1)
    layouts = [(-0.2, 0.0), (0.2, 0.0)], [(x, y) for x in (-0.4, 0.4) for y in (-0.16, 0.16)]
    for panel, cups in zip(panels("", "", height=2.2), layouts, strict=True):
        found = cw.check_support(plate, [cw.Datum([x, y, 0.01], 0.06) for x, y in cups])
        panel.set_title(
            f"a ratio of {found.ratio:.2f}: {'' if found.suitable else 'not '}suitable", fontsize=10
        )
        wide = np.argsort(-np.ptp(found.part_hull, axis=0))
        rings = [
            (found.part_hull, "#d1d5db"),
            (found.datum_hull, BAND),
            *((cup, GRIPPER) for cup in found.footprints),
        ]
        for ring, colour in rings:
            fill(panel, [cw.Polygon(ring[:: 1 + len(ring) // 200, wide])], colour)


def pipe(radius: float, start: list[float], end: list[float], across: Any) -> cw.NurbsPatch:
    square = np.array(
        [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]]
    )
    points = (square @ across * radius)[:, None] + np.array([start, end])
    weights = [[math.sqrt(0.5) if i % 2 else 1] * 2 for i in range(9)]
    return cw.NurbsPatch(
        points, weights, (2, 1), ([0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], [0, 0, 1, 1])
    )


@picture
def seams() -> None:
    header = pipe(1, [-1.6, 0, 0], [1.6, 0, 0], [[0, 1, 0], [0, 0, 1]])
    branch = pipe(0.55, [0, 0, 0.5], [0, 0, 1.9], [[1, 0, 0], [0, 1, 0]])
    seam, fillet = panels("the seam of two pipes", "a fillet along it", height=3.2, solid=True)
    for panel in (seam, fillet):
        for patch in (header, branch):
            shape = cw.ParametricSurface(patch)
            for u in np.arange(0, 4, 0.125):
                panel.plot(
                    *np.array([shape.at([u, v]).point for v in (0, 1)]).T, color=OBSTACLE, lw=0.4
                )
            for v in (0, 1):
                panel.plot(
                    *np.array([shape.at([u, v]).point for u in np.linspace(0, 4, 65)]).T,
                    color=OBSTACLE,
                    lw=0.8,
                )
        panel.set_aspect("equal")
    for found in cw.intersect(header, branch, 1e-4).branches:
        seam.plot(*np.array([point.point for point in found.points]).T, color=PATH, lw=2)
    surface(fillet, cw.to_mesh(cw.fillet(header, branch, 0.25, 1e-4)[0], 2e-3), BLOCKED)


def main() -> None:
    """With `--try`, the pictures are drawn and thrown away."""
    plt.switch_backend("svg")
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "clearway"})
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) if "--try" in argv else Path(__file__).parent
        for name, draw in PICTURES.items():
            draw()
            plt.tight_layout()
            plt.savefig(
                folder / f"{name}.svg",
                bbox_inches="tight",
                metadata={"Date": None, "Creator": None},
            )
            plt.close()


if __name__ == "__main__":
    main()
