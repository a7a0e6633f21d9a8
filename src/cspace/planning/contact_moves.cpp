#include "cspace/planning/contact_moves.hpp"

#include <algorithm>
#include <map>
#include <queue>

#include "collision/overlaps.hpp"
#include "collision/touches.hpp"
#include "cspace/query/cell_query.hpp"
#include "cspace/simd/simd_kernels.hpp"
#include "cspace/space_state.hpp"
#include "math/eigen.hpp"
#include "math/slerp.hpp"

namespace clearway::detail {
namespace {

/// How close a move from one position may come to each obstacle. Coordinates are local.
class DepthGuard {
 public:
  DepthGuard(const SpaceView& space, Vec3 from)
      : space_(space), from_(from), slack_(contact_slack(space.layout)) {
    for_each_touched_pair(space.bodies, {from, Vec3{}, space.layout.clearance + slack_, slack_},
                          [&](NodePair pair, double /*t*/) {
                            touched_.push_back(pair);
                            const NodeSum sum(space.bodies, pair);
                            const double floor = best_gap(sum, from) - space.layout.tolerance / 2;
                            double& least =
                                floors_.try_emplace(sum.fixed_part(), floor).first->second;
                            least = lesser(least, floor);
                            return true;
                          });
  }

  const Vector<NodePair>& touched() const { return touched_; }

  /// A pair of pieces that the move newly touches, or presses deeper into.
  std::optional<NodePair> pair_pressed(Vec3 to) const {
    std::optional<NodePair> pressed;
    for_each_touched_pair(space_.bodies, {from_, to - from_, space_.layout.clearance, slack_},
                          [&](NodePair pair, double /*t*/) {
                            if (presses(NodeSum(space_.bodies, pair), to)) pressed = pair;
                            return !pressed;
                          });
    return pressed;
  }

  bool presses(const NodeSum& sum, Vec3 to) const {
    const auto floor = floors_.find(sum.fixed_part());
    const double reach =
        floor == floors_.end() ? space_.layout.clearance : greater(floor->second, 0.0);
    return sum.first_touch({from_, to - from_, reach, slack_}, {0, 1}) <= 1 &&
           (floor == floors_.end() || best_gap(sum, to) < floor->second);
  }

 private:
  /// The widest gap that one plane leaves between the sum and both `from_` and `to`. It is negative
  /// in overlap, and never more than the signed distance anywhere between them.
  double best_gap(const NodeSum& sum, Vec3 to) const {
    Vector<Vec3> normals = likely_normals(sum, to - from_);
    normals.push_back(sum.separation(from_, NoRotation{}, slack_ / 8).normal);
    double best = -infinity;
    for (const Vec3& normal : normals) {
      best = greater(best, lesser(dot(normal, from_), dot(normal, to)) - sum.height(normal));
    }
    return best;
  }

  const SpaceView& space_;
  Vec3 from_;
  double slack_;
  Vector<NodePair> touched_;
  /// For each obstacle that is touched: its signed distance, less what rounding may cost.
  std::map<Index, double> floors_;
};

/// Branch and bound over cubes, nearest first. A cube holds no way out if it lies in one cell, or
/// in the shadow of one: both are convex, so its corners tell.
class ExitSearch {
 public:
  ExitSearch(const ConfigurationSpace& space, Vec3 position, double depth)
      : space_(Space::of(space)),
        layout_(space_.view.layout),
        position_(position),
        guard_(space_.view, position - layout_.centre),
        // Room for the margin of the search that goes on from the exit.
        margin_(1.5 * share::path_margin * space.tolerance()),
        best_length_(lesser(depth, norm(layout_.bounds.size())) + 1.5 * layout_.tolerance) {}

  std::optional<Vec3> search(const StopTest& stop) {
    try_normals(stop);
    push({upper(position_ - splat(best_length_), layout_.bounds.min),
          lower(position_ + splat(best_length_), layout_.bounds.max)});
    // A surface's normal wins over an exit that is only just shorter, and would be slanted.
    while (!cubes_.empty() &&
           cubes_.top().distance < best_length_ - (best_ ? layout_.tolerance : 0)) {
      if (stop() || cubes_.size() > cube_limit) return std::nullopt;
      const Aabb box = cubes_.top().box;
      cubes_.pop();
      if (!holds_no_exit(box)) refine(box);
    }
    return best_;
  }

 private:
  static constexpr std::size_t cube_limit = 1 << 20;

  struct Cube {
    double distance;
    Aabb box;

    bool operator<(const Cube& other) const { return distance > other.distance; }
  };

  bool is_free(Vec3 point) const {
    return space_.kernels.segment_is_free(space_.view, point, point, margin_);
  }

  /// Takes the free position nearest the start on the way to `target`, if that beats the best.
  void try_toward(Vec3 target) {
    if (!is_free(target)) return;
    Vec3 blocked = position_;
    while (norm(target - blocked) > layout_.tolerance / 16) {
      const Vec3 middle = lerp(blocked, target, 0.5);
      (is_free(middle) ? target : blocked) = middle;
    }
    const double length = norm(target - position_);
    if (length >= best_length_ || guard_.pair_pressed(target - layout_.centre)) return;
    best_ = target;
    best_length_ = length;
  }

