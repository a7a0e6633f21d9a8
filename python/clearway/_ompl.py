"""Clearway inside OMPL's own Python package."""

import importlib
import math
from collections.abc import Callable
from typing import Any

from clearway._core import ConfigurationSpace
from clearway._scene import Error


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
        # SO(2) goes the shorter way round. If that passes a stop, the end lies beyond it.
        turn = end[3] - start[3]
        if abs(turn) > math.pi:
            turn -= math.copysign(math.tau, turn)
        start = self.within_stops(start)
        return [(start, [*end[:3], start[3] + turn])]


def use_in_ompl(space: ConfigurationSpace, space_information: Any) -> None:
    """Installs a state validity checker and an exact motion validator in OMPL 2's Python package.

    The state space is R^3, or R^2 for planar bounds, alone or with SO(2), R^1 or SO(3), as SE(2) and
    SE(3) are. If it has no bounds yet, it gets the space's.
    """
    base = importlib.import_module("ompl.base")
    poses = _Poses(space, space_information.getStateSpace(), base)
    given = poses.positions.getBounds()
    if list(given.low) == list(given.high):
        bounds = base.RealVectorBounds(poses.size)
        for axis in range(poses.size):
            bounds.setLow(axis, space.bounds.min[axis])
            bounds.setHigh(axis, space.bounds.max[axis])
        poses.positions.setBounds(bounds)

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
