# Numbers may be written as .25.
answers: [blocked, blocked]
