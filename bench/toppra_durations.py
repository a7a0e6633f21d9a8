"""Compares the durations of a robot's plans with TOPP-RA's on the same curves, and those of moves
through empty space with Ruckig's.

Usage: toppra_durations.py PLANS, where `clearway_bench_plans` wrote PLANS.
"""

import itertools
import json
import sys
from typing import Any

import numpy as np
import ruckig
import toppra
from numpy.typing import NDArray
from scipy.interpolate import BPoly

GRID_POINTS = 1000


class CurveByLength(toppra.interpolator.AbstractGeometricPath):  # type: ignore[misc]
    """A trajectory's curve between two stops, with its length as the parameter."""

    def __init__(self, motion: BPoly, begin: float, end: float) -> None:
        self.motion = motion
        self.times = np.linspace(begin, end, 20 * GRID_POINTS)[1:-1]
        steps = np.linalg.norm(np.diff(motion(self.times), axis=0), axis=1)
        self.lengths = np.concatenate([[0], np.cumsum(steps)])

    @property
    def dof(self) -> int:
        return int(self.motion.c.shape[2])

    @property
    def path_interval(self) -> NDArray[np.float64]:
        return self.lengths[[0, -1]]

    def __call__(self, lengths: NDArray[np.float64], order: int = 0) -> Any:
        times = np.interp(lengths, self.lengths, self.times)
        if order == 0:
            return self.motion(times)
        velocity, acceleration = self.motion(times, 1), self.motion(times, 2)
        speed = np.linalg.norm(velocity, axis=-1, keepdims=True)
        tangent = velocity / speed
        along = np.sum(acceleration * tangent, axis=-1, keepdims=True)
        # Next to a stop the curve is straight, and only rounding is left to divide.
        bend = np.where(speed > 1e-3, (acceleration - along * tangent) / speed**2, 0)
        return tangent if order == 1 else bend


def motion_of(pieces: list[dict[str, Any]]) -> BPoly:
    curves = [BPoly(np.array(piece["control_points"])[:, None], [0, 1]) for piece in pieces]
    degree = max(len(curve.c) for curve in curves) - 1
    points = [BPoly._raise_degree(curve.c, degree + 1 - len(curve.c)) for curve in curves]
    ends = np.cumsum([0] + [piece["duration"] for piece in pieces])
    return BPoly(np.concatenate(points, axis=1), ends)


def toppra_duration(plan: dict[str, Any]) -> float:
    motion = motion_of(plan["trajectory"])
    stops = [t for t in motion.x if np.linalg.norm(motion(t, 1)) < 1e-7]
    constraints = [
        toppra.constraint.JointVelocityConstraint(np.array(plan["velocity"], float)),
        toppra.constraint.JointAccelerationConstraint(np.array(plan["acceleration"], float)),
    ]
    duration = 0.0
    for begin, end in itertools.pairwise(stops):
        if np.linalg.norm(motion((begin + end) / 2, 1)) < 1e-7:
            continue
        curve = CurveByLength(motion, begin, end)
        grid = np.linspace(0, curve.lengths[-1], GRID_POINTS)
        solver = toppra.algorithm.TOPPRA(constraints, curve, grid, solver_wrapper="seidel")
        speeds = solver.compute_parameterization(0, 0)[1]
        duration += float(np.sum(2 * np.diff(grid) / (speeds[:-1] + speeds[1:])))
    return duration


def ruckig_duration(plan: dict[str, Any]) -> float:
    count = len(plan["velocity"])
    request = ruckig.InputParameter(count)
    request.current_position = plan["trajectory"][0]["control_points"][0]
    request.target_position = plan["trajectory"][-1]["control_points"][-1]
    request.max_velocity = plan["velocity"]
    request.max_acceleration = plan["acceleration"]
    request.max_jerk = plan["jerk"]
    trajectory = ruckig.Trajectory(count)
    ruckig.Ruckig(count).calculate(request, trajectory)
    return float(trajectory.duration)


def report(title: str, ratios: list[float]) -> None:
    if ratios:
        median, most_of_all, worst = np.percentile(ratios, [50, 95, 100])
        print(
            f"{len(ratios)} {title}: mean {np.mean(ratios):.3f}, median {median:.3f}, "
            f"95% {most_of_all:.3f}, worst {worst:.3f}"
        )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with open(sys.argv[1]) as lines:
        plans = [json.loads(line) for line in lines]
    durations = [sum(piece["duration"] for piece in plan["trajectory"]) for plan in plans]
    timed = list(zip(plans, durations, strict=True))
    report("plans over TOPP-RA's time", [own / toppra_duration(plan) for plan, own in timed])
    report(
        "moves with nothing in the way over Ruckig's time",
        [own / ruckig_duration(plan) for plan, own in timed if plan["waypoints"] == 2],
    )


if __name__ == "__main__":
    main()
