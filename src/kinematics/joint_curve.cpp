#include "kinematics/joint_curve.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

using ControlValues = std::array<double, max_control_points>;

/// Larger control points would round by more than a joint's value may.
constexpr double largest_control_value = largest_angle;

/// Goes through the stretches of one coordinate's curve in order, and halves each whose control
/// points do not all lie within the range.
double exit_of(const ControlValues& values, Index count, Interval range) {
  // A curve that only touches an end of its range is within it. Trimming rounds by less than this
  // share of the largest control point.
  constexpr double rounding = 1e-14;
  constexpr double least_width = 1e-12;
  const auto [least, most] = std::ranges::minmax(std::span(values).first(count));
  const double spare = rounding * greater(-least, most);
  const auto is_within = [&](double value) {
    return value >= range.begin - spare && value <= range.end + spare;
  };
  for (double begin = 0, width = 1; begin < 1;) {
    ControlValues stretch = values;
    trim_control_points(stretch.data(), count, begin, lesser(begin + width, 1.0));
    if (std::ranges::all_of(std::span(stretch).first(count), is_within)) {
      begin += width;
      width *= 2;
    } else if (width < least_width) {
      return begin;
    } else {
      width /= 2;
    }
  }
  // The last control point is a state of the curve, and no spare applies to it.
  return values[count - 1] >= range.begin && values[count - 1] <= range.end ? infinity : 1;
}

}  // namespace

double range_exit(const JointTree& tree, const StateList& curve) {
  if (curve.count == 0) return 0;
  double exit = infinity;
  for (Index j = 0; j < tree.coordinate_count(); ++j) {
    const Interval range = usable_range(tree, j);
    ControlValues values;
    bool is_within = true;
    for (Index i = 0; i < curve.count; ++i) {
      values[i] = curve.states[i][j];
      if (values[i] >= range.begin && values[i] <= range.end) continue;
      if (i == 0 || !(std::fabs(values[i]) <= largest_control_value)) return 0;
      is_within = false;
    }
    if (!is_within) exit = lesser(exit, exit_of(values, curve.count, range));
  }
  return exit;
}

JointCurve::JointCurve(const JointTree& tree, const StateList& whole, Interval span)
    : count_(whole.count) {
  const double degree = count_ - 1;
  for (Index j = 0; j < tree.coordinate_count(); ++j) {
    ControlValues& p = points_[j];
    magnitudes_[j] = 0;
    for (Index i = 0; i < count_; ++i) {
      p[i] = whole.states[i][j];
      magnitudes_[j] = greater(magnitudes_[j], std::fabs(p[i]));
    }
    trim_control_points(p.data(), count_, span.begin, span.end);
    // A derivative is a Bezier curve of these differences, and lies within their hull.
    JointRates most{0, 0};
    for (Index i = 1; i < count_; ++i) {
      most.speed = greater(most.speed, std::fabs(p[i] - p[i - 1]));
      if (i > 1)
        most.acceleration = greater(most.acceleration, std::fabs(p[i] - 2 * p[i - 1] + p[i - 2]));
    }
    rates_[j] = {most.speed * degree, most.acceleration * degree * (degree - 1)};
  }
}

}  // namespace clearway::detail
