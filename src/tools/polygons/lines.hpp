// Lines through points of the grid in the plane z = 0, and the exact points where they cross.
#pragma once

#include "tools/exact/planes.hpp"

namespace clearway::detail {

/// Positive if `b` points to the left of `a`.
inline Int128 exact_turn(GridPoint a, GridPoint b) { return Int128{a.x} * b.y - Int128{a.y} * b.x; }
inline Int128 exact_advance(GridPoint a, GridPoint b) {
  return Int128{a.x} * b.x + Int128{a.y} * b.y;
}

/// Whether it leads to a later point, in the order of x and then y.
inline bool is_forward(GridPoint step) { return step.x > 0 || (step.x == 0 && step.y > 0); }

/// The order of directions counterclockwise, from just after that of -y.
inline bool turns_sooner(GridPoint a, GridPoint b) {
  return is_forward(a) != is_forward(b) ? is_forward(a) : exact_turn(a, b) > 0;
}

struct GridSegment {
  GridPoint from;
  GridPoint step;

  GridPoint to() const { return from + step; }
  GridSegment reversed() const { return {to(), -step}; }
  Aabb box() const {
    return {lower(to_double(from), to_double(to())), upper(to_double(from), to_double(to()))};
  }
  /// +1 for a point on the left of its line, and -1 on the right.
  int side_of(GridPoint point) const { return sign_of(exact_turn(step, point - from)); }
};

/// A fraction. With coordinates of 41 bits, its divisor has 83 and its numerators 124.
class ExactPoint {
 public:
  explicit ExactPoint(GridPoint point)
      : numerators_{point.x, point.y}, divisor_(1), rough_(to_double(point)) {}
  /// The two are not parallel.
  ExactPoint(const GridSegment& a, const GridSegment& b) : divisor_(exact_turn(a.step, b.step)) {
    const Int128 share = sign_of(divisor_) * exact_turn(b.from - a.from, b.step);
    divisor_ *= sign_of(divisor_);
    numerators_ = {a.from.x * divisor_ + a.step.x * share, a.from.y * divisor_ + a.step.y * share};
    rough_ = {static_cast<double>(numerators_[0]) / static_cast<double>(divisor_),
              static_cast<double>(numerators_[1]) / static_cast<double>(divisor_), 0};
  }

  /// Each coordinate is within `grid_noise`.
  Vec3 rough() const { return rough_; }
  bool is_on_grid() const {
    return numerators_[0] % divisor_ == 0 && numerators_[1] % divisor_ == 0;
  }

  /// By x and then y: -1, 0 or +1.
  int compare(const ExactPoint& other) const {
    for (int axis = 0; axis < 2; ++axis) {
      const double lead = rough_[axis] - other.rough_[axis];
      if (std::fabs(lead) > 2 * grid_noise) return sign_of(lead);
      const int sign = divisor_ == other.divisor_
                           ? sign_of(numerators_[axis] - other.numerators_[axis])
                           : (Wide<4>(numerators_[axis]) * Wide<4>(other.divisor_) -
                              Wide<4>(other.numerators_[axis]) * Wide<4>(divisor_))
                                 .sign();
      if (sign != 0) return sign;
    }
    return 0;
  }

  /// +1 on the left of the segment's line, and -1 on the right.
  int side_of(const GridSegment& line) const {
    const Vec3 step = to_double(line.step);
    const Vec3 way = rough_ - to_double(line.from);
    const double turn = step.x * way.y - step.y * way.x;
    if (std::fabs(turn) > 2 * grid_noise * (std::fabs(step.x) + std::fabs(step.y)))
      return sign_of(turn);
    return (Wide<3>(line.step.x) * Wide<3>(numerators_[1] - line.from.y * divisor_) -
            Wide<3>(line.step.y) * Wide<3>(numerators_[0] - line.from.x * divisor_))
        .sign();
  }

 private:
  std::array<Int128, 2> numerators_{};
  Int128 divisor_;
  Vec3 rough_{};
};

/// A point that is on no line at all: a tiny step from `at` along `heading`, and a tinier one to
/// the left.
struct FacePoint {
  ExactPoint at;
  GridPoint heading;

  bool is_left_of(const GridSegment& line) const {
    if (const int side = at.side_of(line); side != 0) return side > 0;
    const Int128 turn = exact_turn(line.step, heading);
    return turn != 0 ? turn > 0 : exact_advance(line.step, heading) > 0;
  }
  Aabb box() const { return Aabb{at.rough(), at.rough()}.grown(1); }
};

}  // namespace clearway::detail
