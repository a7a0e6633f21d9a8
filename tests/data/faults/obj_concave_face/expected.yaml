# The notch of an L-shaped face is free.
answers: [free, free, blocked, blocked, blocked, blocked]
