"""What the geometry tools take and give."""

import math

import numpy as np

from clearway._record import Array, Numbers, array, empty, record
from clearway._scene import Mesh


@record
class Point:
    """In the plane."""

    at: Numbers = array(0, 0)


@record
class Segment:
    """In the plane."""

    start: Numbers = array(0, 0)
    end: Numbers = array(0, 0)


@record
class Line:
    """In the plane."""

    point: Numbers = array(0, 0)
    direction: Numbers = array(1, 0)


@record
class Ray:
    """In the plane."""

    point: Numbers = array(0, 0)
    direction: Numbers = array(1, 0)


@record
class Arc:
    """Angles run counterclockwise from +x. By default it is a circle."""

    center: Numbers = array(0, 0)
    radius: float = 0
    start: float = 0
    sweep: float = math.tau


@record
class Ellipse:
    """An arc of one, turned by `rotation`."""

    center: Numbers = array(0, 0)
    radii: Numbers = array(0, 0)
    rotation: float = 0
    start: float = 0
    sweep: float = math.tau


@record
class BezierCurve:
    """1 to 16 control points in the plane."""

    points: Numbers = empty()


Element = Point | Segment | Line | Ray | Arc | Ellipse | BezierCurve


@record
class CurveHit:
    """Where a curve meets a figure, and whether it runs along it there."""

    t: float
    point: Array
    tangent: bool


@record
class Intersections:
    """Each in the order of t. An overlap is a stretch of t that lies on the figure."""

    hits: list[CurveHit]
    overlaps: list[list[float]]


@record
class ZoneVisit:
    """In seconds."""

    entry: float
    exit: float


@record
class Bite:
    """How far two figures cut into each other, or with `gap` how far they are apart."""

    distance: float
    on_a: Array
    on_b: Array
    gap: bool


@record
class Datum:
    """The flat face that the point lies on, or with a radius a round spot on it."""

    point: Numbers = array(0, 0, 0)
    radius: float | None = None


@record
class Support:
    """The ratio is of the areas of the datums' hull and the part's, along the primary's normal."""

    ratio: float
    suitable: bool
    primary: Datum
    normal: Array
    added: list[Datum]
    part_hull: Array
    datum_hull: Array
    footprints: list[Array]


@record
class PairCounts:
    """What became of the pairs of a vertex, edge or face of each operand."""

    all: int
    wrong_dimension: int
    concave_or_flat: int
    parallel: int
    cones_apart: int
    hidden: int
    on_boundary: int


@record
class Polyhedron:
    """A closed mesh that is wound outward. It may be empty."""

    mesh: Mesh
    volume: float
    shells: int
    pairs: PairCounts


@record
class Polygon:
    """Rings may run either way round, and must not cross themselves."""

    outline: Numbers = empty()
    holes: list[Numbers] = empty()


@record
class ConvexCell:
    """The points x with `normals @ x <= offsets`. Its vertices are columns."""

    normals: Array
    offsets: Array
    vertices: Array


@record
class CellUnion:
    """A sum of polytopes in any number of dimensions."""

    cells: list[ConvexCell]

    def contains(self, point: Numbers, slack: float = 1e-9) -> bool:
        """Whether a cell holds the point, with each of its planes moved out by the slack."""
        return any(np.all(cell.normals @ point <= cell.offsets + slack) for cell in self.cells)


@record
class NurbsPatch:
    """Points are indexed [u][v]. Without knots it is a Bezier patch over 0 to 1."""

    points: Numbers = empty()
    weights: Numbers = empty()
    degrees: Numbers = (0, 0)
    knots: Numbers = ((), ())
    flip: bool = False


@record
class NurbsCurve:
    """Without knots it is a Bezier curve over 0 to 1."""

    points: Numbers = empty()
    weights: Numbers = empty()
    degree: int = 0
    knots: Numbers = empty()


@record
class SurfacePoint:
    """With its derivatives by u and by v."""

    point: Numbers = array(0, 0, 0)
    du: Numbers = array(0, 0, 0)
    dv: Numbers = array(0, 0, 0)


@record
class SeamPoint:
    """With its parameters on both surfaces."""

    point: Array
    uv_a: Array
    uv_b: Array


@record
class SeamBranch:
    """The spline is cubic Bezier pieces through the points. Along a tangent one nothing crosses."""

    points: list[SeamPoint]
    spline: list[list[Array]]
    closed: bool
    tangent: bool
    finished: bool
    """If false, tracing stopped short of an end, so the seam may go on beyond this branch."""


@record
class Seam:
    """Where two surfaces meet. The longest branch is first."""

    branches: list[SeamBranch]
    tangent_points: list[SeamPoint]
    overlaps: list[list[SeamPoint]]
    tested_pairs: int
    leaf_pairs: int


@record
class FilletSection:
    """The ball in one place, and where it touches each surface."""

    center: SeamPoint
    radius: float
    on_a: Array
    on_b: Array
