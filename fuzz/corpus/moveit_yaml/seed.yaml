fixed_frame_transforms: [{header: {frame_id: a}, child_frame_id: world, transform: {translation: [0, 0, 1]}}]
world:
  collision_objects:
    - {id: can, header: {frame_id: a}, pose: {position: [1, 0, 0], orientation: [0, 0, 0, 1]}, primitives: [{type: cylinder, dimensions: [2, 1]}]}
    - {id: fin, operation: 0, meshes: [{vertices: [[0, 0, 0], [1, 0, 0], [0, 1, 0]], triangles: [[0, 1, 2]]}], mesh_poses: [{}]}
