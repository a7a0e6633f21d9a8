# A fillet passes near a sphere's pole.
lengths: [15.707838]
