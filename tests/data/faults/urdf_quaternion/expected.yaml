# quat_xyzw turns the bar.
answers: [blocked, free]
or: refusal
