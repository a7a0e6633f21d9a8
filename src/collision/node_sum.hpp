// The two hull trees, and the Minkowski sum of a node from each.
#pragma once

#include "body/tree_item.hpp"
#include "collision/containment.hpp"
#include "collision/gjk.hpp"

namespace clearway::detail {

/// The most edges from a hull tree's root to a tip. Only the first 20 levels of a part may be
/// split unevenly, so its depth is at most that plus the logarithms of its counts of parts, shells
/// and pieces.
inline constexpr int tree_depth_limit = 64;
/// Each step of a descent goes down at least one level of either tree, or into a bunch.
inline constexpr int full_tree_stack = 2 * (tree_depth_limit + 1);

struct DescentStep;

/// On a GPU, the stacks of all threads that descend the trees, one after another.
struct StackPool {
  DescentStep* steps = nullptr;
  Index depth = 0;
};

/// The gripper is stored turned and reflected, so that it meets an obstacle exactly at the
/// positions in `gripper + obstacles`.
struct BodyPair {
  BodyView gripper;
  BodyView obstacles;
  StackPool stacks{};

  CLEARWAY_HD bool has_solids() const {
    return !gripper.solids.empty() || !obstacles.solids.empty();
  }
  CLEARWAY_HD bool allows(Index gripper_part, Index obstacle) const {
    return is_listed(obstacles.allowed, part_pair(gripper_part, obstacle));
  }
  /// A shell of the gripper inside an obstacle.
  template <class Map>
  CLEARWAY_HD Containment gripper_inside_obstacle(const Map& map,
                                                  Surfaces surfaces = Surfaces::are_apart) const {
    return find_containment(obstacles, gripper, map, surfaces,
                            [&](Index o, Index g) { return allows(g, o); });
  }
  /// A shell of an obstacle inside the gripper.
  template <class Map>
  CLEARWAY_HD Containment obstacle_inside_gripper(const Map& map,
                                                  Surfaces surfaces = Surfaces::are_apart) const {
    return find_containment(gripper, obstacles, map, surfaces,
                            [&](Index g, Index o) { return allows(g, o); });
  }
};

/// Two items.
struct NodePair {
  Index gripper;
  Index obstacle;
};

/// In place of an obstacle: the position is out of bounds or not a number.
inline constexpr Index beyond_bounds = no_index - 1;
/// In place of an obstacle: the query did not ask which one it is.
inline constexpr Index some_obstacle = no_index - 2;

struct Hit {
  double t = infinity;
  Index obstacle = no_index;
  Index gripper_part = no_index;

  CLEARWAY_HD bool blocked() const { return obstacle != no_index; }
};

/// What a query asks for. A near contact may be a false one, which saves GJK.
enum class Want {
  any_contact,
  first_contact,
  /// No later than the first contact. A cell's band counts as blocked if it is within the slack.
  first_near_contact,
  /// As `any_contact`, but a cell's band counts as blocked if it is within `Layout::thin_band`.
  any_near_contact,
};

CLEARWAY_HD inline bool wants_any(Want want) {
  return want == Want::any_contact || want == Want::any_near_contact;
}

template <class Map>
CLEARWAY_HD CLEARWAY_OUTLINED Hit containment_hit(const BodyPair& bodies, const Map& of_gripper,
                                                  const Map& of_obstacles) {
  if (const auto [solid, node] = bodies.gripper_inside_obstacle(of_gripper); solid != no_index)
    return {0, bodies.obstacles.solids[solid].part, bodies.gripper.nodes[node_of(node)].part};
  if (const auto [solid, node] = bodies.obstacle_inside_gripper(of_obstacles); solid != no_index)
    return {0, bodies.obstacles.nodes[node_of(node)].part, bodies.gripper.solids[solid].part};
  return {};
}

CLEARWAY_HD inline Hit containment_hit(const BodyPair& bodies, Vec3 position) {
  return containment_hit(bodies, Mirror{position}, Mirror{position});
}

/// The sum of two items as a support function: of the piece for a leaf, and else of the box.
class NodeSum {
 public:
  CLEARWAY_HD NodeSum(const BodyPair& bodies, NodePair pair)
      : bodies_(bodies),
        gripper_(bodies.gripper, pair.gripper),
        obstacle_(bodies.obstacles, pair.obstacle) {}

