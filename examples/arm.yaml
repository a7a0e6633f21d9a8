# An arm on a table has its open fingers around a can. It lets go, and passes a post.
version: 1
robot:
  urdf: parts/arm.urdf
  tool: palm
  joints: {left_slide: 0.04}
obstacles:
  - {name: table, box: [1.8, 1.8, 0.04], position: [0, 0, -0.02]}
  - {name: post, cylinder: {radius: 0.03, length: 0.9}, position: [0.3, 0, 0.45]}
  - {name: can, cylinder: {radius: 0.033, length: 0.11}, position: [0.332, -0.517, 0.07]}
start: [-1, 0.8, 1.45, 0, 0.89, 0]
goal: [1, 0.8, 1.45, 0, 0.89, 0]
clearance: 0.003
