"""An arm stacks 24 cartons from a conveyor on a pallet, level and edge to edge."""

import itertools
import math
from pathlib import Path

import clearway
import numpy as np

SIZE = np.array([0.12, 0.16, 0.08])
DROP = np.array([0, 0, -0.12])  # The last move onto the pallet is longer than a carton is high.


def grasps(centre: np.ndarray) -> list[clearway.ToolPose]:
    """The palm points down at a carton's lid, and may hold it either way round."""
    lid = centre + np.array([0, 0, SIZE[2] / 2 + 0.14])
    return [clearway.ToolPose([*lid, *turn]) for turn in ([1, 0, 0, 0], [0, 1, 0, 0])]


arm = clearway.load_robot(Path(__file__).parent / "parts/arm.urdf", tool="palm")
scene = clearway.Scene(clearance=0.003)
scene.obstacles = [
    clearway.Part("conveyor", clearway.Box([0.3, 0.6, 0.1]), [0, -0.7, 0.05]),
    clearway.Part("pallet", clearway.Box([0.5, 0.7, 0.1]), [0.46, 0.1, -0.15]),
    clearway.Part("post", clearway.Cylinder(radius=0.03, length=0.5), [0.42, -0.42, 0.25]),
]
space = clearway.RobotSpace(clearway.Robot(arm), scene)
state = np.array([0, 0.3, 1.5, 0, math.pi - 1.8, 0])
level = clearway.MaxTilt(axis=[0, 0, 1], angle=0.02)
pick = np.array([0, -0.55, 0.1 + SIZE[2] / 2])
seconds = 0.0

for number, (layer, row, column) in enumerate(itertools.product(range(2), range(3), range(4))):
    name = f"carton {number + 1}"
    place = np.array([0.58, -0.14, -0.1 + SIZE[2] / 2]) + SIZE * [-row, column, layer]
    space = space.edited(
        clearway.SceneEdit().add_obstacle(clearway.Part(name, clearway.Box(SIZE), pick))
    )
    for goals, is_loaded in ((grasps(pick), False), (grasps(place), True)):
        motion = clearway.Motion(contact=0.004, retreat=-DROP * (is_loaded or number > 0))
        motion.approach, motion.max_tilt = DROP, level if is_loaded else None
        plan = clearway.plan(space, state, goals=goals, motion=motion)
        if not plan.solved:
            raise SystemExit(f"{name}: {plan.message}")
        state, seconds = plan.waypoints[-1], seconds + plan.trajectory.duration
        edit = clearway.SceneEdit()
        space = space.edited((edit.detach_at if is_loaded else edit.attach_at)(name, state))

print(f"24 cartons in {seconds:.1f} s")
