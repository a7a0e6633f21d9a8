#include "robot/model/pair_table.hpp"

#include <algorithm>
#include <set>

#include "robot/model/hull_tests.hpp"

namespace clearway::detail {
namespace {

std::set<Index> coordinates_of(const JointTree& tree, const Chain& chain) {
  std::set<Index> coordinates;
  for (const Chain::Step& step : chain.steps())
    coordinates.insert(tree.joints[step.joint].coordinate);
  return coordinates;
}

/// Whether a full turn of the coordinate brings the chain back to the same pose.
bool is_periodic(const JointTree& tree, const Chain& chain, Index coordinate) {
  return std::ranges::all_of(chain.steps(), [&](const Chain::Step& step) {
    const MovingJoint& joint = tree.joints[step.joint];
    return joint.coordinate != coordinate ||
           (!joint.slides && joint.factor == std::round(joint.factor));
  });
}

double width_of_range(const JointTree& tree, Index coordinate) {
  return tree.limits.max[coordinate] - tree.limits.min[coordinate];
}

}  // namespace

/// Quarters each square of cells that the hulls do not prove free. Within a square, a point keeps
/// near the bilinear blend of its four corner places, by the sum of its deviations along each axis.
class PairTableBuilder {
 public:
  PairTableBuilder(const JointTree& tree, const Chain& chain, const MountedLink& link,
                   const MountedLink& other, double rounding, PairTable& table)
      : tree_(tree), chain_(chain), link_(link), other_(other), rounding_(rounding), table_(table) {
    for (const PairTable::Axis& axis : table.axes) {
      if (axis.cells_per_unit == 0) continue;
      const std::array<double, max_planned_joints> from{};
      std::array<double, max_planned_joints> to{};
      to[axis.coordinate] = 1 / axis.cells_per_unit;
      const JointCurve step(tree, {{from.data(), to.data()}, 2}, {0, 1});
      cell_deviation_ += chain.acceleration(tree, step) / 8;
    }
  }

  double cell_deviation() const { return cell_deviation_; }

  void fill(int column, int row, int side) {
    if (side == 1) {
      if (!is_free_in_quarters(column, row, 1)) mark_in_doubt(column, row, 1);
      return;
    }
    const Ends<FloatPose, 4> corners = corners_of(column, row, side);
    if (are_apart_within(corners, side)) return;
    // A small square that is in doubt at all its corners is mostly so throughout.
    constexpr int small_side = 8;
    if (side <= small_side && std::ranges::none_of(corners, [&](const FloatPose& pose) {
          return is_clear(pose, rounding_);
        })) {
      mark_in_doubt(column, row, side);
      return;
    }
    const int half = side / 2;
    for (int i = 0; i < quarter_count(); ++i) fill(column + i % 2 * half, row + i / 2 * half, half);
  }

 private:
  void mark_in_doubt(int column, int row, int side) {
    for (int i = row; i < (has_rows() ? row + side : 1); ++i)
      table_.doubts[i] |= ((std::uint64_t{1} << side) - 1) << column;
  }

  bool has_rows() const { return table_.axes[1].cells_per_unit > 0; }
  int quarter_count() const { return has_rows() ? 4 : 2; }

  /// Some links pass each other by under a millimetre over a wide range, as the upper arm and the
  /// base of a UR10e do. Each query would pay for that, so a cell is cut finer here, once.
  bool is_free_in_quarters(double column, double row, double side) {
    const Ends<FloatPose, 4> corners = corners_of(column, row, side);
    if (are_apart_within(corners, side)) return true;
    constexpr double least_side = 1.0 / 16;
    // The finest squares need this much room, so without it the search ends at once.
    const double least_room = cell_deviation_ * least_side * least_side + rounding_;
    if (side <= least_side || cuts_left_ == 0 ||
        !std::ranges::all_of(corners,
                             [&](const FloatPose& pose) { return is_clear(pose, least_room); }))
      return false;
    --cuts_left_;
    const double half = side / 2;
    for (int i = 0; i < quarter_count(); ++i) {
      if (!is_free_in_quarters(column + (i & 1) * half, row + (i >> 1) * half, half)) return false;
    }
    return true;
  }