  void try_normals(const StopTest& stop) {
    for (const NodePair pair :
         View<NodePair>(guard_.touched()).first(lesser<std::size_t>(guard_.touched().size(), 16))) {
      const NodeSum sum(space_.view.bodies, pair);
      Vector<Vec3> normals = likely_normals(sum, Vec3{});
      normals.push_back(
          sum.separation(position_ - layout_.centre, NoRotation{}, contact_slack(layout_) / 64)
              .normal);
      for (const Vec3& normal : normals) {
        if (stop()) return;
        const double inside =
            sum.height(normal) + layout_.clearance - dot(normal, position_ - layout_.centre);
        try_toward(position_ +
                   normal * lesser(greater(inside, 0.0) + layout_.tolerance, best_length_));
      }
    }
  }

  void push(const Aabb& box) {
    cubes_.push({norm(lower(upper(position_, box.min), box.max) - position_), box});
  }

  bool holds_no_exit(const Aabb& box) const {
    const double slack = contact_slack(layout_);
    const Vector<Vec3> corners =
        corners_of({box.centre() - layout_.centre, world_frame(), box.size() * 0.5});
    bool blocked = false;
    int tried = 0;
    for_each_touched_pair(
        space_.view.bodies, {box.centre() - layout_.centre, Vec3{}, layout_.clearance, slack},
        [&](NodePair pair, double /*t*/) {
          const NodeSum sum(space_.view.bodies, pair);
          blocked = std::ranges::all_of(corners, [&](Vec3 corner) {
            return sum.first_touch({corner, Vec3{}, layout_.clearance + margin_, slack}, {0, 0}) ==
                   0;
          });
          return !blocked && ++tried < 8;
        });
    if (blocked) return true;
    const std::optional<NodePair> pressed = guard_.pair_pressed(box.centre() - layout_.centre);
    return pressed && std::ranges::all_of(corners, [&](Vec3 corner) {
             return guard_.presses(NodeSum(space_.view.bodies, *pressed), corner);
           });
  }

  void refine(const Aabb& box) {
    const Vec3 centre = box.centre();
    if (norm(centre - position_) < best_length_ - (best_ ? layout_.tolerance / 2 : 0))
      try_toward(centre);
    if (largest(box.size()) <= layout_.tolerance / 2) return;
    const Vec3 half = scaled(world_frame()[largest_axis(box.size())], box.size() * 0.5);
    push({box.min, box.max - half});
    push({box.min + half, box.max});
  }

  const Space& space_;
  const Layout& layout_;
  Vec3 position_;
  DepthGuard guard_;
  double margin_;
  double best_length_;
  std::optional<Vec3> best_;
  std::priority_queue<Cube> cubes_;
};

}  // namespace

std::optional<Vec3> shortest_way_out(const ConfigurationSpace& space, Vec3 position, double depth,
                                     const StopTest& stop) {
  const SpaceView& view = Space::of(space).view;
  // From inside a solid, every way out first enters its surface.
  if (DepthGuard(view, position - view.layout.centre).touched().empty()) return std::nullopt;
  return ExitSearch(space, position, depth).search(stop);
}

MoveFault fault_of_move(const ConfigurationSpace& space, const GripperPose& end, Vec3 away,
                        double depth) {
  const Space& own = Space::of(space);
  const BodyPair& bodies = own.view.bodies;
  const ContactDepth rule(space.clearance(), depth, space.tolerance());
  const Transform<> first{from_eigen(end.position) - own.view.layout.centre,
                          own.turning.rotation_at(quaternion_of(end.orientation))};
  const Transform<> last{first.translation + away, first.rotation};
  const Vector<Touch> touches = touches_at(bodies, first, rule.least_distance, rule.tolerance);
  MoveFault fault;
  for (const Touch& touch : touches) {
    if (!rule.admits(touch, bodies, first)) fault.too_deep = touch.obstacle;
  }
  const double slack = contact_slack(own.view.layout);
  const RotatedSweep move{{first.translation, away, rule.least_distance, slack}, first.rotation};
  for_each_touched_pair(bodies, move, [&](NodePair pair, double /*t*/) {
    const NodeSum sum(bodies, pair);
    const auto touch = std::ranges::find(touches, sum.fixed_part(), &Touch::obstacle);
    const auto stays_above_floor = [&](Vec3 normal) {
      return lesser(gap_along(sum, first, normal), gap_along(sum, last, normal)) >= touch->floor;
    };
    if (touch != touches.end() &&
        (std::ranges::any_of(likely_normals(sum, away, first.rotation), stays_above_floor) ||
         std::ranges::any_of(normals_of(sum, first, slack), stays_above_floor)))
      return true;
    fault.pressed = sum.fixed_part();
    return false;
  });
  return fault;
}

}  // namespace clearway::detail
