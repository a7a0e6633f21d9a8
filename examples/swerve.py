"""An arm swerves round a ball that only its depth camera sees, and that drifts into its way."""

from pathlib import Path

import clearway
import numpy as np

FRAME_SECONDS = 1 / 30
WIDTH, HEIGHT, FOCAL = 320, 240, 200.0
CX, CY = (WIDTH - 1) / 2, (HEIGHT - 1) / 2
# The camera looks straight down, so its z axis is the world's -z.
EYE, DOWN = np.array([0.4, 0, 1.6]), [1, 0, 0, 0]
RADIUS = 0.1


def ball_at(seconds: float) -> np.ndarray:
    """It starts beyond the arm's reach, and comes to rest on the arm's first path."""
    return np.array([max(1.1 - 1.6 * seconds, 0.62), 0, 0.2])


def take_frame(centre: np.ndarray) -> np.ndarray:
    """Stands in for a camera's driver. Depths are in millimetres, and 0 where nothing is seen."""
    v, u = np.mgrid[:HEIGHT, :WIDTH]
    sights = np.dstack([(u - CX) / FOCAL, -(v - CY) / FOCAL, -np.ones(u.shape)])
    squares, along = (sights**2).sum(axis=2), sights @ (centre - EYE)
    inside = along**2 - squares * (((centre - EYE) ** 2).sum() - RADIUS**2)
    depths = (along - np.sqrt(np.maximum(inside, 0))) / squares
    return np.where(inside > 0, 1000 * depths, 0).astype(np.uint16)


arm = clearway.load_robot(Path(__file__).parent / "parts/arm.urdf", tool="palm")
table = clearway.Part("table", clearway.Box([1.8, 1.8, 0.04]), [0, 0, -0.03])
cell = clearway.RobotSpace(clearway.Robot(arm), clearway.Scene(obstacles=[table], clearance=0.005))
start = np.array([-1.5, 0.8, 1.45, 0, 0.89, 0])
goal = start * [-1, 1, 1, 1, 1, 1]

trajectory = clearway.plan(cell, start, goal).trajectory
clock = begun = 0.0
states, swerves = [], 0
while clock - begun < trajectory.duration:
    now = trajectory.at(clock - begun)
    states.append(now.position)
    # A real camera also sees the arm, which `ignore` keeps from being its own obstacle.
    frame = clearway.DepthImage(take_frame(ball_at(clock)), FOCAL, FOCAL, CX, CY, margin=0.01)
    frame.ignore, frame.seen_at = ["robot"], now.position
    seen = cell.edited(clearway.SceneEdit().add_obstacle(clearway.Part("camera", frame, EYE, DOWN)))
    if not seen.is_free(trajectory, begin=clock - begun):
        motion = clearway.Motion(start_velocity=now.velocity, start_acceleration=now.acceleration)
        plan = clearway.plan(seen, now.position, goal, motion=motion)
        if not plan.solved:
            raise SystemExit(f"a controller would brake here: {plan.message}")
        trajectory, begun, swerves = plan.trajectory, clock, swerves + 1
    clock += FRAME_SECONDS

print(f"at the goal after {clock:.2f} s, {len(states)} frames and {swerves} new plans")
