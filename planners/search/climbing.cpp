// A cutting-plane method. The distance from a convex cell is at least its tangent plane's height,
// so each nearest obstacle adds a plane, and the next spot is the best one under all planes so far.
#include "planners/search/climbing.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

constexpr int most_planes = 6;
constexpr int most_halvings = 8;
/// A spot moves at most this many times the target.
constexpr double climb_reach = 1.5;
/// It ends once the planes promise less than this share more.
constexpr double least_promise = 0.1;

/// At the offset `step` from the first position, the distance is about `base + slope . step`.
struct Tangent {
  Vec3 slope;
  double base;
};

/// The shortest step that reaches `level` on all tangents, by Hildreth's method, if it is within
/// `reach`.
std::optional<Vec3> step_to(View<Tangent> tangents, double level, double reach) {
  constexpr int rounds = 12;
  Vec3 step{};
  std::array<double, most_planes> weights{};
  for (int round = 0; round < rounds && norm(step) <= reach; ++round) {
    double shortfall = 0;
    for (Index i = 0; i < tangents.size(); ++i) {
      const auto& [slope, base] = tangents[i];
      const double lack = level - base - dot(slope, step);
      const double change = greater(lack / (squared_norm(slope) + 1e-12), -weights[i]);
      weights[i] += change;
      step = step + slope * change;
      shortfall = greater(shortfall, lack);
    }
    if (shortfall <= 0.01 * level && norm(step) <= reach) return step;
  }
  return std::nullopt;
}

/// The step to the highest level above `low`, and up to `target`, that a bisection finds.
std::optional<Vec3> highest_step(View<Tangent> tangents, double low, double target) {
  std::optional<Vec3> step;
  double high = target;
  for (int round = 0; round < 5 && low < high; ++round) {
    const double level = round == 0 ? high : (low + high) / 2;
    const std::optional<Vec3> found = step_to(tangents, level, climb_reach * target);
    (found ? low : high) = level;
    if (found) step = found;
  }
  return step;
}

}  // namespace

Spot<Vec3> climb(const Surroundings& space, Vec3 position, Vec3 axis, double target) {
  // Seeing a little past the target shows that it is reached.
  const double enough = (1 - least_promise) * target;
  const Aabb& bounds = space.bounds;
  Spot<Vec3> best{position, -1};
  std::array<Tangent, most_planes> tangents{};
  Vec3 trial = position;
  for (Index count = 1; count <= most_planes; ++count) {
    const auto [distance, gradient] = space.nearest(trial, target);
    if (distance > best.distance) best = {trial, distance};
    if (distance >= enough || distance == 0) break;

    Vec3 slope = gradient - axis * dot(axis, gradient);
    const auto within = [&](int i) {
      return position[i] == (slope[i] > 0 ? bounds.max[i] : bounds.min[i]) ? 0 : slope[i];
    };
    slope = {within(0), within(1), within(2)};
    tangents[count - 1] = {slope, distance - dot(slope, trial - position)};
    const std::optional<Vec3> step =
        highest_step({tangents.data(), count}, (1 + least_promise) * best.distance, target);
    if (!step) break;
    // The obstacle across a passage has no plane yet, so the step is cut short of it.
    int halvings = 0;
    for (trial = lower(upper(position + *step, bounds.min), bounds.max);
         !space.is_free(position, trial); trial = lerp(position, trial, 0.5)) {
      if (++halvings > most_halvings) return best;
    }
  }
  return best;
}

}  // namespace clearway::detail
