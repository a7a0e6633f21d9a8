// Partial shortcuts straighten one coordinate over several corners at once, and leave the others.
// Corners that wrap an edge can slide along it only together.
#pragma once

#include <algorithm>

#include "planners/sampling/coordinates.hpp"

namespace clearway::detail {

template <class Space>
class PartialShortcuts {
 public:
  using Point = typename Space::Point;

  PartialShortcuts(const Space& space, Vector<Point>& path)
      : space_(space), path_(path), trial_(path), shares_(path.size()) {}

  /// Takes those that make the path shorter by enough to be worth a query.
  void shorten() {
    const double gain = 0.005 * length_along(path_);
    for_each_stretch(6, [&](std::span<Point> stretch) {
      double limit = length_along(stretch) - gain;
      if (limit < (stretch.back() - stretch.front()).norm()) return;
      for (Eigen::Index axis = 0; axis < stretch[0].size(); ++axis) {
        // No change of this coordinate makes the stretch shorter than the even one.
        const double others = set_shares(stretch, axis);
        const double rise = stretch.back()[axis] - stretch.front()[axis];
        if (others * others + rise * rise > limit * limit) continue;
        if (take_if_free(stretch, toward_even(stretch, axis, 1)) ||
            (length_along(toward_even(stretch, axis, 0.5)) <= limit &&
             take_if_free(stretch, {trial_.data(), stretch.size()})))
          limit = length_along(stretch) - gain;
      }
    });
  }

  /// Takes those that make an angle turn less. A turn there and back adds too little length for any
  /// other step to mind it.
  void unwind() {
    for (Eigen::Index axis = space_.first_angle(); axis < path_[0].size(); ++axis) {
      for_each_stretch(8, [&](std::span<Point> stretch) {
        const double limit = travel(stretch, axis) - 1e-9;
        if (limit < std::fabs(stretch.back()[axis] - stretch.front()[axis])) return;
        set_shares(stretch, axis);
        if (take_if_free(stretch, toward_even(stretch, axis, 1))) return;
        for (const double share : {1.0, 0.5, 0.25}) {
          const View<Point> trial = toward_monotone(stretch, axis, share);
          if (travel(trial, axis) <= limit && take_if_free(stretch, trial)) return;
        }
      });
    }
  }

  /// This is far quicker, and tries only to take all swing of one angle out of the whole path.
  void unwind_at_once() {
    for (Eigen::Index axis = space_.first_angle(); axis < path_[0].size(); ++axis) {
      if (travel(path_, axis) - 1e-9 > std::fabs(path_.back()[axis] - path_.front()[axis]))
        take_if_free(path_, toward_monotone(path_, axis, 1));
    }
  }

 private:
  /// Visits the whole path, and then all stretches of up to so many points, the longer ones first.
  template <class Visit>
  void for_each_stretch(std::size_t longest, const Visit& visit) {
    for (std::size_t count = path_.size(); count > 2; count = lesser(count - 1, longest)) {
      for (std::size_t first = 0; first + count <= path_.size(); ++first)
        visit(std::span(path_).subspan(first, count));
    }
  }

  static double travel(View<Point> stretch, Eigen::Index axis) {
    double sum = 0;
    for (std::size_t i = 1; i < stretch.size(); ++i)
      sum += std::fabs(stretch[i][axis] - stretch[i - 1][axis]);
    return sum;
  }

  /// Returns the stretch's length in all other coordinates, and notes each corner's share of it.
  double set_shares(View<Point> stretch, Eigen::Index axis) {
    double length = 0;
    for (std::size_t i = 1; i < stretch.size(); ++i) {
      const Point step = stretch[i] - stretch[i - 1];
      shares_[i] = length +=
          std::sqrt(greater(step.squaredNorm() - step[axis] * step[axis], 0.0)) + 1e-12;
    }
    for (std::size_t i = 1; i < stretch.size(); ++i) shares_[i] /= length;
    return length;
  }

  /// The stretch, with one coordinate of each corner moved by a share of the way to `target(i)`.
  template <class Target>
  View<Point> toward(View<Point> stretch, Eigen::Index axis, double share, const Target& target) {
    std::ranges::copy(stretch, trial_.begin());
    for (std::size_t i = 1; i + 1 < stretch.size(); ++i)
      trial_[i][axis] = std::lerp(stretch[i][axis], target(i), share);
    return {trial_.data(), stretch.size()};
  }

  View<Point> toward_even(View<Point> stretch, Eigen::Index axis, double share) {
    return toward(stretch, axis, share, [&](std::size_t i) {
      return std::lerp(stretch.front()[axis], stretch.back()[axis], shares_[i]);
    });
  }

  View<Point> toward_monotone(View<Point> stretch, Eigen::Index axis, double share) {
    return toward(stretch, axis, share, [&](std::size_t i) {
      const auto [least, most] = std::minmax({trial_[i - 1][axis], stretch.back()[axis]});
      return std::clamp(stretch[i][axis], least, most);
    });
  }

  /// It begins with the segment that moved most, which is the likeliest to be blocked.
  bool take_if_free(std::span<Point> stretch, View<Point> trial) const {
    const auto moved = [&](std::size_t i) {
      return (trial[i - 1] - stretch[i - 1] + trial[i] - stretch[i]).squaredNorm();
    };
    std::size_t most = 1;
    for (std::size_t i = 2; i < trial.size(); ++i) most = moved(i) > moved(most) ? i : most;
    if (!space_.is_free(trial[most], trial[most - 1])) return false;
    for (std::size_t i = 1; i < trial.size(); ++i) {
      if (i != most && !space_.is_free(trial[i], trial[i - 1])) return false;
    }
    std::ranges::copy(trial, stretch.begin());
    return true;
  }

  const Space& space_;
  Vector<Point>& path_;
  Vector<Point> trial_;
  Vector<double> shares_;
};

}  // namespace clearway::detail
