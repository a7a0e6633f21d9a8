// A partition of a space into boxes, each of which knows the boxes that it shares a face with.
// Boxes that are proved blocked leave it, and their neighbours remember by what.
#pragma once

#include "planners/boxes/boxed_space.hpp"

namespace clearway::detail {

/// What a search covers. An angle that wraps covers one full turn, whose ends are joined.
struct SearchRange {
  Four least;
  Four most;
  std::array<bool, 4> wraps{};

  /// The point plus the full turns of the wrapping angles that bring it nearest to `near`.
  Four alike(Four point, const Four& near) const;
};

class BoxPartition {
 public:
  struct Box {
    Four min, max;
    Vector<Index> neighbours{};
    BoxedSpace::Verdict verdict{};
    bool is_centre_free = true;  ///< Otherwise it has a verdict.

    CoordinateBox extent() const { return {min + (max - min) / 2, (max - min) / 2}; }
    bool is_open() const { return verdict.blocker == no_index; }
    bool holds(const Four& point) const { return point.cwiseMax(min).cwiseMin(max) == point; }
  };

  /// It begins as one box. The space outlives it.
  BoxPartition(const BoxedSpace& space, const SearchRange& range)
      : space_(space), range_(range), boxes_{{range.least, range.most}} {}

  Index count() const { return size_of(boxes_); }
  const Box& operator[](Index box) const { return boxes_[box]; }
  std::size_t bytes() const;

  /// Halves a box. It keeps the lower half, and the other is returned.
  Index split(Index box);
  void set_verdict(Index box, BoxedSpace::Verdict verdict) {
    boxes_[box].verdict = verdict;
    boxes_[box].is_centre_free = false;
  }

 private:
  bool share_a_face(const Box& a, const Box& b) const;
  int axis_to_split(const Box& box) const;

  const BoxedSpace& space_;
  SearchRange range_;
  Vector<Box> boxes_;
};

}  // namespace clearway::detail
