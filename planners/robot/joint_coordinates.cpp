#include "planners/robot/joint_coordinates.hpp"

namespace clearway::detail {

Vector<Joints> JointCoordinates::way_between(const Point& from, const Point& to) const {
  if (space_.tilt() == nullptr)
    return is_free(from, to) ? Vector<Point>{from, to} : Vector<Point>{};
  Vector<Point> way{from};
  if (!note(follow_way(from, to, &way))) way.clear();
  return way;
}

void JointCoordinates::add_corners(Vector<Point>& path) const {
  if (space_.tilt() == nullptr || path.empty()) return;
  Vector<Point> corners{path[0]};
  for (std::size_t i = 1; i < path.size() && !corners.empty(); ++i) {
    if (follow_way(path[i - 1], path[i], &corners).blocked()) corners.clear();
  }
  path = std::move(corners);
}

Blockage JointCoordinates::follow_way(const Point& from, const Point& to, Vector<Point>* corners,
                                      int depth) const {
  constexpr int most_depth = 12;
  const ToolTilt& tilt = *space_.tilt();
  Point middle = (from + to) / 2;
  const double middle_tilt = tilt.tilt_at(middle);
  // A segment leaves some of the limit to its blends, if its ends do.
  if (middle_tilt <= tilt.tilt_with_spare(0.2) ||
      middle_tilt <= greater(tilt.tilt_at(from), tilt.tilt_at(to))) {
    const Blockage blockage = space_.blockage(from, to);
    if (!blockage.blocked() && corners != nullptr) corners->push_back(to);
    if (!blockage.is_tilt) return blockage;
  }
  const double length = (to - from).norm();
  middle = levelled(middle);
  // The two ends may lie on branches that no level way joins.
  if (depth == most_depth || greater((middle - from).norm(), (to - middle).norm()) > 0.8 * length)
    return {{0.5}, false, true};
  Blockage blockage = space_.blockage(middle);
  if (blockage.blocked()) {
    blockage.t = 0.5;
    return blockage;
  }
  blockage = follow_way(from, middle, corners, depth + 1);
  const bool is_early = blockage.blocked();
  if (!is_early) blockage = follow_way(middle, to, corners, depth + 1);
  blockage.t = (blockage.t + (is_early ? 0 : 1)) / 2;
  return blockage;
}

}  // namespace clearway::detail
