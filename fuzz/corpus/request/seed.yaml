start_state:
  joint_state: {name: [shoulder, elbow], position: [0, 1], velocity: [0.1, 0]}
  multi_dof_joint_state: {transforms: [{translation: [0, 0, 1], rotation: [0, 0, 0, 1]}]}
goal_constraints:
  - joint_constraints:
      - {joint_name: elbow, position: 0.5}
      - {joint_name: shoulder, position: -2}
path_constraints: {joint_constraints: []}
max_velocity_scaling_factor: 0.5
