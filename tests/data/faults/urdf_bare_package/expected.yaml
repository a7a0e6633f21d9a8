# package://meshes/ names a folder beside the URDF, as in PyBullet's models.
answers: [free]
