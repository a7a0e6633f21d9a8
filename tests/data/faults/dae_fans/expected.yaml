# A cone of triangle fans is a solid.
answers: [blocked, blocked, blocked, blocked, blocked, blocked, blocked]
