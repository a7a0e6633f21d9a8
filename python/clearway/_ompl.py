"""Clearway inside OMPL's own Python package."""

import importlib
import math
from collections.abc import Callable
from typing import Any

from clearway._core import ConfigurationSpace, Robot, RobotSpace
from clearway._scene import Error


def _shorter_turn(start: float, end: float) -> float:
    """SO(2) goes the shorter way round."""
    turn = end - start
    return turn - math.copysign(math.tau, turn) if abs(turn) > math.pi else turn


class _Poses:
    """Reads the states of one state space as poses."""

    def __init__(self, space: ConfigurationSpace, states: Any, base: Any) -> None:
        parts = [states]
        if type(states) in (base.CompoundStateSpace, base.SE2StateSpace, base.SE3StateSpace):
            parts = [states.getSubspace(i) for i in range(states.getSubspaceCount())]
        forms = [(type(part), part.getDimension()) for part in parts]
        reals = base.RealVectorStateSpace
        turns = [(base.SO2StateSpace, 1), (reals, 1), (base.SO3StateSpace, 3)]
        low, high = space.bounds.min, space.bounds.max
        places = [(reals, 3), (reals, 2)] if low[2] == high[2] else [(reals, 3)]
        if (
            not forms
            or forms[0] not in places
            or forms[1:] not in [[], *([turn] for turn in turns)]
        ):
            raise Error(
                f"'{states.getName()}' must be R^3, or R^2 for planar bounds, alone or with SO(2), R^1 or SO(3)"
            )
        self.positions = parts[0]
        self.size: int = forms[0][1]
        self.plane = float(low[2])
        self.is_circle = forms[1:] == turns[:1]
        self.is_free_turning = forms[1:] == turns[2:]
        self.count = self.size + (4 if self.is_free_turning else len(forms) - 1)
        self.states = states
        turn = space.turn
        self.has_stops = math.isfinite(turn.min) or math.isfinite(turn.max)
        if self.is_circle and self.has_stops and turn.max - turn.min > math.tau:
            raise Error(
                "the stops are more than a full turn apart, which SO(2) cannot hold; use R^1"
            )
        self.middle = (turn.min + turn.max) / 2 if self.is_circle and self.has_stops else 0.0

    def of(self, state: Any) -> list[float]:
        pose = [self.states.getValueAddressAtIndex(state, i) for i in range(self.count)]
        if self.size == 2:
            pose.insert(2, self.plane)
        return pose

    def within_stops(self, pose: list[float]) -> list[float]:
        if not self.is_circle:
            return pose
        return [*pose[:3], pose[3] + math.tau * round((self.middle - pose[3]) / math.tau)]

    def motions(self, first: Any, last: Any) -> list[tuple[list[float], list[float]]]:
        """Together they hold all that the state space passes between two states."""
        start, end = self.of(first), self.of(last)
        if self.is_free_turning:
            cosine = abs(sum(a * b for a, b in zip(start[3:], end[3:], strict=True)))
            # OMPL takes quaternions whose product is within 1e-9 of 1 for equal, and does not turn.
            if cosine > 1 - 2e-9 and start[3:] != end[3:]:
                return [(start, end), (start, [*end[:3], *start[3:]])]
            # At half a turn, rounding decides the way. So the state space is asked.
            if cosine <= 1e-9:
                state = self.states.allocState()
                self.states.interpolate(first, last, 0.5, state)
                middle = self.of(state)
                return [(start, middle), (middle, end)]
        if not self.is_circle:
            return [(start, end)]
        # If the shorter way passes a stop, the end lies beyond it.
        turn = _shorter_turn(start[3], end[3])
        start = self.within_stops(start)
        return [(start, [*end[:3], start[3] + turn])]


def _has_no_bounds(part: Any) -> bool:
    bounds = part.getBounds()
    return list(bounds.low) == list(bounds.high)


def _set_bounds(part: Any, low: Any, high: Any, base: Any) -> None:
    bounds = base.RealVectorBounds(part.getDimension())
    for axis in range(part.getDimension()):
        bounds.setLow(axis, low[axis])
        bounds.setHigh(axis, high[axis])
    part.setBounds(bounds)


