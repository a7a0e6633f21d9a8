// Sums of pairs of features whose tangent spaces share only the origin.
#pragma once

#include "clearway/solids.hpp"
#include "tools/solids/complex.hpp"

namespace clearway::detail {

/// The sum of a face and a vertex, or of two edges.
struct Facet {
  Normal normal;
  Vector<GridPoint> corners;
  Index term = 0;  ///< Which of several sums it is from.
};

/// The facets that the boundary of the sum lies in: those whose two features both reach no farther
/// along their normal.
Vector<Facet> candidate_facets(const Complex& a, const Complex& b, int threads, PairCounts& counts);

/// The outward normal of the face that two edges of convex parts give their sum. It is zero if they
/// give none that a face of either part does not give too.
Normal facet_normal(const ComplexEdge& a, const ComplexEdge& b);

}  // namespace clearway::detail
