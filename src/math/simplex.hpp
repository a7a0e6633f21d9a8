// The point of a simplex nearest the origin: the inner step of GJK.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

// A triangle counts as a sliver, and a tetrahedron as flat, below these squares of its area or
// volume over that of a right-angled one with the same edges. Rounding alone gives about 1e-32.
// Either way more faces are tried, which cannot open a false gap.
inline constexpr double sliver_triangle = 1e-22;
inline constexpr double flat_tetrahedron = 1e-26;

struct Nearest {
  Vec3 point;
  Index corners;  ///< A bit for each corner of the face that holds the point.
};

CLEARWAY_HD inline Nearest nearer(const Nearest& a, const Nearest& b) {
  return squared_norm(b.point) < squared_norm(a.point) ? b : a;
}

// Points come from cross products, not from weights: their direction then stays accurate when they
// are tiny beside the simplex, and the direction is what proves a gap.
CLEARWAY_HD inline Nearest nearest_on_edge(const Vec3* p, int i, int j) {
  const Vec3 edge = p[j] - p[i];
  if (dot(p[i], edge) >= 0) return {p[i], 1U << i};
  if (dot(p[j], edge) <= 0) return {p[j], 1U << j};
  return {cross(edge, cross(p[i], edge)) * (1 / squared_norm(edge)), 1U << i | 1U << j};
}

/// `normal` is the cross product of the two edges from one corner of a triangle.
CLEARWAY_HD inline bool is_sliver(Vec3 normal, Vec3 a, Vec3 b) {
  return squared_norm(normal) <= sliver_triangle * squared_norm(a) * squared_norm(b);
}

CLEARWAY_HD inline Nearest nearest_on_triangle(const Vec3* p, int i, int j, int k) {
  const Vec3 ij = p[j] - p[i];
  const Vec3 ik = p[k] - p[i];
  const Vec3 normal = cross(ij, ik);
  const double area = squared_norm(normal);
  const bool sliver = is_sliver(normal, ij, ik);
  const bool past_ij = sliver || dot(cross(p[i], ij), normal) < 0;
  const bool past_ik = sliver || dot(cross(ik, p[i]), normal) < 0;
  const bool past_jk = sliver || dot(cross(p[j], ik - ij), normal) < 0;
  if (!past_ij && !past_ik && !past_jk) {
    return {normal * (dot(normal, p[i]) / area), 1U << i | 1U << j | 1U << k};
  }
  Nearest best{splat(infinity), 0};
  if (past_ij) best = nearest_on_edge(p, i, j);
  if (past_ik) best = nearer(best, nearest_on_edge(p, i, k));
  if (past_jk) best = nearer(best, nearest_on_edge(p, j, k));
  return best;
}

inline double distance_to_triangle(Vec3 point, const Corners& triangle) {
  const Corners arms{triangle[0] - point, triangle[1] - point, triangle[2] - point};
  return norm(nearest_on_triangle(arms.data(), 0, 1, 2).point);
}

/// `volume` is the triple product of the three edges from one corner of a tetrahedron.
CLEARWAY_HD inline bool is_flat(double volume, Vec3 a, Vec3 b, Vec3 c) {
  return volume * volume <= flat_tetrahedron * squared_norm(a) * squared_norm(b) * squared_norm(c);
}

CLEARWAY_HD inline Nearest nearest_on_tetrahedron(const Vec3* p) {
  const Vec3 a = p[1] - p[0];
  const Vec3 b = p[2] - p[0];
  const Vec3 c = p[3] - p[0];
  const double volume = dot(cross(a, b), c);
  // The signs of a flat one are noise, so it holds nothing and every face counts.
  const bool flat = is_flat(volume, a, b, c);
  Nearest best{splat(infinity), 0};
  for (int skipped = 0; skipped < 4; ++skipped) {
    const int i = (skipped + 1) % 4;
    const int j = (skipped + 2) % 4;
    const int k = (skipped + 3) % 4;
    const double side = dot(cross(p[j] - p[i], p[k] - p[i]), p[i]) * volume;
    if (flat || (skipped % 2 == 0 ? side < 0 : side > 0)) {
      best = nearer(best, nearest_on_triangle(p, i, j, k));
    }
  }
  return best.corners == 0 ? Nearest{Vec3{}, 15} : best;
}

class Simplex {
 public:
  CLEARWAY_HD void add(Vec3 corner) {
    CLEARWAY_ASSERT(count_ < 4);
    corners_[count_++] = corner;
  }

  /// The vector from the simplex to `point`. Keeps only the nearest face: three corners at most,
  /// unless the result is zero.
  CLEARWAY_HD Vec3 reduce_toward(Vec3 point) {
    std::array<Vec3, 4> p{};
    for (int i = 0; i < count_; ++i) p[i] = point - corners_[i];
    const Nearest nearest = count_ == 1   ? Nearest{p[0], 1}
                            : count_ == 2 ? nearest_on_edge(p.data(), 0, 1)
                            : count_ == 3 ? nearest_on_triangle(p.data(), 0, 1, 2)
                                          : nearest_on_tetrahedron(p.data());
    int kept = 0;
    for (int i = 0; i < count_; ++i) {
      corners_[kept] = corners_[i];
      kept += static_cast<int>(nearest.corners >> i & 1);
    }
    count_ = kept;
    return nearest.point;
  }

  CLEARWAY_HD View<Vec3> corners() const {
    return {corners_.data(), static_cast<std::size_t>(count_)};
  }

  CLEARWAY_HD bool has(Vec3 corner) const {
    for (int i = 0; i < count_; ++i) {
      if (corners_[i] == corner) return true;
    }
    return false;
  }

 private:
  std::array<Vec3, 4> corners_{};
  int count_ = 0;
};

}  // namespace clearway::detail
