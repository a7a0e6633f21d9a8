"""Scenes and motions. Units are metres, seconds and radians, and quaternions are x, y, z and w."""

import math
from dataclasses import field
from typing import Any, Literal, Protocol

import numpy as np

from clearway._record import Array, Numbers, array, empty, record
from clearway._robot import RobotDescription


class Error(RuntimeError):
    """What loading, building and planning raise. Its message names the cause."""


class Warning(UserWarning):
    """What is worth knowing, but no error."""


Error.__module__ = Warning.__module__ = "clearway"

contact_dtype = np.dtype([("t", np.float64), ("obstacle", np.int32), ("gripper_part", np.int32)])


@record
class Box:
    """Full edge lengths, centred on its frame."""

    size: Numbers = array(0, 0, 0)


@record
class Sphere:
    """Centred on its frame."""

    radius: float = 0


@record
class Cylinder:
    """Along z, and centred on its frame."""

    radius: float = 0
    length: float = 0


@record
class Capsule:
    """Along z. The length is between the caps' centres."""

    radius: float = 0
    length: float = 0


@record
class Cone:
    """Its tip is at z = length / 2."""

    radius: float = 0
    length: float = 0


@record
class Ellipsoid:
    """Its semi-axes along x, y and z, centred on its frame."""

    radii: Numbers = array(0, 0, 0)


@record
class Mesh:
    """Any triangle soup. What it encloses is inside it, and a space thickens it by its margin."""

    vertices: Numbers = empty()
    triangles: Numbers = empty()
    margin: float = 0
    is_surface: bool = False
    is_filled: bool = False
    may_be_open: bool = False


@record
class PointCloud:
    """A ball around each point. With a viewpoint, all that they hide from it is blocked.

    The points have the shape (n, 3) or (h, w, 3). The last three fields are as in `DepthImage`.
    """

    points: Numbers = empty()
    radius: float = 0
    viewpoint: Numbers = None
    ignore: list[str] = empty()
    seen_at: Numbers = empty()
    ignore_within: float = 0.005


@record
class DepthImage:
    """One frame of (h, w) depths along z, in ROS's optical frame. Each pixel blocks from there on.

    Without a scale, integers are millimetres and floats are metres. Pixels on the parts or links
    that `ignore` names count as free, and `seen_at` is the pose or the state that those stood at.
    An array on a GPU is copied to the host. `DeviceWorkspace.set_frame` leaves it where it is.
    """

    depths: Numbers = empty()
    fx: float = 0
    fy: float = 0
    cx: float = 0
    cy: float = 0
    scale: float | None = None
    margin: float = 0
    missing: Literal["free", "blocked"] = "free"
    ignore: list[str] = empty()
    seen_at: Numbers = empty()
    ignore_within: float = 0.005


class _HasFaces(Protocol):
    @property
    def vertices(self) -> Any: ...
    @property
    def faces(self) -> Any: ...


MeshLike = Mesh | _HasFaces | tuple[Any, Any]
Shape = Box | Sphere | Cylinder | Capsule | Cone | MeshLike | PointCloud | Ellipsoid | DepthImage


@record
class Part:
    """A named shape in its place. A trimesh mesh, or a pair of vertices and faces, is a shape."""

    name: str = ""
    shape: Shape = field(default_factory=Box)
    position: Numbers = array(0, 0, 0)
    orientation: Numbers = array(0, 0, 0, 1)


PartLike = Part | Shape


@record
class Bounds:
    """Where the gripper's origin may be. With the same z in both, it is a plane."""

    min: Numbers = array(0, 0, 0)
    max: Numbers = array(0, 0, 0)


@record
class AllowedContact:
    """A gripper part and an obstacle that may touch and overlap."""

    gripper_part: str = ""
    obstacle: str = ""


@record
class Turn:
    """How the gripper may turn. The axis is in the world, and `min` and `max` are the wrist's stops."""

    kind: Literal["none", "axis", "free"] = "none"
    axis: Numbers = array(0, 0, 1)
    min: float = -math.inf
    max: float = math.inf


