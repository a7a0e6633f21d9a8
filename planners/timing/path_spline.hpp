// A cubic spline through dense points, continuous in curvature. Its parameter is about the
// length along it.
#pragma once

#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

template <int N>
class PathSpline {
 public:
  using Vec = VecN<N>;

  /// A point, and the derivatives there by the parameter.
  struct Local {
    Vec position, first, second, third;
  };

  /// It has each of the points at its place, or misses it by at most `miss`. Only those that need
  /// to be are knots, so their count follows the shape and not the count of the points.
  PathSpline(View<Vec> points, View<double> places, double miss) {
    Vector<Index> chosen{0, size_of(points) - 1};
    for (Vector<Index> finer;; chosen.swap(finer)) {
      fit(points, places, chosen);
      finer.assign(1, 0);
      for (Index span = 0; span < span_count(); ++span) {
        for (Index i = chosen[span] + 1; i < chosen[span + 1]; ++i) {
          if ((at(span, places[i]).position - points[i]).norm() <= miss) continue;
          finer.push_back((chosen[span] + chosen[span + 1]) / 2);
          break;
        }
        finer.push_back(chosen[span + 1]);
      }
      if (finer.size() == chosen.size()) return;
    }
  }

  Index span_count() const { return size_of(starts_); }
  /// Where a span begins, or the last one ends.
  double knot(Index span) const { return knots_[span]; }

  Local at(Index span, double place) const {
    const auto& [position, first, second, third] = starts_[span];
    const double s = place - knots_[span];
    return {position + (first + (second + third * (s / 3)) * (s / 2)) * s,
            first + (second + third * (s / 2)) * s, second + third * s, third};
  }

 private:
  /// Solves the tridiagonal system for the second derivatives. Those at the ends equal their
  /// neighbours', so a bend keeps its curvature there.
  void fit(View<Vec> points, View<double> places, View<Index> chosen) {
    const Index count = size_of(chosen) - 1;
    knots_.clear();
    for (const Index i : chosen) knots_.push_back(places[i]);
    const auto width = [&](Index span) { return knots_[span + 1] - knots_[span]; };
    const auto slope = [&](Index span) {
      return Vec((points[chosen[span + 1]] - points[chosen[span]]) / width(span));
    };
    // Each second derivative is `seconds[i] - factors[i]` times the next one.
    Vector<Vec> seconds(count + 1, zero_like(points[0]));
    Vector<double> factors(count + 1, -1);
    for (Index i = 1; i < count; ++i) {
      const double pivot = 2 * (width(i - 1) + width(i)) - width(i - 1) * factors[i - 1];
      factors[i] = width(i) / pivot;
      seconds[i] = ((slope(i) - slope(i - 1)) * 6 - seconds[i - 1] * width(i - 1)) / pivot;
    }
    if (count > 1) seconds[count] = seconds[count - 1] / (1 + factors[count - 1]);
    starts_.resize(count);
    for (Index i = count; i-- > 0;) {
      seconds[i] -= seconds[i + 1] * factors[i];
      starts_[i] = {points[chosen[i]],
                    slope(i) - (seconds[i] * 2 + seconds[i + 1]) * (width(i) / 6), seconds[i],
                    (seconds[i + 1] - seconds[i]) / width(i)};
    }
  }

  Vector<double> knots_;
  Vector<Local> starts_;  ///< It has one entry for each span.
};

}  // namespace clearway::detail
