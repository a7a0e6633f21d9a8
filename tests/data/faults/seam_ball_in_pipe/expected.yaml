# A tangent circle passes through a sphere's poles.
lengths: [12.566371]
