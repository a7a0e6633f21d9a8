// Each contact gets a normal along which it is shallow. The move is the least one that lifts all
// contacts along their normals, to first order, and it is then lengthened until it ends free.
#include "robot/planning/way_out.hpp"

#include <Eigen/Cholesky>
#include <map>
#include <utility>

#include "collision/cpu_bvh.hpp"
#include "collision/overlaps.hpp"
#include "math/eigen.hpp"
#include "math/tolerances.hpp"
#include "robot/query/robot_contacts.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// It is negative in overlap, and never more than the signed distance.
double gap_along(const NodeSum& sum, const Transform<>& pose, Vec3 normal) {
  return dot(normal, pose.translation) - sum.height(normal, pose.rotation);
}

Vector<Vec3> normals_of(const NodeSum& sum, const Transform<>& pose, double slack) {
  Vector<Vec3> normals = likely_normals(sum, Vec3{}, pose.rotation);
  const Vec3 parting = sum.separation(pose.translation, pose.rotation, slack / 8).normal;
  if (norm(parting) > 0) normals.push_back(parting);
  return normals;
}

/// A link that is in contact with one obstacle.
struct Touch {
  Index link;
  Index obstacle;
  Vector<NodePair> pairs{};
  double floor = infinity;  ///< Their signed distance, less what rounding may cost.
  Vector<Vec3> normals{};   ///< The first is the one along which the contact is shallowest.
};

class WayOut {
 public:
  WayOut(const RobotSpace& space, const Joints& state, double depth)
      : view_(Workcell::of(space).view),
        tree_(view_.model.tree),
        tolerance_(space.tolerance()),
        // This leaves room for the margin of the search that goes on from the exit.
        spare_view_(view_.with_margin(1.5 * share::path_margin * tolerance_)),
        state_(state),
        poses_(tree_.joints, state.data()),
        least_travel_(lesser(depth, 2 * view_.model.reach) + 1.5 * tolerance_) {
    for (Index link = 0; link < view_.model.links.size(); ++link) {
      if (view_.model.links[link].group != no_index) add_touches(link);
    }
  }

  std::optional<Joints> search() {
    // From inside a solid, every way out first enters its surface.
    for (Index choice = 0; choice < most_choices && !touches_.empty(); ++choice) try_lift(choice);
    return best_;
  }

 private:
  static constexpr Index most_choices = 8;
  static constexpr std::size_t most_pairs = 16;

  /// A move `step` lifts a contact, or keeps a joint in range, if `rates . step >= needed`.
  struct Lift {
    Joints rates;
    double needed;
  };

  Index frame_of(const Touch& touch) const { return view_.model.links[touch.link].place.frame; }

  void add_touches(Index link) {
    const BodyPair bodies = view_.bodies_of(link, nullptr);
    const Transform<> pose = view_.pose_of({link}, poses_);
    std::map<Index, Touch> found;
    const Threshold near{spare_view_.clearance + view_.slack, view_.slack};
    for_each_touched_pair(bodies, resting_at(pose, near), [&](NodePair pair, double /*t*/) {
      const NodeSum sum(bodies, pair);
      Touch& touch =
          found.try_emplace(sum.fixed_part(), Touch{link, sum.fixed_part()}).first->second;
      const Vector<Vec3> normals = normals_of(sum, pose, view_.slack);
      double widest = -infinity;
      for (const Vec3& normal : normals) widest = greater(widest, gap_along(sum, pose, normal));
      touch.floor = lesser(touch.floor, widest - tolerance_ / 2);
      if (touch.pairs.size() < most_pairs) append(touch.normals, normals);
      touch.pairs.push_back(pair);
      return true;
    });
    for (auto& [obstacle, touch] : found) {
      keep_shallowest_normals(touch);
      touches_.push_back(std::move(touch));
    }
  }

  /// The least gap of a touch along a normal, and the point of the link that has it.
  std::pair<double, Vec3> deepest(const Touch& touch, Vec3 normal) const {
    const BodyPair bodies = view_.bodies_of(touch.link, nullptr);
    const Transform<> pose = view_.pose_of({touch.link}, poses_);
    const auto gap = [&](NodePair pair) { return gap_along(NodeSum(bodies, pair), pose, normal); };
    const NodePair pair = std::ranges::min(touch.pairs, {}, gap);
    const BvhItem piece(bodies.moving, pair.moving);
    return {gap(pair),
            pose(piece.support_point(pose.rotation.undo(-normal))) - normal * piece.rounding()};
  }

  void keep_shallowest_normals(Touch& touch) const {
    std::multimap<double, Vec3> by_depth;
    for (const Vec3& normal : std::exchange(touch.normals, {})) {
      check_interruption();
      by_depth.emplace(-deepest(touch, normal).first, normal);
    }
    for (const auto& entry : by_depth) {
      const auto is_alike = [&](Vec3 kept) { return dot(kept, entry.second) > 0.99; };
      if (touch.normals.size() < most_choices && std::ranges::none_of(touch.normals, is_alike))
        touch.normals.push_back(entry.second);
    }
  }

