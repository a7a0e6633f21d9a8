// Each contact gets a normal along which it is shallow. The move is the least one that lifts all
// contacts along their normals, to first order, and it is then lengthened until it ends free.
#include "robot/planning/way_out.hpp"

#include <Eigen/Cholesky>
#include <utility>

#include "math/eigen.hpp"
#include "math/tolerances.hpp"
#include "robot/planning/link_touches.hpp"
#include "robot/query/robot_contacts.hpp"

namespace clearway::detail {
namespace {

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
        least_travel_(lesser(depth, 2 * view_.model.reach) + 1.5 * tolerance_),
        touches_(space, state, spare_view_.clearance, view_.clearance) {}

  std::optional<Joints> search() {
    // From inside a solid, every way out first enters its surface.
    for (Index choice = 0; choice < most_choices && !touches_.list().empty(); ++choice)
      try_lift(choice);
    return best_;
  }

 private:
  static constexpr Index most_choices = 8;

  /// A move `step` lifts a contact, or keeps a joint in range, if `rates . step >= needed`.
  struct Lift {
    Joints rates;
    double needed;
  };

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
    for (const LinkTouch& touch : touches_.list()) {
      const Vec3 normal = touch.normals[lesser(choice, size_of(touch.normals) - 1)];
      const auto [gap, point] = deepest_of(touch, view_.bodies_of(touch.link, nullptr),
                                           view_.pose_of({touch.link}, poses_), normal);
      Jacobian& jacobian = jacobians.emplace_back(
          tree_.jacobian(poses_, view_.model.links[touch.link].place.frame, point));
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
    if (touches_.pressed_by(std::array{state_, exit}).blocked()) return;
    best_ = exit;
    // A later normal must win by more than the tolerance, since it is more likely slanted.
    least_travel_ = greater(travel - tolerance_, 0.0);
  }

  const RobotView& view_;
  const JointTree& tree_;
  double tolerance_;
  RobotView spare_view_;
  const Joints& state_;
  FramePoses poses_;
  double least_travel_;  ///< No longer move counts.
  LinkTouches touches_;
  std::optional<Joints> best_;
};

}  // namespace

std::optional<Joints> way_out_of_contact(const JointSpace& space, const Joints& state,
                                         double depth) {
  return WayOut(space.whole(), state, depth).search();
}

}  // namespace clearway::detail
