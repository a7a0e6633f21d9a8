#include "kinematics/pose_solutions.hpp"

#include "math/eigen.hpp"
#include "util/interruption.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

PoseSolutions::PoseSolutions(const PoseSolver& solver, GripperPose pose, Joints near, Index offset)
    : solver_(&solver), pose_(std::move(pose)), near_(std::move(near)), offset_(offset) {}

std::optional<Joints> PoseSolutions::try_from(Joints seed, bool any_turns) {
  Joints state = std::move(seed);
  ++seed_count_;
  ++idle_count_;
  const double miss = solver_->solve(pose_, state, PoseSolver::AtLimit::wraps);
  if (miss < least_miss_) {
    least_miss_ = miss;
    nearest_ = state;
  }
  if (!(miss <= solver_->most_miss())) return std::nullopt;
  state = nearest_turns(state, any_turns);
  // The states of a redundant chain form curves, of which only some points are worth keeping.
  const double apart = solver_->tool().is_redundant() ? 0.1 : 1e-3;
  for (const Joints& known : states_) {
    if ((state - known).squaredNorm() < apart * apart) return std::nullopt;
  }
  idle_count_ = 0;
  return states_.emplace_back(state);
}

// Multiples of the roots of primes fill the ranges more evenly than random numbers do.
Joints PoseSolutions::next_seed() const {
  constexpr std::array<int, max_planned_joints> primes{
      2,  3,  5,  7,  11, 13, 17, 19, 23, 29,  31,  37,  41,  43,  47,  53,
      59, 61, 67, 71, 73, 79, 83, 89, 97, 101, 103, 107, 109, 113, 127, 131};
  // The joints that do not move the tool stay as they are, unless that has failed for long.
  const bool moves_all = seed_count_ > 200 && seed_count_ % 2 == 0;
  const JointLimits& limits = solver_->tool().tree().limits;
  Joints seed = near_;
  for (Eigen::Index j = 0; j < seed.size(); ++j) {
    if (solver_->tool().levers()[j] == 0 && !moves_all) continue;
    const double share = std::fmod((1.0 + offset_ + seed_count_) * std::sqrt(primes[j]), 1.0);
    // A continuous joint with a geared mimic does not repeat after one turn.
    const double turns = solver_->full_turns()[j] > 0 ? 1 : 1 + seed_count_ / 200.0;
    seed[j] = std::isinf(limits.min[j]) ? near_[j] + (share - 0.5) * turns * full_turn
                                        : std::lerp(limits.min[j], limits.max[j], share);
  }
  return seed;
}

Joints PoseSolutions::nearest_turns(Joints state, bool any_turns) const {
  const JointLimits& limits = solver_->tool().tree().limits;
  for (Eigen::Index j = 0; j < state.size(); ++j) {
    if (solver_->full_turns()[j] == 0 || (any_turns && std::isfinite(limits.min[j]))) continue;
    const double turned =
        alike_within(limits.min[j], limits.max[j], nearest_alike(state[j], near_[j]));
    if (turned >= limits.min[j] && turned <= limits.max[j]) state[j] = turned;
  }
  return state;
}

bool PoseSolutions::is_too_far() const {
  const Ball& swept = solver_->tool().chain().swept();
  return norm(from_eigen(pose_.position) - solver_->tool().tree().origin - swept.centre) >
         swept.radius + solver_->most_miss();
}

std::string PoseSolutions::miss_text() const {
  const PoseStep miss = step_between(solver_->tool().pose_at(nearest_), pose_, 1);
  return "the nearest state that was found misses it by " + rounded_text(miss.head<3>().norm()) +
         " m and " + rounded_text(miss.tail<3>().norm()) + " rad" +
         range_end_text(solver_->tool().tree(), nearest_);
}

// Branch and bound. Within a box of states, the tool is no farther from where it is at the centre
// than the levers allow.
bool PoseSolutions::are_proved_complete() const {
  constexpr std::size_t most_boxes = 1 << 20;
  const ToolChain& tool = solver_->tool();
  const JointLimits& limits = tool.tree().limits;
  const Joints& levers = tool.levers();
  const auto is_endless = limits.min.array().isInf();
  if (levers.size() > 4 || levers.minCoeff() == 0 ||
      (is_endless && solver_->full_turns().array() == 0).any())
    return false;
  struct StateBox {
    Joints centre;
    Joints half;
  };
  Vector<StateBox> boxes{{is_endless.select(near_, (limits.min + limits.max) / 2),
                          is_endless.select(full_turn / 2, (limits.max - limits.min) / 2)}};
  for (std::size_t count = 1; !boxes.empty(); ++count) {
    check_interruption(count);
    auto [centre, half] = boxes.back();
    boxes.pop_back();
    const auto lies_at = [&, &centre = centre, &half = half](const Joints& known) {
      return levers.dot((centre - known).cwiseAbs() + half) <= 4 * solver_->most_miss();
    };
    // Where the chain can only come near the pose, the states that come as near count.
    if (travel_of(step_between(tool.pose_at(centre), pose_, tool.lever())) >
            levers.dot(half) + lesser(least_miss_, solver_->most_miss()) + 1e-9 ||
        std::ranges::any_of(states_, lies_at))
      continue;
    Eigen::Index axis = 0;
    if (levers.cwiseProduct(half).maxCoeff(&axis) < 1e-9 || count > most_boxes) return false;
    half[axis] /= 2;
    for (const double side : {-1, 1})
      boxes.push_back({centre + Joints::Unit(half.size(), axis) * (side * half[axis]), half});
  }
  return true;
}

std::string range_end_text(const JointTree& tree, const Joints& state) {
  for (Eigen::Index j = 0; j < state.size(); ++j) {
    if (lesser(state[j] - tree.limits.min[j], tree.limits.max[j] - state[j]) < 1e-6)
      return ", with joint " + in_quotes(tree.planned[j]) + " at the end of its range";
  }
  return "";
}

}  // namespace clearway::detail
