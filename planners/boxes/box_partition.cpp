#include "planners/boxes/box_partition.hpp"

#include "math/rotation.hpp"

namespace clearway::detail {

Four SearchRange::alike(Four point, const Four& near) const {
  for (int axis = 0; axis < 4; ++axis) {
    if (wraps[axis]) point[axis] = nearest_alike(point[axis], near[axis]);
  }
  return point;
}

std::size_t BoxPartition::bytes() const {
  constexpr std::size_t usual_neighbours = 24;
  return boxes_.capacity() * sizeof(Box) + boxes_.size() * usual_neighbours * sizeof(Index);
}

// Free space is open, so a path through an edge could pass through the faces beside it instead.
bool BoxPartition::share_a_face(const Box& a, const Box& b) const {
  int touching = 0;
  for (int axis = 0; axis < 4; ++axis) {
    if (a.min[axis] == a.max[axis]) continue;
    const double overlap = lesser(a.max[axis], b.max[axis]) - greater(a.min[axis], b.min[axis]);
    if (overlap > 0) continue;
    const bool meet_round_the_back = range_.wraps[axis] &&
                                     lesser(a.min[axis], b.min[axis]) == range_.least[axis] &&
                                     greater(a.max[axis], b.max[axis]) == range_.most[axis];
    if (overlap < 0 && !meet_round_the_back) return false;
    ++touching;
  }
  return touching == 1;
}

int BoxPartition::axis_to_split(const Box& box) const {
  // A wider box could reach its neighbour by either way round.
  constexpr double widest_half_angle = full_turn / 8 * 1.01;
  const Four half = box.extent().half;
  for (int axis = 0; axis < 4; ++axis) {
    if (space_.is_angle[axis] && half[axis] > widest_half_angle) return axis;
  }
  const int axis = box.is_centre_free ? space_.axis_to_halve(box.extent()) : box.verdict.axis;
  return axis >= 0 ? axis : space_.longest_axis(half);
}

Index BoxPartition::split(Index box) {
  const int axis = axis_to_split(boxes_[box]);
  const Index second = count();
  boxes_.push_back({boxes_[box].min, boxes_[box].max});
  boxes_[box].max[axis] = boxes_[second].min[axis] = boxes_[second].extent().centre[axis];
  boxes_[box].verdict = {};
  boxes_[box].is_centre_free = true;

  std::erase_if(boxes_[box].neighbours, [&](Index other) {
    Box& neighbour = boxes_[other];
    // Nothing is ever reached from a blocked box, so its own list may go stale.
    const bool is_open = neighbour.is_open();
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
