// What the trajectories of grippers and of robots share: pieces that follow each other in time.
#pragma once

#include <algorithm>
#include <string>

#include "clearway/error.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

inline std::string piece_title(std::size_t index) {
  return "trajectory piece " + std::to_string(index);
}

/// Appends the time at which the piece ends. Throws unless its duration and its count of control
/// points are valid.
template <class Piece>
void add_end_of(const Piece& piece, Vector<double>& ends) {
  const std::size_t count = piece.control_points.size();
  if (count < 1 || count > max_control_points)
    throw Error(piece_title(ends.size()) + " needs 1 to 16 control points");
  if (!std::isfinite(piece.duration) || piece.duration < 0 || (piece.duration == 0 && count > 1))
    throw Error(piece_title(ends.size()) + " needs a positive, finite duration");
  ends.push_back((ends.empty() ? 0 : ends.back()) + piece.duration);
}

/// The piece at a time, which is clamped, and its parameter there. There is a piece.
template <class Piece>
std::pair<const Piece&, double> piece_at(const Vector<Piece>& pieces, const Vector<double>& ends,
                                         double t) {
  const auto index =
      static_cast<std::size_t>(std::upper_bound(ends.begin(), ends.end() - 1, t) - ends.begin());
  const Piece& piece = pieces[index];
  const double begin = index > 0 ? ends[index - 1] : 0;
  return {piece, t >= ends[index] || piece.duration == 0
                     ? 1
                     : std::clamp((t - begin) / piece.duration, 0.0, 1.0)};
}

/// The value of a curve and its first two derivatives by time, at the parameter `u`.
template <class Point, class Convert>
std::array<Vec3, 3> derivatives_at(const Vector<Point>& control_points, double duration, double u,
                                   const Convert& convert) {
  std::array<Vec3, max_control_points> points{};
  std::ranges::transform(control_points, points.begin(), convert);
  Index count = size_of(control_points);
  std::array<Vec3, 3> values{};
  for (Vec3& value : values) {
    if (count == 0) break;
    value = bezier_point({points.data(), count}, u);
    count = differentiate(points.data(), count, duration);
  }
  return values;
}

}  // namespace clearway::detail
