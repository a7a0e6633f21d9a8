#pragma once

#include "tools/solids/boundary.hpp"

namespace clearway::detail {

enum class Morph { sum, difference, erosion, opening, closing };

/// A grid and origins for an operation on operands within these boxes.
struct MorphFrame {
  MorphFrame(Morph morph, const Aabb& a, const Aabb& b);

  Grid grid;
  Vec3 origin_a;
  Vec3 origin_b;
  Vec3 origin;  ///< The result is measured from here.
};

/// How many sums it takes.
int sums_in(Morph morph);

GridMesh morphed(Morph morph, const GridMesh& a, const GridMesh& b, SumRun& run);

}  // namespace clearway::detail
