# A cube with one T-junction is still a solid.
answers: [blocked, free]
