"""The geometry tools that have one name for several kinds of operand."""

from collections.abc import Callable, Sequence
from typing import Any, overload

import numpy as np

from clearway import _core
from clearway._figures import (
    BezierCurve,
    Bite,
    Element,
    Intersections,
    NurbsPatch,
    Polygon,
    Polyhedron,
    Seam,
)
from clearway._scene import Mesh, Shape

Progress = Callable[[float], None] | None
"""It gets the share of the work that is done. An exception from it ends the work."""

Surface = _core.ParametricSurface | NurbsPatch


def _is_plane(operand: object) -> bool:
    return isinstance(operand, list | Polygon)


def _operand(given: Any) -> Any:
    if isinstance(given, Polyhedron):
        return given.mesh
    return [given] if isinstance(given, Polygon) else given


def _combined(name: str, a: Any, b: Any, threads: int, on_progress: Progress) -> Any:
    combine = _core.combine_polygons if _is_plane(a) else _core.combine_solids
    return combine(name, _operand(a), _operand(b), threads, on_progress)


def minkowski_sum(a: Any, b: Any, threads: int = 0, on_progress: Progress = None) -> Any:
    """Every a + b: of meshes, of lists of `Polygon`, or of lists of polytopes as columns."""
    if isinstance(a, list) and a and isinstance(a[0], np.ndarray):
        return _core.sum_polytopes(a, b)
    return _combined("minkowski_sum", a, b, threads, on_progress)


def minkowski_difference(a: Any, b: Any, threads: int = 0, on_progress: Progress = None) -> Any:
    """Every p with p - B inside A. Meshes give a `Polyhedron`, and polygons a list."""
    return _combined("minkowski_difference", a, b, threads, on_progress)


def erosion(a: Any, b: Any, threads: int = 0, on_progress: Progress = None) -> Any:
    """Every p with p + B inside A. Meshes give a `Polyhedron`, and polygons a list."""
    return _combined("erosion", a, b, threads, on_progress)


def opening(a: Any, b: Any, threads: int = 0, on_progress: Progress = None) -> Any:
    """All of A that B can reach from inside. Meshes give a `Polyhedron`, and polygons a list."""
    return _combined("opening", a, b, threads, on_progress)


def closing(a: Any, b: Any, threads: int = 0, on_progress: Progress = None) -> Any:
    """The sum, eroded by B. Meshes give a `Polyhedron`, and polygons a list."""
    return _combined("closing", a, b, threads, on_progress)


def offset(
    a: Any, distance: float, tolerance: float, threads: int = 0, on_progress: Progress = None
) -> Any:
    """A mesh or polygons grown by a ball that is within the tolerance, or shrunk if it is negative."""
    grow = _core.offset_polygons if _is_plane(a) else _core.offset_solid
    return grow(_operand(a), distance, tolerance, threads, on_progress)


def _surface(given: Surface) -> _core.ParametricSurface:
    return _core.ParametricSurface(given) if isinstance(given, NurbsPatch) else given


@overload
def intersect(a: BezierCurve, b: Element) -> Intersections: ...
@overload
def intersect(
    a: Sequence[BezierCurve],
    b: Element | Sequence[Element],
    *,
    threads: int = 0,
    backend: str = "automatic",
) -> list[Intersections]: ...
@overload
def intersect(a: Surface, b: Surface, tolerance: float) -> Seam: ...
def intersect(
    a: Any, b: Any, tolerance: Any = None, *, threads: int = 0, backend: str = "automatic"
) -> Any:
    """A plane curve with a figure, many with one or one each, or two surfaces within a tolerance."""
    if isinstance(a, Surface):
        return _core.intersect_surfaces(_surface(a), _surface(b), tolerance)
    if isinstance(a, BezierCurve):
        return _core.intersect_curve(a, b)
    return _core.intersect_curves(a, [b] if isinstance(b, Element) else b, threads, backend)


def bite(a: Element | Sequence[Element], b: Element | Sequence[Element]) -> Bite | None:
    """How far two elements or outlines cut into each other. Some concentric arcs give None."""
    first, second = ([side] if isinstance(side, Element) else side for side in (a, b))
    found: Bite | None = _core.bite_of_outlines(first, second)
    return found


def fillet(
    a: Surface,
    b: Surface,
    radius: float | tuple[float, float] | Callable[[float], float],
    tolerance: float,
) -> list[_core.Fillet]:
    """What a ball leaves as it rolls along each branch, on the sides that the normals point to.

    The radius may be one at the start and one at the end, or a function of the share of the way.
    """
    found: list[_core.Fillet]
    a, b = _surface(a), _surface(b)
    if callable(radius):
        found = _core.fillet_by(a, b, radius, tolerance)
    else:
        first, last = radius if isinstance(radius, tuple) else (radius, radius)
        found = _core.fillet_evenly(a, b, first, last, tolerance)
    for place, own in enumerate(found):
        vars(own)["_call"] = (restored_fillet, (place, a, b, radius, tolerance))
    return found


def restored_fillet(place: int, *arguments: Any) -> _core.Fillet:
    """Pickles name this function."""
    return fillet(*arguments)[place]


def to_mesh(shape: Shape | NurbsPatch | _core.Fillet, tolerance: float) -> Mesh:
    """A mesh that is within the tolerance of it. That of a round shape holds the shape."""
    make: Callable[[Any, float], Mesh] = _core.mesh_of_shape
    if isinstance(shape, NurbsPatch):
        make = _core.mesh_of_patch
    elif isinstance(shape, _core.Fillet):
        make = _core.mesh_of_fillet
    return make(shape, tolerance)
