# A pipe that is butted to an elbow shares one circle with it.
lengths: [0.314159]
