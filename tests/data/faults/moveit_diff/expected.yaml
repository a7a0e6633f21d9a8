# is_diff is true, so other obstacles may be missing.
answers: [blocked, free]
with: warning
