# A carton is seen from above, and what its lid hides from the viewpoint is blocked.
answers: [blocked, blocked, free, free]
