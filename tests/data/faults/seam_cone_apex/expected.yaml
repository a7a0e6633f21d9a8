# A plane is tangent to a cone along one line.
lengths: [2.828427]
