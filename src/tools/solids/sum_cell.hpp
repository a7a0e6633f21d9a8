// The sum of two convex parts, as planes in float. Only the few that come near a fragment are ever
// made exact.
#pragma once

#include <deque>

#include "tools/exact/fragment.hpp"
#include "tools/solids/complex.hpp"

namespace clearway::detail {

class SumCell {
 public:
  /// The parts outlive it, and their dimensions add up to 3 or more.
  SumCell(const ConvexPart& a, const ConvexPart& b);

  std::size_t plane_count() const { return sources_.size(); }

  /// Takes the cell from the fragments, as far as they overlap `box`. Returns whether it held any
  /// of them.
  bool subtract_from(Vector<Fragment>& fragments, const Aabb& box);

 private:
  /// A face of one part, with `no_index` for the other, or else an edge of each.
  struct Source {
    Index in_a;
    Index in_b;
    Index exact = no_index;
  };

  void add_plane(Vec3 unit_normal, double offset, Source source);
  const ExactPlane& exact_plane(Index plane);
  /// The least and the greatest height of its corners above the plane.
  std::array<float, 2> heights_of(const Fragment& fragment, Index plane) const;
  bool find_near_planes(const Aabb& box, Vector<Index>& near);
  bool subtract_from_one(Vector<Fragment>& fragments, std::size_t which, View<Index> near);

  const ConvexPart& a_;
  const ConvexPart& b_;
  std::array<Vector<float>, 4> planes_;  ///< The x, y and z of unit normals, and the offsets.
  Vector<Source> sources_;
  std::deque<ExactPlane> exact_;
  Index last_parting_ = 0;  ///< Facets come in runs of neighbours, so it may well part the next.
};

}  // namespace clearway::detail
