// The quick way to a curve's hits on a straight figure, for when they are all plain crossings.
#pragma once

#include "curves/figure.hpp"

namespace clearway::detail {

/// Halves the curve until each control polygon misses the figure, or crosses its line once.
/// `Degree` is the curve's, for loops that the compiler can unroll, or 0 for any.
template <int Degree>
class PlainCrossings {
 public:
  /// The line's direction may have any length, if its reach is scaled to match.
  CLEARWAY_HD PlainCrossings(View<Vec2> control, const Figure& line)
      : line_(line), degree_(static_cast<int>(control.size()) - 1) {
    double magnitude = line.magnitude;
    for (int i = 0; i <= degree(); ++i) {
      magnitude = greater(magnitude, magnitude_of(control[i]));
      stack_[0].points[i] = {dot(control[i] - line.origin, line.along),
                             cross(line.along, control[i] - line.origin)};
    }
    stack_[0].begin = 0;
    stack_[0].width = 1;
    noise_ = meeting_noise * magnitude * (std::fabs(line.along.x) + std::fabs(line.along.y));
  }

  /// False if a control point or a hit is too near the figure or its ends to tell, or two hits are
  /// very near each other.
  CLEARWAY_HD bool find(MeetList& list) {
    const double margin = 2e6 * noise_;
    for (int top = 0; top >= 0; --top) {
      Stretch& stretch = stack_[top];
      unsigned above = 0;
      double least = infinity;
      double low = infinity;
      double high = -infinity;
      for (int i = 0; i <= degree(); ++i) {
        const Vec2 point = stretch.points[i];
        above |= (point.y > 0 ? 1U : 0U) << i;
        least = lesser(least, std::fabs(point.y));
        low = lesser(low, point.x);
        high = greater(high, point.x);
      }
      if (!(least > noise_)) return false;
      const bool is_beside = greater(low - line_.end, line_.begin - high) > margin;
      const unsigned changes =
          (above ^ above >> 1) & ((1U << degree()) - 1) & (is_beside ? 0 : ~0U);
      if (changes == 0) continue;
      if ((changes & (changes - 1)) != 0) {
        if (stretch.width * (1 << depth_limit) <= 1) return false;
        halve(stretch, stack_[top + 1]);
        top += 2;
        continue;
      }
      double place = 0;
      const double t = crossing_of(stretch.points, static_cast<int>(lowest_bit(changes)), place);
      const double inside = lesser(place - line_.begin, line_.end - place);
      if (std::fabs(inside) <= margin) return false;
      if (inside > 0) list.add(stretch.begin + stretch.width * t, false);
    }
    return true;
  }

 private:
  static constexpr int depth_limit = 8;
  /// Along the line, and above it.
  using Points = std::array<Vec2, Degree != 0 ? Degree + 1 : max_control_points>;
  struct Stretch {
    Points points;
    double begin;
    double width;
  };

  CLEARWAY_HD int degree() const { return Degree != 0 ? Degree : degree_; }

  /// The stretch becomes its later half.
  CLEARWAY_HD void halve(Stretch& stretch, Stretch& sooner) const {
    sooner.points[0] = stretch.points[0];
    for (int level = 1; level <= degree(); ++level) {
      for (int i = 0; i + level <= degree(); ++i)
        stretch.points[i] = (stretch.points[i] + stretch.points[i + 1]) * 0.5;
      sooner.points[level] = stretch.points[0];
    }
    sooner.width = stretch.width /= 2;
    sooner.begin = stretch.begin;
    stretch.begin += stretch.width;
  }

  /// The height, its derivative and half its second one, from coefficients as `crossing_of` leaves
  /// them.
  CLEARWAY_HD Vec3 height_at(const Points& c, double t) const {
    if constexpr (Degree == 2 || Degree == 3) {
      const double cubic = Degree == 3 ? c[Degree].y * t : 0;
      return {c[0].y + t * (c[1].y + t * (c[2].y + cubic)), c[1].y + t * (2 * c[2].y + 3 * cubic),
              c[2].y + 3 * cubic};
    } else {
      Vec3 sum{c[0].y, 0, 0};
      Vec3 power{1, 0, 0};
      for (int i = 1; i <= degree(); ++i) {
        power = power * t + Vec3{0, power.x, power.y};
        sum = sum * (1 - t) - Vec3{0, sum.x, sum.y} + power * c[i].y;
      }
      return sum;
    }
  }

  /// By Halley's method from where the control polygon crosses, and bisection where that strays.
  /// The points become coefficients: of powers up to a cubic, where that loses nothing, and else
  /// Bernstein's.
  CLEARWAY_HD double crossing_of(Points& c, int change, double& place) const {
    constexpr bool in_powers = Degree == 2 || Degree == 3;
    const int n = degree();
    double t = (change + c[change].y / (c[change].y - c[change + 1].y)) * (1.0 / n);
    const double sign = c[0].y;
    for (int level = 1; in_powers && level <= n; ++level) {
      for (int i = n; i >= level; --i) c[i] = c[i] - c[i - 1];
    }
    double binomial = 1;
    for (int i = 1; i < n; ++i) c[i] = c[i] * (binomial = binomial * (n - i + 1) / i);
    double low = 0;
    double high = 1;
    for (int round = 0; round < 64; ++round) {
      const auto [value, slope, bend] = height_at(c, t);
      const double step = value * slope / (slope * slope - value * bend);
      // What is left is of the third order in the step.
      if (round > 0 &&
          std::fabs(value) * (std::fabs(slope) + std::fabs(bend)) < 2e-6 * slope * slope) {
        t -= step;
        break;
      }
      low = value * sign > 0 ? t : low;
      high = value * sign > 0 ? high : t;
      t = t - step >= low && t - step <= high && slope != 0 ? t - step : (low + high) / 2;
    }
    place = c[in_powers ? n : 0].x;
    double power = 1;
    for (int i = 1; i <= n; ++i)
      place = in_powers ? place * t + c[n - i].x : place * (1 - t) + c[i].x * (power *= t);
    return t;
  }

  const Figure& line_;
  int degree_;
  double noise_;
  std::array<Stretch, depth_limit + 1> stack_;
};

CLEARWAY_HD inline bool find_plain_crossings(View<Vec2> control, const Figure& line,
                                             MeetList& list) {
  if (control.size() == 4) return PlainCrossings<3>(control, line).find(list);
  if (control.size() == 3) return PlainCrossings<2>(control, line).find(list);
  return PlainCrossings<0>(control, line).find(list);
}

}  // namespace clearway::detail