  Ends<FloatPose, 4> corners_of(double column, double row, double side) const {
    return {pose_at(column, row), pose_at(column + side, row), pose_at(column, row + side),
            pose_at(column + side, row + side)};
  }
  bool are_apart_within(const Ends<FloatPose, 4>& corners, double side) const {
    return are_apart(corners, cell_deviation_ * side * side + rounding_);
  }
  bool is_clear(const FloatPose& pose, double room) const {
    return are_apart(std::array{pose}, room);
  }

  template <std::size_t Count>
  bool are_apart(const Ends<FloatPose, Count>& poses, double reach) const {
    NearBalls near{};
    for (Index rest = link_.balls.lanes; rest != 0; rest &= rest - 1) {
      // One ball about their mean holds this one at all the poses.
      const Index lane = lowest_bit(rest);
      const Vec3f centre = in_lane(link_.balls.centres, lane);
      Vec3f mean{};
      for (const FloatPose& pose : poses) mean = mean + pose(centre) * (1.0F / Count);
      float spread = 0;
      for (const FloatPose& pose : poses)
        spread = greater(spread, dot(pose(centre) - mean, pose(centre) - mean));
      const float radius = link_.balls.outer[lane] + std::sqrt(spread) + static_cast<float>(reach);
      Lanes rooms;
      for (Index i = 0; i < block_width; ++i) {
        const Vec3f gap = in_lane(other_.balls.centres, i) - mean;
        const float limit = radius + other_.balls.outer[i];
        rooms[i] = dot(gap, gap) - limit * limit;
      }
      near[lane] = static_cast<std::uint16_t>(lanes_up_to(rooms, 0) & other_.balls.lanes);
    }
    return SweptHull<Count>(link_, poses).avoids(other_, reach, near);
  }

  FloatPose pose_at(double column, double row) const {
    return to_float(chain_.view().pose_with(tree_.joints, [&](const MovingJoint& joint) {
      const bool is_first = joint.coordinate == table_.axes[0].coordinate;
      const PairTable::Axis& axis = table_.axes[is_first ? 0 : 1];
      return joint.offset +
             joint.factor * (axis.first + (is_first ? column : row) / axis.cells_per_unit);
    }));
  }

  const JointTree& tree_;
  const Chain& chain_;
  const MountedLink& link_;
  const MountedLink& other_;
  double rounding_;
  PairTable& table_;
  double cell_deviation_ = 0;
  int cuts_left_ = 1 << 14;  ///< This bounds the time of cutting cells finer.
};

bool PairTable::can_hold(const JointTree& tree, const Chain& chain) {
  const std::set<Index> coordinates = coordinates_of(tree, chain);
  return coordinates.size() <= 2 && std::ranges::all_of(coordinates, [&](Index coordinate) {
           const double width = width_of_range(tree, coordinate);
           return width > 1e-9 && (width <= 100 || is_periodic(tree, chain, coordinate));
         });
}

PairTable::PairTable(const JointTree& tree, const Chain& chain, const MountedLink& link,
                     const MountedLink& other, double rounding) {
  Axis* axis = axes.data();
  for (const Index coordinate : coordinates_of(tree, chain)) {
    const double width = width_of_range(tree, coordinate);
    const bool wraps = width > full_turn && is_periodic(tree, chain, coordinate);
    *axis++ = {coordinate, wraps ? 0 : tree.limits.min[coordinate],
               size / (wraps ? full_turn : width), wraps};
  }
  // The hull of a large link's places is far wider than what it sweeps. So the one that strays less
  // moves, as seen from the other.
  const Chain back(tree, link.place.frame, other.place.frame,
                   {to_double(other.bound.centre), other.bound.radius + rounding});
  PairTableBuilder outer(tree, chain, link, other, rounding, *this);
  PairTableBuilder inner(tree, back, other, link, rounding, *this);
  (inner.cell_deviation() < outer.cell_deviation() ? inner : outer).fill(0, 0, size);
  is_all_free_ = doubts == decltype(doubts){};
}

}  // namespace clearway::detail
