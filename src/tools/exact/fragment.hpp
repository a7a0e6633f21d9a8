// A convex polygon in space, as its plane and the planes of its edges.
#pragma once

#include "tools/exact/planes.hpp"

namespace clearway::detail {

struct FragmentCorner {
  ExactPlane edge;  ///< Toward the next corner. The fragment is inside it.
  Vec3 at;
  double error;  ///< It bounds the error of `at`, and is 0 for a point of the grid.
};

/// Strictly convex, and counterclockwise about its plane's normal. What it stands for is its outer
/// side: the points just above it.
class Fragment {
 public:
  /// The plane outlives it. The corners are strictly convex, and may run either way round.
  Fragment(const ExactPlane& plane, View<GridPoint> corners);

  const ExactPlane& plane() const { return *plane_; }
  const Vector<FragmentCorner>& corners() const { return corners_; }
  const Aabb& box() const { return box_; }
  Meeting meeting(Index corner) const {
    return {*plane_, corners_[corner > 0 ? corner - 1 : corners_.size() - 1].edge,
            corners_[corner].edge};
  }

  int side_of(Index corner, const ExactPlane& cut) const;

  /// A bit each for "some of its outer side is outside" and "some is inside".
  static constexpr unsigned outside = 1;
  static constexpr unsigned inside = 2;
  unsigned sides_of(const ExactPlane& cut) const;

  /// Returns +1 or -1 for one fixed point of its outer side, which is on no plane at all.
  int side_of_probe(const ExactPlane& cut) const;

  /// It has both sides. Returns the inside.
  Fragment clipped(const ExactPlane& cut) const;
  bool has_edge_in(const ExactPlane& cut) const;
  /// It has both sides. Keeps the inside, and returns the outside.
  Fragment split_off(const ExactPlane& cut);

 private:
  explicit Fragment(const ExactPlane* plane) : plane_(plane) {}

  void find_box();
  Fragment part_inside(const ExactPlane& cut, View<int> sides, int sign) const;

  const ExactPlane* plane_;
  Vector<FragmentCorner> corners_;
  Aabb box_;
};

/// Replaces one of the fragments by its parts outside the cuts, each of which bounds what is inside
/// them all. The last fragment takes its place.
void cut_away(Vector<Fragment>& fragments, std::size_t which, View<const ExactPlane*> cuts);

/// Takes from the fragments what is inside all of the planes. Returns whether there was any.
bool subtract_convex(Vector<Fragment>& fragments, View<ExactPlane> planes);

}  // namespace clearway::detail
