# no_path: the bottle is at full size.
version: 1
gripper:
  - urdf: ../data/robotiq_2f_85_gripper_visualization/urdf/robotiq_arg2f_85.urdf
  - name: bottle
    mesh: ../data/ycb/006_mustard_bottle_textured.obj
    orientation: [0.7071068, 0, 0, 0.7071068]
    position: [0.0153, 0.0925, 0.1935]
orientation: [-0.7071068, 0, 0, 0.7071068]  # fingers along +y
obstacles:
  - {name: pod, mesh: ../data/kiva_shelf/meshes/pod_lowres.stl, orientation: [0.7071068, 0, 0, 0.7071068]}
bounds: {min: [-0.6, -1, 0.5], max: [0.6, 0, 2]}
start: [0.0601, -0.36596, 1.41866]
goal: [0, -0.9, 1.0]