  CLEARWAY_HD Vec3 operator()(Vec3 direction) const {
    return gripper_.support_point(direction) + obstacle_.support_point(direction);
  }
  CLEARWAY_HD Vec3 middle() const { return gripper_.centre() + obstacle_.centre(); }
  CLEARWAY_HD double rounding() const { return gripper_.rounding() + obstacle_.rounding(); }
  CLEARWAY_HD bool is_leaf() const { return gripper_.is_leaf() && obstacle_.is_leaf(); }
  CLEARWAY_HD bool has_member() const { return gripper_.is_member() || obstacle_.is_member(); }
  CLEARWAY_HD Hit hit_at(double t) const { return {t, obstacle_.part(), gripper_.part()}; }
  CLEARWAY_HD bool is_allowed() const { return bodies_.allows(gripper_.part(), obstacle_.part()); }

  /// Whether one node is a large leaf and the other holds many small pieces. Those can all lie in
  /// an empty corner of the leaf's box, and then one GJK call on the pair rules them all out.
  CLEARWAY_HD bool is_lopsided() const {
    return dwarfs(gripper_, obstacle_) || dwarfs(obstacle_, gripper_);
  }

  /// `guess` is a direction to try first, or zero. A miss sets it to the normal that proved it.
  CLEARWAY_HD CLEARWAY_FLATTENED double first_touch(Sweep sweep, Interval span, Vec3& guess) const {
    sweep.reach += rounding();
    if (guess == Vec3{}) guess = first_direction(middle(), sweep.at(span.begin));
    return detail::first_touch(*this, sweep, span, guess);
  }
  CLEARWAY_HD double first_touch(const Sweep& sweep, Interval span) const {
    Vec3 guess{};
    return first_touch(sweep, span, guess);
  }

  CLEARWAY_HD CLEARWAY_FLATTENED Separation separation(Vec3 point, double slack,
                                                       double limit = infinity,
                                                       Vec3 guess = {}) const {
    const Vec3 away = guess == Vec3{} ? first_direction(middle(), point) : guess;
    const Separation bare = detail::separation(*this, away, point, slack, limit + rounding());
    return {bare.at_least - rounding(), bare.at_most - rounding(), bare.normal};
  }

  /// How far the sum reaches along a unit vector.
  CLEARWAY_HD double height(Vec3 direction) const {
    return dot((*this)(direction), direction) + rounding();
  }
  CLEARWAY_HD const TreeItem& gripper_item() const { return gripper_; }
  CLEARWAY_HD const TreeItem& obstacle_item() const { return obstacle_; }

  /// The obstacle's number. Both nodes are leaves.
  CLEARWAY_HD Index obstacle() const { return obstacle_.part(); }

  /// At most the distance from the point to the sum of the two boxes. Inside the boxes that hold
  /// that sum along the axes of either, it is negative and tells how deep. Neither item is a
  /// member.
  CLEARWAY_HD double box_distance(Vec3 point) const {
    const auto [gaps_a, gaps_b] = box_gaps(point);
    const double outside =
        greater(squared_norm(upper(gaps_a, Vec3{})), squared_norm(upper(gaps_b, Vec3{})));
    return outside > 0 ? std::sqrt(outside) : largest(upper(gaps_a, gaps_b));
  }

 private:
  /// From the point to the slabs that hold the sum of the two boxes, along the axes of each.
  CLEARWAY_HD std::array<Vec3, 2> box_gaps(Vec3 point) const {
    const OrientedBox& a = gripper_.node().box;
    const OrientedBox& b = obstacle_.node().box;
    const auto along = [](const Frame& axes, Vec3 v) {
      return absolute({dot(axes[0], v), dot(axes[1], v), dot(axes[2], v)});
    };
    const Frame cosines{along(a.axes, b.axes[0]), along(a.axes, b.axes[1]),
                        along(a.axes, b.axes[2])};
    const Vec3 offset = point - middle();
    return {along(a.axes, offset) - a.half - cosines[0] * b.half.x - cosines[1] * b.half.y -
                cosines[2] * b.half.z,
            along(b.axes, offset) - b.half - along(cosines, a.half)};
  }

  CLEARWAY_HD static bool dwarfs(const TreeItem& leaf, const TreeItem& other) {
    return leaf.is_leaf() && leaf.node().fill == Fill::partly && other.piece_count() >= 4 &&
           other.node().size() < leaf.size();
  }

  const BodyPair& bodies_;
  TreeItem gripper_;
  TreeItem obstacle_;
};

}  // namespace clearway::detail