def _repeats_each_turn(robot: Robot, name: str) -> bool:
    """Whether a full turn of a continuous joint leaves every link where it was."""
    joints = [joint for joint in robot.description().joints if joint.kind != "fixed"]
    leaders = [name]
    while leaders:
        followers = [joint for joint in joints if joint.mimic in leaders]
        if any(joint.multiplier != round(joint.multiplier) for joint in followers):
            return False
        leaders = [joint.name for joint in followers]
    return True


class _Joints:
    """Reads the states of one state space as a robot's, with the members of `_Poses`."""

    def __init__(self, robot: Robot, states: Any, base: Any) -> None:
        parts = [states]
        if type(states) is base.CompoundStateSpace:
            parts = [states.getSubspace(i) for i in range(states.getSubspaceCount())]
        names, limits = robot.joint_names, robot.limits
        known = (base.RealVectorStateSpace, base.SO2StateSpace)
        if states.getDimension() != len(names) or any(type(part) not in known for part in parts):
            raise Error(
                f"'{states.getName()}' must be R^n, or a compound of R^n and SO(2), "
                f"with one dimension for each of {', '.join(names)}"
            )
        self.states = states
        self.circles: list[int] = []
        low = [end if math.isfinite(end) else -math.tau for end in limits.min]
        high = [end if math.isfinite(end) else math.tau for end in limits.max]
        self.count = 0
        for part in parts:
            first = self.count
            self.count += part.getDimension()
            if type(part) is base.RealVectorStateSpace:
                if _has_no_bounds(part):
                    _set_bounds(part, low[first:], high[first:], base)
            elif math.isfinite(limits.min[first]) or not _repeats_each_turn(robot, names[first]):
                raise Error(
                    f"joint '{names[first]}' has a range, or a mimic that a full turn moves, "
                    "so SO(2) cannot hold it; use R^1"
                )
            else:
                self.circles.append(first)

    def of(self, state: Any) -> list[float]:
        return [self.states.getValueAddressAtIndex(state, i) for i in range(self.count)]

    def within_stops(self, values: list[float]) -> list[float]:
        return values

    def motions(self, first: Any, last: Any) -> list[tuple[list[float], list[float]]]:
        start, end = self.of(first), self.of(last)
        for joint in self.circles:
            end[joint] = start[joint] + _shorter_turn(start[joint], end[joint])
        return [(start, end)]


def use_in_ompl(space: ConfigurationSpace | RobotSpace, space_information: Any) -> None:
    """Installs a state validity checker and an exact motion validator in OMPL 2's Python package.

    For a gripper the state space is R^3, or R^2 for planar bounds, alone or with SO(2), R^1 or SO(3),
    as SE(2) and SE(3) are. For a robot it is R^n, or a compound of those and of SO(2) for continuous
    joints. If it has no bounds yet, it gets the space's.
    """
    base = importlib.import_module("ompl.base")
    poses: _Poses | _Joints
    if isinstance(space, RobotSpace):
        poses = _Joints(space.robot, space_information.getStateSpace(), base)
    else:
        poses = _Poses(space, space_information.getStateSpace(), base)
        if _has_no_bounds(poses.positions):
            _set_bounds(poses.positions, space.bounds.min, space.bounds.max, base)

    def is_valid(state: Any) -> bool:
        return bool(space.is_free(poses.within_stops(poses.of(state))))

    # Within the tolerance a motion and its end may be judged apart, and OMPL counts on the end.
    def check_motion(_: Any, first: Any, last: Any) -> bool:
        return all(space.is_free(*ends) for ends in poses.motions(first, last)) and is_valid(last)

    validator: Callable[[Any], Any] = type(
        "ExactMotionValidator", (base.MotionValidator,), {"checkMotion": check_motion}
    )
    space_information.setStateValidityChecker(is_valid)
    space_information.setMotionValidator(validator(space_information))
