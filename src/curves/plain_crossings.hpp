// The quick way to a curve's hits on a straight figure, for when they are all plain crossings.
#pragma once

#include "curves/figure.hpp"

namespace clearway::detail {

/// As a straight `Figure`, but its direction may have any length, if its reach is scaled to match.
struct PlainLine {
  Vec2 origin;
  Vec2 along;
  double begin;
  double end;
  double magnitude;  ///< At least that of its own and the curve's coordinates.
};

/// Not finite if any coordinate is not.
CLEARWAY_HD inline double sum_of_magnitudes(View<Vec2> points) {
  Vec2 sum{0, 0};
  for (const Vec2& point : points) sum = sum + Vec2{std::fabs(point.x), std::fabs(point.y)};
  return sum.x + sum.y;
}

/// Halves the curve until each control polygon misses the figure, or crosses its line once.
/// `Degree` is the curve's, for loops that the compiler can unroll, or 0 for any. It gives up
/// after `DepthLimit` halvings.
template <int Degree, int DepthLimit = 8>
class PlainCrossings {
 public:
  CLEARWAY_HD PlainCrossings(View<Vec2> control, const PlainLine& line)
      : begin_(line.begin), end_(line.end), degree_(static_cast<int>(control.size()) - 1) {
    for (int i = 0; i <= degree(); ++i) {
      stack_[0].points[i] = {dot(control[i] - line.origin, line.along),
                             cross(line.along, control[i] - line.origin)};
    }
    if constexpr (!in_powers) {
      // Whole numbers below 2^53, so exact; and no division waits for another.
      double above = 1;
      double below = 1;
      for (int i = 0; 2 * i <= degree(); ++i) {
        binomials_[i] = binomials_[degree() - i] = above / below;
        above *= degree() - i;
        below *= i + 1;
      }
    }
    stack_[0].begin = 0;
    stack_[0].width = 1;
    noise_ = meeting_noise * line.magnitude * (std::fabs(line.along.x) + std::fabs(line.along.y));
  }

  /// False if a control point or a hit is too near the figure or its ends to tell, or two hits are
  /// very near each other.
  CLEARWAY_HD bool find(MeetList& list) {
    const double margin = 2e6 * noise_;
    return Degree == 2 ? solve_quadratic(margin, list) : subdivide(margin, list);
  }

 private:
  static constexpr bool in_powers = Degree == 3;
  /// Along the line, and above it.
  using Points = std::array<Vec2, Degree != 0 ? Degree + 1 : max_control_points>;
  struct Stretch {
    Points points;
    double begin;
    double width;
  };

  CLEARWAY_HD int degree() const { return Degree != 0 ? Degree : degree_; }

  CLEARWAY_HD bool subdivide(double margin, MeetList& list) {
    for (int top = 0; top >= 0; --top) {
      Stretch& stretch = stack_[top];
      unsigned above = 0;
      double least = std::fabs(stretch.points[0].y);
      double low = stretch.points[0].x;
      double high = low;
      for (int i = degree(); i >= 0; --i) {
        const Vec2 point = stretch.points[i];
        above = 2 * above + (std::signbit(point.y) ? 0U : 1U);
        least = lesser(least, std::fabs(point.y));
        low = lesser(low, point.x);
        high = greater(high, point.x);
      }
      if (!(least > noise_)) return false;
      const bool is_beside = greater(low - end_, begin_ - high) > margin;
      const unsigned changes =
          (above ^ above >> 1) & ((1U << degree()) - 1) & (is_beside ? 0 : ~0U);
      if (changes == 0) continue;
      double place = 0;
      const double t =
          (changes & (changes - 1)) == 0
              ? crossing_of(stretch.points, static_cast<int>(lowest_bit(changes)), place)
              : -1;
      if (!(t > 0 && t < 1)) {
        if (stretch.width * (1 << DepthLimit) <= 1) return false;
        CLEARWAY_ASSERT(top < DepthLimit);
        halve(stretch, stack_[top + 1]);
        top += 2;
        continue;
      }
      const double inside = lesser(place - begin_, end_ - place);
      if (std::fabs(inside) <= margin) return false;
      if (inside > 0) list.add(stretch.begin + stretch.width * t, false);
    }
    return true;
  }

  /// In closed form, with no branch that depends on the curve.
  CLEARWAY_HD bool solve_quadratic(double margin, MeetList& list) const {
    const Points& p = stack_[0].points;
    const Vec2 b = p[1] - p[0];
    const Vec2 a = p[2] - p[1] - b;
    const double discriminant = p[1].y * p[1].y - p[0].y * p[2].y;
    const double size = std::fabs(p[0].y) + std::fabs(p[1].y) + std::fabs(p[2].y);
    if (!(lesser(std::fabs(p[0].y), std::fabs(p[2].y)) > noise_ &&
          std::fabs(discriminant) > margin * size && size > 1e-140 && size < 1e140))
      return false;
    const double q = -b.y - std::copysign(std::sqrt(std::fabs(discriminant)), b.y);
    const double one = q / a.y;
    const double other = p[0].y / q;
    bool is_plain = true;
    for (const double t : {lesser(one, other), greater(one, other)}) {
      const double place = p[0].x + t * (2 * b.x + t * a.x);
      const double inside = lesser(place - begin_, end_ - place);
      const bool is_root = lesser(lesser(t, 1 - t), discriminant) > 0;
      is_plain &= !is_root | (std::fabs(inside) > margin);
      list.meets[list.count] = {t, t, Meet::Kind::crossing};
      list.count += is_root & (inside > 0);
    }
    return is_plain;
  }

