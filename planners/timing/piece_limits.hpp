// Holds pieces to the limits. A derivative is a Bezier curve too, and so within its control points.
#pragma once

#include "math/bezier.hpp"
#include "planners/timing/course.hpp"
#include "trajectory/ramps.hpp"

namespace clearway::detail {

/// Limits with a share held back for the rounding of control points, which the derivatives of a
/// short piece magnify.
template <int N>
struct WorkingLimits {
  static constexpr double usual_spare = 1e-5;

  /// Pieces lie about as far from the origin as `points` do.
  WorkingLimits(const AxisLimits<N>& given, View<VecN<N>> points, double spare = usual_spare)
      : full(given), held(given.times(1 - spare)) {
    double magnitude = 0;
    for (const VecN<N>& point : points) magnitude = greater(magnitude, point.cwiseAbs().maxCoeff());
    const double noise = 4e-15 * magnitude / spare;
    // The rounding of an acceleration is also a jump between pieces, which no spare makes up for.
    least_phase = std::max({std::cbrt(2 * noise / given.jerk.least()),
                            std::sqrt(noise * (spare / usual_spare) / given.acceleration.least()),
                            noise / given.velocity.least()});
  }

  AxisLimits<N> full;
  AxisLimits<N> held;
  double least_phase;  ///< In seconds. The rounding in a piece this long is within the spare.
};

/// The largest shares of the velocity, acceleration and jerk limits among the control points.
template <int N>
std::array<double, 3> shares_of_limits(const TimedPiece<N>& piece, const AxisLimits<N>& limits) {
  std::array<VecN<N>, max_control_points> points;
  std::ranges::copy(piece.points, points.begin());
  const std::array limit_norms{&limits.velocity, &limits.acceleration, &limits.jerk};
  std::array<double, 3> shares{};
  Index count = size_of(piece.points);
  for (Index order = 0; order < 3 && count > 1; ++order) {
    count = differentiate(points.data(), count, piece.duration);
    for (Index i = 0; i < count; ++i)
      shares[order] = greater(shares[order], (*limit_norms[order])(points[i]));
  }
  return shares;
}

/// Stretches all pieces in time by the least factor that keeps the limits.
template <int N>
void slow_to_limits(TimedPieces<N>& pieces, const AxisLimits<N>& limits) {
  std::array<double, 3> peaks{};
  for (const TimedPiece<N>& piece : pieces) {
    const std::array shares = shares_of_limits(piece, limits);
    for (Index i = 0; i < 3; ++i) peaks[i] = greater(peaks[i], shares[i]);
  }
  const double needed = std::max({peaks[0], std::sqrt(peaks[1]), std::cbrt(peaks[2])});
  // The spare is for a reader who rounds the same differences otherwise.
  const double factor = needed * (1 + 1e-7);
  for (TimedPiece<N>& piece : pieces) piece.duration *= greater(factor, 1.0);
}

/// From `begin` to `end` of its parameter.
template <int N>
TimedPiece<N> stretch_of(TimedPiece<N> piece, double begin, double end) {
  trim_control_points(piece.points.data(), size_of(piece.points), begin, end);
  piece.duration *= end - begin;
  return piece;
}

/// At its first or its last control point.
template <int N>
MotionState<VecN<N>> state_of(const TimedPiece<N>& piece, bool at_end) {
  std::array<VecN<N>, max_control_points> points;
  std::ranges::copy(piece.points, points.begin());
  Index count = size_of(piece.points);
  MotionState<VecN<N>> state{points[0], zero_like(points[0]), zero_like(points[0])};
  for (VecN<N>* value : {&state.position, &state.velocity, &state.acceleration}) {
    if (count == 0) break;
    *value = points[at_end ? count - 1 : 0];
    count = differentiate(points.data(), count, piece.duration);
  }
  return state;
}

/// Appends a piece that must keep its duration, in parts whose control points are within the
/// limits. False if there are none.
template <int N>
bool append_within_limits(TimedPiece<N> piece, const WorkingLimits<N>& limits,
                          TimedPieces<N>& pieces) {
  // A start may lie right on a limit. Its control points then pass that by rounding, and on a bend
  // by the square of the piece's duration.
  constexpr double rounding = 1e-9;
  constexpr double on_a_bend = 1e-6;
  const auto [velocity, acceleration, jerk] = shares_of_limits(piece, limits.full);
  if (!(greater(acceleration, jerk) <= 1 + rounding)) return false;
  const bool is_shortest = piece.duration < 2 * limits.least_phase;
  if (velocity <= 1 + (is_shortest ? on_a_bend : rounding)) {
    pieces.push_back(std::move(piece));
    return true;
  }
  return !is_shortest && append_within_limits(stretch_of(piece, 0, 0.5), limits, pieces) &&
         append_within_limits(stretch_of(piece, 0.5, 1), limits, pieces);
}

/// The pieces of ramps that end in the state `end` but for rounding. Empty if they pass a limit.
template <int N>
TimedPieces<N> pieces_of(MotionState<VecN<N>> state, View<Ramp<VecN<N>>> ramps,
                         const MotionState<VecN<N>>& end, const WorkingLimits<N>& limits) {
  while (!ramps.empty() && !(ramps.back().duration > 0)) ramps = ramps.first(ramps.size() - 1);
  TimedPieces<N> pieces;
  for (const Ramp<VecN<N>>& ramp : ramps) {
    if (!(ramp.duration > 0)) continue;
    const std::array points = control_points(state, ramp);
    TimedPiece<N> piece{ramp.duration, {points.begin(), points.end()}, 0};
    if (&ramp == &ramps.back()) {
      const MotionState<VecN<N>> backward{end.position, -end.velocity, end.acceleration};
      std::copy_n(control_points(backward, ramp).begin(), 3, piece.points.rbegin());
    }
    if (!append_within_limits(std::move(piece), limits, pieces)) return {};
    state = after(state, ramp);
  }
  return pieces;
}

template <int N>
MotionState<VecN<N>> at_rest(const VecN<N>& position) {
  return {position, zero_like(position), zero_like(position)};
}

template <int N>
bool are_free(const TimedPieces<N>& pieces, const CurveTest<N>& is_free, double distance) {
  return std::ranges::all_of(
      pieces, [&](const TimedPiece<N>& piece) { return is_free(piece.points, distance); });
}

}  // namespace clearway::detail
