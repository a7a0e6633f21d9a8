# A joint with limits 0.8 to 1.2 is put at their middle, as in MoveIt.
answers: [blocked, free]
with: warning
