// A cutting-plane method. The distance from a convex cell is at least its tangent plane's height,
// so each nearest obstacle adds a plane, and the next spot is the best one under all planes so far.
#include "planners/search/climbing.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

constexpr int most_planes = 6;
constexpr int most_halvings = 8;
/// It ends once the planes promise less than this share more.
constexpr double least_promise = 0.1;

/// At the offset `step` from the first position, the distance is about `base + slope . step`.
template <class Vec>
struct Tangent {
  Vec slope;
  double base;
};

/// The shortest step that reaches `level` on all tangents, by Hildreth's method, if it is within
/// `reach`.
template <class Vec>
std::optional<Vec> step_to(View<Tangent<Vec>> tangents, double level, double reach) {
  constexpr int rounds = 12;
  Vec step = zero_like(tangents[0].slope);
  std::array<double, most_planes> weights{};
  for (int round = 0; round < rounds && step.norm() <= reach; ++round) {
    double shortfall = 0;
    for (Index i = 0; i < tangents.size(); ++i) {
      const auto& [slope, base] = tangents[i];
      const double lack = level - base - slope.dot(step);
      const double change = greater(lack / (slope.squaredNorm() + 1e-12), -weights[i]);
      weights[i] += change;
      step += slope * change;
      shortfall = greater(shortfall, lack);
    }
    if (shortfall <= 0.01 * level && step.norm() <= reach) return step;
  }
  return std::nullopt;
}

/// The step to the highest level above `low`, and up to `target`, that a bisection finds.
template <class Vec>
std::optional<Vec> highest_step(View<Tangent<Vec>> tangents, double low, double target,
                                double reach) {
  std::optional<Vec> step;
  double high = target;
  for (int round = 0; round < 5 && low < high; ++round) {
    const double level = round == 0 ? high : (low + high) / 2;
    const std::optional<Vec> found = step_to(tangents, level, reach);
    (found ? low : high) = level;
    if (found) step = found;
  }
  return step;
}

}  // namespace

template <int N>
Spot<VecN<N>> climb(const Surroundings<N>& space, const VecN<N>& position, const VecN<N>& axis,
                    double target) {
  using Vec = VecN<N>;
  // Seeing a little past the target shows that it is reached.
  const double enough = (1 - least_promise) * target;
  Spot<Vec> best{position, -1};
  std::array<Tangent<Vec>, most_planes> tangents{};
  Vec trial = position;
  for (Index count = 1; count <= most_planes; ++count) {
    const auto [distance, gradient] = space.nearest(trial, target);
    if (distance > best.distance) best = {trial, distance};
    if (distance >= enough || distance == 0) break;

    Vec slope = gradient - axis * axis.dot(gradient);
    for (Eigen::Index i = 0; i < slope.size(); ++i) {
      if (position[i] == (slope[i] > 0 ? space.most[i] : space.least[i])) slope[i] = 0;
    }
    tangents[count - 1] = {slope, distance - slope.dot(trial - position)};
    const std::optional<Vec> step =
        highest_step<Vec>({tangents.data(), count}, (1 + least_promise) * best.distance, target,
                          space.reach * target);
    if (!step) break;
    // The obstacle across a passage has no plane yet, so the step is cut short of it.
    int halvings = 0;
    for (trial = (position + *step).cwiseMax(space.least).cwiseMin(space.most);
         !space.is_free(position, trial); trial = (position + trial) / 2) {
      if (++halvings > most_halvings) return best;
    }
  }
  return best;
}

template Spot<VecN<3>> climb(const Surroundings<3>&, const VecN<3>&, const VecN<3>&, double);
template Spot<VecN<any_count>> climb(const Surroundings<any_count>&, const VecN<any_count>&,
                                     const VecN<any_count>&, double);

}  // namespace clearway::detail
