# A skin moves the cube.
answers: [blocked, free]
or: refusal
