# glTF is y-up. With no `up` key the file is kept as it is, with a warning.
answers: [free, blocked]
with: warning
