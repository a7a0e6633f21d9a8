# The DAE has a unit of 0.001 and the URDF a scale of 0.001. RViz applies both, and MoveIt only the scale.
answers: [free]
with: warning
