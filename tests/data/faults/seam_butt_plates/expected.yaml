# Flush plates share an edge and no area.
lengths: [1]