  /// The step of least cost that makes all lifts, by Hildreth's method.
  static Joints cheapest_step(const Eigen::MatrixXd& cost, const Vector<Lift>& lifts) {
    constexpr int rounds = 200;
    const Eigen::LLT<Eigen::MatrixXd> factors(cost);
    Vector<Joints> responses;
    for (const Lift& lift : lifts) responses.emplace_back(factors.solve(lift.rates));
    Vector<double> weights(lifts.size());
    Joints step = Joints::Zero(cost.rows());
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t i = 0; i < lifts.size(); ++i) {
        const double lack = lifts[i].needed - lifts[i].rates.dot(step);
        const double change =
            greater(lack / (lifts[i].rates.dot(responses[i]) + 1e-12), -weights[i]);
        weights[i] += change;
        step += responses[i] * change;
      }
    }
    return step;
  }

  void try_lift(Index choice) {
    const Eigen::Index count = state_.size();
    Eigen::MatrixXd cost = Eigen::MatrixXd::Identity(count, count) * 1e-6;
    Vector<Lift> lifts;
    Vector<Jacobian> jacobians;
    for (const Touch& touch : touches_) {
      const Vec3 normal = touch.normals[lesser(choice, size_of(touch.normals) - 1)];
      const auto [gap, point] = deepest(touch, normal);
      Jacobian& jacobian = jacobians.emplace_back(tree_.jacobian(poses_, frame_of(touch), point));
      lifts.push_back({jacobian.topRows<3>().transpose().lazyProduct(to_eigen(normal)),
                       spare_view_.clearance + 2 * view_.slack - gap});
      // Turning is made dear, since it would press another point of a flat contact deeper.
      jacobian.bottomRows<3>() *= 100 * view_.model.links[touch.link].bound.radius;
      cost += jacobian.transpose().lazyProduct(jacobian);
    }
    for (Eigen::Index j = 0; j < count; ++j) {
      if (std::isinf(tree_.limits.min[j])) continue;
      lifts.push_back({Joints::Unit(count, j), tree_.limits.min[j] - state_[j]});
      lifts.push_back({-Joints::Unit(count, j), state_[j] - tree_.limits.max[j]});
    }
    const Joints step = cheapest_step(cost, lifts);
    double travel = 0;
    for (const Jacobian& jacobian : jacobians)
      travel = greater(travel, jacobian.topRows<3>().lazyProduct(step).norm());
    if (std::isnormal(travel)) try_along(step / travel, travel);
  }

  /// `direction` moves the points of contact by a metre, and they likely need `travel`.
  void try_along(const Joints& direction, double travel) {
    const auto state_at = [&](double length) -> Joints {
      return (state_ + direction * length).cwiseMax(tree_.limits.min).cwiseMin(tree_.limits.max);
    };
    const auto is_free = [&](double length) {
      return !state_hit(spare_view_, state_at(length).data()).blocked();
    };
    double blocked = 0;
    for (travel = lesser(travel, least_travel_); !is_free(travel);) {
      if (travel == least_travel_) return;
      blocked = std::exchange(travel, lesser(1.25 * travel, least_travel_));
    }
    while (travel - blocked > tolerance_ / 16) {
      const double middle = (blocked + travel) / 2;
      (is_free(middle) ? travel : blocked) = middle;
    }
    const Joints exit = state_at(travel);
    if (meets_something_new(exit) ||
        std::ranges::any_of(touches_, [&](const Touch& touch) { return presses(touch, exit); }))
      return;
    best_ = exit;
    // A later normal must win by more than the tolerance, since it is more likely slanted.
    least_travel_ = greater(travel - tolerance_, 0.0);
  }

  bool meets_something_new(const Joints& exit) const {
    Vector<Vector<PartPair>> allowed(view_.allowed_by_link.begin(), view_.allowed_by_link.end());
    for (const Touch& touch : touches_)
      allow_contact(view_.model.links[touch.link], touch.obstacle, allowed[touch.link]);
    RobotView others = view_;
    others.allowed_by_link = allowed;
    return curve_hit(others, {{state_.data(), exit.data()}, 2}, 1, Want::any_contact).blocked();
  }

  /// In each short step, a plane must keep every pair of pieces above the floor at both ends. In
  /// between, no point sags by more than an eighth of the tolerance.
  bool presses(const Touch& touch, const Joints& exit) const {
    const JointCurve move(tree_, {{state_.data(), exit.data()}, 2}, {0, 1});
    const Chain& chain = view_.chain_of({touch.link});
    const auto steps =
        static_cast<int>(4 + std::sqrt(chain.acceleration(tree_, move) / tolerance_));
    const auto pose_at = [&](int step) {
      return chain.pose_at(tree_, move, 1.0 * step / steps)
          .after(view_.model.links[touch.link].place.offset);
    };
    const BodyPair bodies = view_.bodies_of(touch.link, nullptr);
    const Threshold near{greater(touch.floor, 0.0) + chain.speed(tree_, move) / steps, view_.slack};
    bool is_pressed = false;
    for (int step = 0; step < steps && !is_pressed; ++step) {
      check_interruption();
      const Transform<> first = pose_at(step);
      const Transform<> last = pose_at(step + 1);
      for_each_touched_pair(bodies, resting_at(first, near), [&](NodePair pair, double /*t*/) {
        const NodeSum sum(bodies, pair);
        const auto parts = [&](Vec3 normal) {
          return lesser(gap_along(sum, first, normal), gap_along(sum, last, normal)) >= touch.floor;
        };
        is_pressed = sum.fixed_part() == touch.obstacle &&
                     std::ranges::none_of(touch.normals, parts) &&
                     std::ranges::none_of(normals_of(sum, first, view_.slack), parts) &&
                     std::ranges::none_of(normals_of(sum, last, view_.slack), parts);
        return !is_pressed;
      });
    }
    return is_pressed;
  }

  const RobotView& view_;
  const JointTree& tree_;
  double tolerance_;
  RobotView spare_view_;
  const Joints& state_;
  FramePoses poses_;
  double least_travel_;  ///< No longer move counts.
  Vector<Touch> touches_;
  std::optional<Joints> best_;
};

}  // namespace

std::optional<Joints> way_out_of_contact(const JointSpace& space, const Joints& state,
                                         double depth) {
  return WayOut(space.whole(), state, depth).search();
}

}  // namespace clearway::detail
