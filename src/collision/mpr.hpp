// Minkowski portal refinement (MPR): whether a convex set holds the origin. A ray from a point
// inside the set to the origin leaves through a triangle of support points, which moves outward
// until the origin is behind it or a supporting plane is before the origin.
//
// A step costs far less than one of GJK. It finds no distance, so it leaves open what nearly
// touches. Either answer is checked by itself, whatever went wrong on the way.
#pragma once

#include <optional>

#include "math/vec3.hpp"

namespace clearway::detail {

/// Whether a tetrahedron holds the origin beyond all rounding.
inline bool surely_holds_origin(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  // A volume rounds by a few times 1e-16 of the cube of the largest coordinate.
  constexpr double noise_share = 1e-14;
  const double size =
      largest(upper(upper(absolute(a), absolute(b)), upper(absolute(c), absolute(d))));
  const Vec3 ab = cross(a, b);
  const Vec3 cd = cross(c, d);
  const std::array volumes{dot(b, cd), -dot(a, cd), dot(ab, d), -dot(ab, c)};
  const double sign = std::copysign(1.0, volumes[0]);
  return lesser(lesser(volumes[0] * sign, volumes[1] * sign),
                lesser(volumes[2] * sign, volumes[3] * sign)) > noise_share * size * size * size;
}

/// The support points that the ray from `inside` to the origin passes between.
class MprTriangle {
 public:
  explicit MprTriangle(Vec3 inside) : inside_(inside) {}

  bool is_whole() const { return count_ == 3; }
  Vec3 corner(int i) const { return corners_[i]; }

  /// Returns the direction of the next support point. Of a whole triangle, that is its normal.
  Vec3 add(Vec3 point) {
    const Vec3 across = cross(point, inside_);
    if (count_ == 0) {
      corners_[count_++] = point;
      return across;
    }
    if (count_ == 1) {
      corners_[count_++] = point;
      if (dot(first_side(), inside_) > 0) std::swap(corners_[0], corners_[1]);
      return first_side();
    }
    const auto is_ahead_of = [&](int i) { return dot(corners_[i], across) > 0; };
    if (count_ == 2) {
      // Until the ray passes through the triangle, the new point takes the place of a corner.
      if (!is_ahead_of(0) || is_ahead_of(1)) {
        corners_[is_ahead_of(0) ? 0 : 1] = point;
        return first_side();
      }
      corners_[count_++] = point;
    } else if (is_ahead_of(0)) {
      corners_[is_ahead_of(1) ? 0 : 2] = point;
    } else {
      corners_[is_ahead_of(2) ? 1 : 0] = point;
    }
    return cross(corners_[1] - corners_[0], corners_[2] - corners_[0]);
  }

 private:
  /// The normal of the plane through `inside` and the first two corners.
  Vec3 first_side() const { return cross(corners_[0] - inside_, corners_[1] - inside_); }

  Vec3 inside_;
  std::array<Vec3, 3> corners_{};
  int count_ = 0;
};

/// `inside` and all support points lie in the set. The answer is no only if the origin is more than
/// `gap` beyond a support point.
template <class SupportFunction>
std::optional<bool> holds_origin(const SupportFunction& support_point, Vec3 inside, double gap) {
  constexpr int step_limit = 20;
  MprTriangle triangle(inside);
  Vec3 direction = -inside;
  for (int step = 0; step < step_limit && squared_norm(direction) > 1e-60; ++step) {
    const Vec3 point = support_point(direction);
    if (const double height = dot(direction, point); height < 0) {
      if (height * height > gap * gap * squared_norm(direction)) return false;
      break;
    }
    direction = triangle.add(point);
    if (triangle.is_whole() && dot(direction, triangle.corner(0)) >= 0) {
      if (surely_holds_origin(inside, triangle.corner(0), triangle.corner(1), triangle.corner(2)))
        return true;
      break;
    }
  }
  return std::nullopt;
}

}  // namespace clearway::detail
