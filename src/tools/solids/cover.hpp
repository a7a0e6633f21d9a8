// What hides a facet. The sum is the union of the convex sums of parts, of the one volume moved to
// an anchor of the other, and the other way round.
#pragma once

#include <unordered_map>

#include "tools/solids/sum_cell.hpp"

namespace clearway::detail {

/// For one thread at a time: it keeps the cells that it has lately used.
class Cover {
 public:
  /// `plane_limit` bounds what it keeps.
  Cover(const Complex& a, const Complex& b, std::size_t plane_limit);

  /// What is left of pieces of one facet once those whose outer side is in the sum are gone.
  /// `is_own` says that the facet is one of this sum's.
  Vector<Fragment> exposed_pieces(Vector<Fragment> pieces, bool is_own);

 private:
  /// An extent along the facet's normal.
  struct Span {
    Int128 low = 0;
    Int128 high = 0;
    std::size_t facet = 0;  ///< It was measured for this facet.
  };

  void subtract_cells(Index node_a, Index node_b);
  void subtract_cell(Index part_a, Index part_b, const Aabb& box);
  /// How far the boxes' sum reaches above the facet's plane. Negative if it cannot hide any piece.
  double reach_of(Index node_a, Index node_b) const;
  const Span& span_of(const ConvexPart& part, Span& span) const;
  void subtract_volume(const Complex& volume, GridPoint shift, bool may_be_crossed);

  const Complex& a_;
  const Complex& b_;
  std::size_t plane_limit_;
  std::size_t plane_count_ = 0;
  std::unordered_map<std::uint64_t, SumCell> cells_;
  Vector<Span> spans_a_;
  Vector<Span> spans_b_;

  std::size_t facet_ = 0;
  const ExactPlane* plane_ = nullptr;
  Vector<Fragment> pieces_;
  Aabb box_;  ///< It holds the pieces.
};

}  // namespace clearway::detail
