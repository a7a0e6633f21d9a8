# An empty texture reference does not stop a load.
answers: [free]
