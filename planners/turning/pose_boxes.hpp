// A partition of the wrist's poses into boxes, each of which knows the boxes that it shares a face
// with. Boxes that are proved blocked leave it, and their neighbours remember by what.
#pragma once

#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// The angles that a search covers. If they wrap, they are one full turn, whose ends are joined.
struct AngleRange {
  double least;
  double most;
  bool wraps;
};

class PoseBoxes {
 public:
  struct Box {
    std::array<double, 4> min, max;
    Vector<Index> neighbours{};
    Index blocker = no_index;  ///< The obstacle that blocks all of it.

    PoseBox extent() const;
  };

  /// One box. The space outlives it.
  PoseBoxes(const PoseSpace<Vec4>& space, AngleRange angles);

  Index count() const { return size_of(boxes_); }
  const Box& operator[](Index box) const { return boxes_[box]; }
  std::size_t bytes() const;

  /// The most that a point of the gripper moves between the box's centre and a corner.
  double reach_of(Index box) const;
  /// The angle is within the range.
  bool holds(Index box, const Vec4& pose) const;

  /// Halves it across its longest side. It keeps the lower half, and the other is returned.
  Index split(Index box);
  void block(Index box, Index obstacle) { boxes_[box].blocker = obstacle; }

 private:
  bool share_a_face(const Box& a, const Box& b) const;

  AngleRange angles_;
  double radius_;
  Vector<Box> boxes_;
};

}  // namespace clearway::detail