  /// The stretch becomes its later half. Each pass takes two of de Casteljau's levels.
  CLEARWAY_HD void halve(Stretch& stretch, Stretch& sooner) const {
    Points& p = stretch.points;
    sooner.points[0] = p[0];
    int last = degree();
    for (; last >= 2; last -= 2) {
      Vec2 pair = p[0] + p[1];
      sooner.points[degree() - last + 1] = pair * 0.5;
      for (int i = 0; i + 2 <= last; ++i) {
        const Vec2 next = p[i + 1] + p[i + 2];
        p[i] = (pair + next) * 0.25;
        pair = next;
      }
      p[last - 1] = pair * 0.5;
      sooner.points[degree() - last + 2] = p[0];
    }
    if (last == 1) sooner.points[degree()] = p[0] = (p[0] + p[1]) * 0.5;
    sooner.width = stretch.width /= 2;
    sooner.begin = stretch.begin;
    stretch.begin += stretch.width;
  }

  /// A cubic has the coefficients of powers of t, which loses nothing. Other curves have those of
  /// t / (1 - t), in pairs of even and odd: that halves the chain of Horner's rule.
  CLEARWAY_HD void make_coefficients(const Points& points, Points& c) const {
    const int n = degree();
    if constexpr (in_powers) {
      c = points;
      for (int level = 1; level <= n; ++level) {
        for (int i = n; i >= level; --i) c[i] = c[i] - c[i - 1];
      }
      for (int i = 1; i < n; ++i) c[i] = c[i] * n;
    } else {
      for (int i = 0; i <= n; i += 2)
        c[i / 2] = {points[i].y * binomials_[i], i < n ? points[i + 1].y * binomials_[i + 1] : 0};
    }
  }

  /// The height, its derivative and half its second one, all times one factor. `u` is 1 / (1 - t).
  CLEARWAY_HD Vec3 height_at(const Points& c, double t, double u) const {
    if constexpr (in_powers) {
      const double cubic = c[3].y * t;
      return {c[0].y + t * (c[1].y + t * (c[2].y + cubic)), c[1].y + t * (2 * c[2].y + 3 * cubic),
              c[2].y + 3 * cubic};
    } else {
      const int n = degree();
      const double s = t * u;
      const double square = s * s;
      Vec2 values = c[n / 2];
      Vec2 slopes{0, 0};
      Vec2 bends{0, 0};
      for (int i = n / 2 - 1; i >= 0; --i) {
        bends = bends * square + slopes;
        slopes = slopes * square + values;
        values = values * square + c[i];
      }
      const double value = values.x + s * values.y;
      const double slope = 2 * s * (slopes.x + s * slopes.y) + values.y;
      const double bend = 4 * square * (bends.x + s * bends.y) + (slopes.x + 3 * s * slopes.y);
      return {value, u * u * slope - n * u * value,
              u * u * (u * u * bend - (n - 1) * u * slope + 0.5 * n * (n - 1) * value)};
    }
  }

  /// By Halley's method from where the control polygon crosses. Not within (0, 1) if that strays:
  /// a bracket would cost a mispredicted branch in each round, and halving mends the guess.
  CLEARWAY_HD double crossing_of(const Points& points, int change, double& place) const {
    const int n = degree();
    double t = (change + points[change].y / (points[change].y - points[change + 1].y)) * (1.0 / n);
    double u = 1 / (1 - t);
    Points c;
    make_coefficients(points, c);
    for (int round = 0;; ++round) {
      const auto [value, slope, bend] = height_at(c, t, u);
      const double square = slope * slope;
      const double divisor = square - value * bend;
      u = divisor / ((1 - t) * divisor + value * slope);  // So that it need not wait for t.
      t -= value * slope / divisor;
      if (round < 2) continue;
      // What is left is of the third order in the step.
      if (std::fabs(value) * (std::fabs(slope) + std::fabs(bend)) < 2e-6 * square &&
          square > 1e-280 && square < 1e280)
        break;
      if (round == 4) return -1;
    }
    place = in_powers ? c[n].x : points[0].x;
    double power = 1;
    for (int i = 1; i <= n; ++i) {
      place = in_powers ? place * t + c[n - i].x
                        : place * (1 - t) + points[i].x * binomials_[i] * (power *= t);
    }
    return t;
  }

  double begin_;
  double end_;
  int degree_;
  double noise_;
  std::array<double, max_control_points> binomials_;
  std::array<Stretch, DepthLimit + 1> stack_;
};

template <int DepthLimit = 8>
CLEARWAY_HD bool find_plain_crossings(View<Vec2> control, const Figure& figure, MeetList& list) {
  const PlainLine line{figure.origin, figure.along, figure.begin, figure.end,
                       figure.magnitude + sum_of_magnitudes(control)};
  if (control.size() == 4) return PlainCrossings<3>(control, line).find(list);
  if (control.size() == 3) return PlainCrossings<2>(control, line).find(list);
  return PlainCrossings<0, DepthLimit>(control, line).find(list);
}

}  // namespace clearway::detail