@record
class Scene:
    """A gripper among obstacles. In place of a part, a bare shape will do."""

    gripper: list[Any] = empty()
    orientation: Numbers = array(0, 0, 0, 1)
    obstacles: list[Any] = empty()
    bounds: Bounds = field(default_factory=Bounds)
    clearance: float = 0
    tolerance: float = 0.0002
    allowed_contacts: list[AllowedContact] = empty()
    turn: Turn = field(default_factory=Turn)


@record
class Limits:
    """The first three limit norms. Each of the next three that is set limits x, y and z instead."""

    velocity: float = 1
    acceleration: float = 5
    jerk: float = 50
    axis_velocity: Numbers = None
    axis_acceleration: Numbers = None
    axis_jerk: Numbers = None
    angular_velocity: float = 3
    angular_acceleration: float = 15
    angular_jerk: float = 150


@record
class MaxTilt:
    """Keeps this axis of the tool's frame within the angle of where it points at the start."""

    axis: Numbers = array(0, 0, 1)
    angle: float = 0


@record
class Motion:
    """What is asked of a motion besides its ends, as in a problem file. `via` holds whole poses.

    For a robot, each of `via` is a state or a `ToolPose`, and the rates at the start have one
    number for each joint.
    """

    limits: Limits = field(default_factory=Limits)
    contact: float = 0
    via: list[Numbers] = empty()
    retreat: Numbers = array(0, 0, 0)
    approach: Numbers = array(0, 0, 0)
    start_velocity: Numbers = array(0, 0, 0)
    start_acceleration: Numbers = array(0, 0, 0)
    preferred_clearance: float = 0
    start_angular_velocity: float = 0
    start_angular_acceleration: float = 0
    max_tilt: MaxTilt | None = None
    straight: bool = False


@record
class Problem:
    """A problem file. Its ends have 3, 4 or 7 numbers, as its scene turns, or are a robot's states.

    A robot's goal may be a `ToolPose`. Unless `goals` is empty, it takes the place of `goal`.
    """

    scene: Scene = field(default_factory=Scene)
    start: Numbers = array(0, 0, 0)
    goal: Numbers = array(0, 0, 0)
    motion: Motion = field(default_factory=Motion)
    robot: RobotDescription | None = None
    goals: list[Numbers] = empty()


@record
class TrajectoryPiece:
    """A Bezier curve in time. With angles, the gripper turns from `orientation` about `axis`."""

    duration: float = 0
    control_points: Numbers = empty()
    contact: bool = False
    angles: list[float] = empty()
    axis: Numbers = array(0, 0, 1)
    orientation: Numbers = array(0, 0, 0, 1)


@record
class TurnState:
    """The orientation has the angle applied. The rest is about the axis."""

    orientation: Numbers = array(0, 0, 0, 1)
    axis: Numbers = array(0, 0, 1)
    angle: float = 0
    velocity: float = 0
    acceleration: float = 0


@record
class TrajectoryState:
    """The gripper's origin at one time, and how it turns if it does."""

    position: Numbers = array(0, 0, 0)
    velocity: Numbers = array(0, 0, 0)
    acceleration: Numbers = array(0, 0, 0)
    turn: TurnState | None = None


@record
class Penetration:
    """The shortest translation to a free position. None is nearer than `least_depth`."""

    found: bool
    translation: Array
    depth: float
    least_depth: float


@record
class SpaceStatistics:
    """A space's counts, and its memory in bytes."""

    gripper_pieces: int
    obstacle_pieces: int
    open_shells: int
    cells: int
    voxels: int
    mixed_voxels: int
    cell_bytes: int
    tree_bytes: int
    dropped_points: int
    slices: int


@record
class SystemInfo:
    """What Clearway uses on this machine."""

    instruction_set: str
    threads: int
    cuda_devices: list[str]
    why_no_cuda: str
