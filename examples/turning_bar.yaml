# A bar lies across a doorway that is narrower than it is long, so the wrist must turn it end on.
version: 1
gripper:
  - {name: hand, cylinder: {radius: 0.03, length: 0.1}, position: [0, 0, 0.07]}
  - {name: bar, box: [0.04, 0.5, 0.04]}
obstacles:
  - {name: left_wall, box: [0.05, 0.9, 0.8], position: [0, -0.35, 0.3]}
  - {name: right_wall, box: [0.05, 0.5, 0.8], position: [0, 0.55, 0.3]}
bounds: {min: [-0.6, -0.5, 0.1], max: [0.6, 0.5, 0.5]}
turn: {axis: [0, 0, 1], min: -3, max: 3}
start: [-0.5, -0.2, 0.2, 0]
goal: [0.5, -0.2, 0.4, 0]
preferred_clearance: 0.02
