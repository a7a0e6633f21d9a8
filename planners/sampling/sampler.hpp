// Points from a fixed random sequence, so that a search repeats.
#pragma once

#include <random>

#include "planners/sampling/coordinates.hpp"

namespace clearway::detail {

template <class Space>
class Sampler {
 public:
  using Point = typename Space::Point;

  /// It draws within the space's bounds, for a search between these two points. The space
  /// outlives it.
  Sampler(const Space& space, const Point& start, const Point& goal)
      : space_(space), least_(space.least()), most_(space.most()), start_(start), goal_(goal) {}

  /// Draws no angle outside those of these two points.
  void keep_angles_between(const Point& a, const Point& b) {
    for (Eigen::Index i = space_.first_angle(); i < least_.size(); ++i) {
      least_[i] = lesser(a[i], b[i]);
      most_[i] = greater(a[i], b[i]);
    }
  }

  /// Informed sampling: the points through which a path is no longer than this lie in an ellipsoid
  /// with the ends as its foci, and it draws from the box around that. Where there is a position,
  /// the angles follow from it, and are left as they are.
  void keep_within(double length) {
    const Eigen::Index count = space_.first_angle() > 0 ? space_.first_angle() : least_.size();
    const Point focus = (goal_ - start_) / 2;
    const double across_squared =
        greater(length * length / 4 - focus.head(count).squaredNorm(), 0.0);
    for (Eigen::Index i = 0; i < count; ++i) {
      const double half = std::sqrt(across_squared + focus[i] * focus[i]);
      least_[i] = greater(least_[i], start_[i] + focus[i] - half);
      most_[i] = lesser(most_[i], start_[i] + focus[i] + half);
    }
  }

  /// It is from 0 to 1.
  double uniform() { return static_cast<double>(random_() - 1) * (1.0 / std::minstd_rand::max()); }

  /// Where there is a position, every other point has the angles that an even turn on the way
  /// through it would have there.
  Point draw() {
    const Eigen::Index drawn = space_.first_angle();
    is_even_ = !is_even_ && drawn > 0;
    if (!is_even_) return draw_first(least_.size());
    Point point = draw_first(drawn);
    const double behind = (point - start_).head(drawn).norm();
    const double share = behind / (behind + (goal_ - point).head(drawn).norm() + 1e-300);
    for (Eigen::Index i = drawn; i < point.size(); ++i)
      point[i] = std::clamp(start_[i] + (goal_[i] - start_[i]) * share, least_[i], most_[i]);
    return point;
  }

  /// Moves each coordinate by up to `length`. Workcells are mostly square to the axes, so each
  /// moves only half of the time.
  Point draw_near(Point point, double length) {
    for (double& value : point) value += uniform() < 0.5 ? 0 : length * (2 * uniform() - 1);
    return point.cwiseMax(least_).cwiseMin(most_);
  }

 private:
  /// It draws the first `count` coordinates.
  Point draw_first(Eigen::Index count) {
    Point point = least_;
    for (Eigen::Index i = 0; i < count; ++i) point[i] += (most_[i] - least_[i]) * uniform();
    return point;
  }

  const Space& space_;
  Point least_;
  Point most_;
  Point start_;
  Point goal_;
  bool is_even_ = false;
  std::minstd_rand random_;  // NOLINT(bugprone-random-generator-seed): the search must repeat.
};

}  // namespace clearway::detail
