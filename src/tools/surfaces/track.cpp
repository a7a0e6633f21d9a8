#include "tools/surfaces/track.hpp"

#include <algorithm>

#include "math/bezier.hpp"
#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {

HermitePiece::HermitePiece(Vec3 from, Vec3 leaving, Vec3 to, Vec3 arriving) {
  // This length of arm makes it follow a circular arc to the sixth order.
  const double arm = norm(to - from) / (1.5 + 0.75 * norm(leaving + arriving));
  controls = {from, from + leaving * arm, to - arriving * arm, to};
}

Vec3 HermitePiece::at(double t) const { return bernstein_sum(controls.data(), 3, t); }

Vec3 HermitePiece::velocity_at(double t) const { return bernstein_slope(controls.data(), 3, t); }

double HermitePiece::parameter_of(Vec3 point) const {
  double t = 0.5;
  for (int step = 0; step < 4; ++step) {
    const Vec3 velocity = velocity_at(t);
    t = std::clamp(t + dot(point - at(t), velocity) / greater(squared_norm(velocity), 1e-300), 0.0,
                   1.0);
  }
  return t;
}

double HermitePiece::length() const {
  // Gauss and Legendre's rule of three points.
  const double side = std::sqrt(0.15);
  return (5 * norm(velocity_at(0.5 - side)) + 8 * norm(velocity_at(0.5)) +
          5 * norm(velocity_at(0.5 + side))) /
         18;
}

std::array<Eigen::Vector3d, 4> HermitePiece::to_public() const {
  return {to_eigen(controls[0]), to_eigen(controls[1]), to_eigen(controls[2]),
          to_eigen(controls[3])};
}

bool Track::passes(Vec3 point, double reach, Vec3 direction) const {
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    const Vec3 from = points[i].junction.point();
    const double square = squared_norm(points[i + 1].junction.point() - from);
    if (squared_norm(point - from) > 2 * (square + reach * reach)) continue;
    const HermitePiece near = piece(i);
    const double t = near.parameter_of(point);
    const Vec3 velocity = near.velocity_at(t);
    if (norm(near.at(t) - point) <= reach &&
        (direction == Vec3{} || norm(cross(velocity, direction)) < 0.01 * norm(velocity)))
      return true;
  }
  return points.size() == 1 && norm(points[0].junction.point() - point) <= reach;
}

double Track::length() const {
  double sum = 0;
  for (std::size_t i = 0; i + 1 < points.size(); ++i) sum += piece(i).length();
  return sum;
}

void require_few_points(const Track& track) {
  constexpr std::size_t limit = 2000000;
  if (track.points.size() > limit)
    throw Error("a seam takes over " + std::to_string(limit) + " points; allow a larger tolerance");
}

void Track::reverse() {
  std::ranges::reverse(points);
  for (TrackPoint& point : points) point.direction = -point.direction;
}

SeamBranch Track::to_branch(double noise) const {
  SeamBranch branch{{points[0].junction.to_public()}, {}, is_closed, is_tangent, is_finished};
  for (std::size_t i = 0; i + 1 < points.size(); ++i) {
    const HermitePiece next = piece(i);
    if (norm(next.controls[3] - next.controls[0]) <= noise) continue;
    branch.spline.push_back(next.to_public());
    branch.spline.back()[0] = branch.points.back().point;
    branch.points.push_back(points[i + 1].junction.to_public());
  }
  if (is_closed && !branch.spline.empty())
    branch.spline.back()[3] = branch.points.back().point = branch.points[0].point;
  return branch;
}

}  // namespace detail

double length(const Spline& spline) {
  double length = 0;
  detail::HermitePiece piece({}, {}, {}, {});
  for (const auto& controls : spline) {
    std::ranges::transform(controls, piece.controls.begin(),
                           [](const Eigen::Vector3d& point) { return detail::from_eigen(point); });
    length += piece.length();
  }
  return length;
}

}  // namespace clearway
