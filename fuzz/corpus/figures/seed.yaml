curve: [[0, 0], [1, 2], [3, 0]]
outline: [{point: [0, 0]}, {ray: {point: [0, 0], direction: [1, 0]}}, {circle: {center: [0, 0], radius: 1}},
  {ellipse: {center: [0, 0], radii: [1, 2], rotation: 1, start: 0, sweep: 2}}, {bezier: [[0, 0], [1, 1]]}]
---
patch: {points: [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]], weights: [[1, 2], [1, 1]], degrees: [1, 1],
  knots: [[0, 0, 1, 1], [0, 0, 2, 2]], flip: true}
