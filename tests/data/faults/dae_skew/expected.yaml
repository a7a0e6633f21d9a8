# A skew transform is applied or refused.
answers: [blocked, free]
or: refusal
