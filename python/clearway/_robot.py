"""Robots. A state is one number for each planned joint, in radians and metres."""

import math
from typing import Any, Literal

import numpy as np

from clearway._record import Array, Numbers, array, empty, no_entries, record

robot_contact_dtype = np.dtype(
    [("t", np.float64), ("obstacle", np.int32), ("link", np.int32), ("other_link", np.int32)],
    align=True,
)


@record
class Link:
    """Its collision geometry is in its own frame. In place of a part, a bare shape will do."""

    name: str = ""
    parts: list[Any] = empty()


@record
class Joint:
    """Joins two links, as in a URDF. With `mimic`, its value follows that joint's."""

    name: str = ""
    kind: Literal["fixed", "revolute", "continuous", "prismatic"] = "fixed"
    parent: str = ""
    child: str = ""
    position: Numbers = array(0, 0, 0)
    orientation: Numbers = array(0, 0, 0, 1)
    axis: Numbers = array(0, 0, 1)
    min: float = -math.inf
    max: float = math.inf
    velocity: float = 1
    acceleration: float = 5
    jerk: float = 50
    mimic: str = ""
    multiplier: float = 1
    offset: float = 0


@record
class RobotDescription:
    """A tree of links and joints. Without `disabled_pairs`, only neighbours are not checked."""

    links: list[Link] = empty()
    joints: list[Joint] = empty()
    tool: str = ""
    planned: list[str] = empty()
    joint_values: dict[str, float] = no_entries()
    position: Numbers = array(0, 0, 0)
    orientation: Numbers = array(0, 0, 0, 1)
    disabled_pairs: list[Any] | None = None
    tolerance: float = 0.0002


@record
class JointLimits:
    """The ranges and limits of the planned joints. A continuous joint's range is infinite."""

    min: Array
    max: Array
    velocity: Array
    acceleration: Array
    jerk: Array


@record
class ToolPose:
    """A goal or a via point that is any state with the tool at x, y, z, qx, qy, qz and qw."""

    pose: Numbers = array(0, 0, 0, 0, 0, 0, 1)


@record
class IkResult:
    """The free states that put the tool at a pose, the nearest first, or why there are none."""

    status: Literal["solved", "out_of_reach", "blocked"]
    states: list[Array]
    blocking: list[str]
    blocking_links: list[str]
    message: str

    @property
    def solved(self) -> bool:
        """Whether there is a state."""
        return self.status == "solved"


@record
class RobotTrajectoryPiece:
    """A Bezier curve in time, with a state in each row."""

    duration: float = 0
    control_points: Numbers = empty()
    contact: bool = False


@record
class RobotTrajectoryState:
    """The planned joints at one time."""

    position: Numbers = empty()
    velocity: Numbers = empty()
    acceleration: Numbers = empty()
