# A planning scene for parts/arm.urdf, as MoveIt writes it.
world:
  collision_objects:
    - id: table
      primitives: [{type: box, dimensions: [1.8, 1.8, 0.04]}]
      primitive_poses: [{position: [0, 0, -0.02], orientation: [0, 0, 0, 1]}]
    - id: post
      primitives: [{type: cylinder, dimensions: [0.9, 0.03]}]
      primitive_poses: [{position: [0.3, 0, 0.45], orientation: [0, 0, 0, 1]}]
