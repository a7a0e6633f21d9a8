#include "planners/turning/pose_boxes.hpp"

#include <algorithm>

namespace clearway::detail {

PoseBox PoseBoxes::Box::extent() const {
  const Vec4 low{{min[0], min[1], min[2]}, min[3]};
  const Vec4 high{{max[0], max[1], max[2]}, max[3]};
  return {lerp(low, high, 0.5), (high - low) * 0.5};
}

PoseBoxes::PoseBoxes(const PoseSpace<Vec4>& space, AngleRange angles)
    : angles_(angles), radius_(space.whole().wrist_radius()) {
  const auto& [min, max] = space.whole().bounds();
  boxes_.push_back({{min.x, min.y, min.z, angles.least}, {max.x, max.y, max.z, angles.most}});
}

std::size_t PoseBoxes::bytes() const {
  constexpr std::size_t usual_neighbours = 24;
  return boxes_.capacity() * sizeof(Box) + boxes_.size() * usual_neighbours * sizeof(Index);
}

double PoseBoxes::reach_of(Index box) const {
  const Vec4 half = boxes_[box].extent().half;
  return norm(half.position) + radius_ * half.angle;
}

bool PoseBoxes::holds(Index box, const Vec4& pose) const {
  for (int axis = 0; axis < 4; ++axis) {
    const double value = axis < 3 ? pose.position[axis] : pose.angle;
    if (value < boxes_[box].min[axis] || value > boxes_[box].max[axis]) return false;
  }
  return true;
}

// Free space is open, so a path through an edge could pass through the faces beside it instead.
bool PoseBoxes::share_a_face(const Box& a, const Box& b) const {
  int touching = 0;
  for (int axis = 0; axis < 4; ++axis) {
    if (a.min[axis] == a.max[axis]) continue;
    const double overlap = lesser(a.max[axis], b.max[axis]) - greater(a.min[axis], b.min[axis]);
    if (overlap > 0) continue;
    const bool meet_round_the_back = axis == 3 && angles_.wraps &&
                                     lesser(a.min[3], b.min[3]) == angles_.least &&
                                     greater(a.max[3], b.max[3]) == angles_.most;
    if (overlap < 0 && !meet_round_the_back) return false;
    ++touching;
  }
  return touching == 1;
}

Index PoseBoxes::split(Index box) {
  // A wider box could reach its neighbour by either way round.
  constexpr double widest_half_angle = full_turn / 8 * 1.01;
  const auto [centre, half] = boxes_[box].extent();
  const bool splits_angle =
      half.angle > widest_half_angle || 1.5 * radius_ * half.angle > largest(half.position);
  const int axis = splits_angle ? 3 : largest_axis(half.position);
  const Index second = count();
  boxes_.push_back({boxes_[box].min, boxes_[box].max});
  boxes_[box].max[axis] = boxes_[second].min[axis] =
      splits_angle ? centre.angle : centre.position[axis];

  std::erase_if(boxes_[box].neighbours, [&](Index other) {
    Box& neighbour = boxes_[other];
    // Nothing is ever reached from a blocked box, so its own list may go stale.
    const bool is_open = neighbour.blocker == no_index;
    if (share_a_face(boxes_[second], neighbour)) {
      boxes_[second].neighbours.push_back(other);
      if (is_open) neighbour.neighbours.push_back(second);
    }
    if (share_a_face(boxes_[box], neighbour)) return false;
    if (is_open) std::erase(neighbour.neighbours, box);
    return true;
  });
  boxes_[box].neighbours.push_back(second);
  boxes_[second].neighbours.push_back(box);
  return second;
}

}  // namespace clearway::detail
