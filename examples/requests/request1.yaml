# The motion plan request that goes with scene1.yaml.
start_state:
  joint_state:
    name: [pan, shoulder, elbow, roll, bend, twist, left_slide]
    position: [-1, 0.8, 1.45, 0, 0.89, 0, 0.04]
goal_constraints:
  - joint_constraints:
      - {joint_name: pan, position: 1}
      - {joint_name: shoulder, position: 0.8}
      - {joint_name: elbow, position: 1.45}
      - {joint_name: roll, position: 0}
      - {joint_name: bend, position: 0.89}
      - {joint_name: twist, position: 0}
