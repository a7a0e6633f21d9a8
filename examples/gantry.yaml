# A gantry lifts a carton off a conveyor, carries it over a guard, and sets it down on a pallet.
version: 1
robot: {urdf: parts/gantry.urdf, tool: plate}
gripper:
  - {name: carton, box: [0.4, 0.3, 0.25], position: [0, 0, -0.125]}
obstacles:
  - {name: conveyor, box: [0.5, 1.6, 0.5], position: [-0.7, 0, 0.25]}
  - {name: guard, box: [0.03, 1.8, 0.9], position: [-0.2, 0, 0.45]}
  - {name: pallet, box: [0.8, 1.2, 0.15], position: [0.6, 0, 0.075]}
start: [-0.7, -0.4, 0.75, 0]     # resting on the conveyor
goal: [0.75, 0.3, 0.4, 1.5708]   # resting on the pallet
clearance: 0.004
contact: 0.005
preferred_clearance: 0.03
limits: {acceleration: [6, 6, 4, 15], jerk: [60, 60, 40, 150]}
