// The proof: cut the hull down with planes until every triangle lies outside one of them. No
// surface crosses what is left, the kernel, so it is solid if one point of it is. Distance to a
// convex set is convex, and so over the hull it is largest at a vertex.
#include "parts/convexity.hpp"

#include <algorithm>
#include <unordered_map>

#include "body/support_point.hpp"
#include "math/hull.hpp"
#include "math/lanes.hpp"
#include "math/neighbours.hpp"
#include "math/plane.hpp"
#include "mesh/ray_crossing.hpp"
#include "parts/polygons.hpp"

namespace clearway::detail {
namespace {

/// Beyond this many faces, searches over all of them give way to cheaper, looser bounds.
constexpr Index exhaustive_face_limit = 4000;

Vec3 depths(const Plane& plane, const Corners& corners) {
  return {plane.depth(corners[0]), plane.depth(corners[1]), plane.depth(corners[2])};
}

/// Planes in float, which rule out most of them at a fraction of the cost.
class PlaneSieve {
 public:
  PlaneSieve() = default;
  /// `origin` lies near the points that are tested.
  PlaneSieve(View<Plane> planes, Vec3 origin)
      : origin_(origin), blocks_(divide_up(size_of(planes), block_width)) {
    if (!blocks_.empty()) blocks_.back().depth.fill(far_away);
    for (Index i = 0; i < planes.size(); ++i) {
      Block& block = blocks_[i / block_width];
      for (int axis = 0; axis < 3; ++axis)
        block.normal[axis][i % block_width] = static_cast<float>(planes[i].normal[axis]);
      block.depth[i % block_width] = static_cast<float>(planes[i].depth(origin));
    }
  }

  Index block_count() const { return size_of(blocks_); }

  /// A bit for each plane of a block below which the point may be less than `limit` deep.
  Index shallow_lanes(Index index, Vec3 point, double limit) const {
    const auto& [normal, depth] = blocks_[index];
    const Vec3f step = to_float(point - origin_);
    Lanes depths;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i)
      depths[i] = depth[i] - dot(Vec3f{normal[0][i], normal[1][i], normal[2][i]}, step);
    const double rounding = 1e-6 * (largest(absolute(point - origin_)) + std::fabs(limit));
    return lanes_up_to(depths, static_cast<float>(lesser<double>(limit + rounding, far_away / 2)));
  }

 private:
  struct Block {
    std::array<Lanes, 3> normal;
    Lanes depth;  ///< The origin lies this deep behind each plane.
  };

  Vec3 origin_{};
  Vector<Block> blocks_;
};

class Kernel {
 public:
  Kernel(const Hull& hull, Index point_count, double allowance, double limit)
      : faces_at_(point_count), allowance_(allowance), limit_(limit) {
    for (const HullFace& face : hull.faces) {
      for (const Index corner : face.corners) faces_at_[corner].push_back(size_of(faces_));
      faces_.push_back({face.normal, face.offset});
    }
    planes_ = faces_;
    sieve_ = PlaneSieve(faces_, hull.vertices[0]);
  }

  /// False if the triangle lies too deep in the hull.
  bool cut_off(const Triangle& triangle, const Corners& corners) {
    const double depth = find_nearest_face(triangle, corners);
    if (depth > limit_) return false;
    if (is_outside_nearest(depth)) return true;
    if (depth > allowance_ / 2 && depth < 2 * allowance_ && is_small()) {
      planes_.push_back(blended_plane(corners));
    } else {
      planes_[nearest_].offset = lesser(planes_[nearest_].offset, faces_[nearest_].offset - depth);
    }
    return true;
  }

  /// Sets the point that others are drawn toward. False unless it is inside.
  bool set_centre(Vec3 centre, const Hull& hull) {
    centre_ = centre;
    for (Index i = 0; i < planes_.size(); ++i) {
      const Plane& plane = planes_[i];
      if (!(plane.depth(centre) > 0)) return false;
      const double cut = i < faces_.size() ? faces_[i].offset - plane.offset
                                           : plane.height(farthest(hull.vertices, plane.normal));
      shrinkage_ = greater(shrinkage_, cut / (cut + plane.depth(centre)));
    }
    return true;
  }

  /// A point of the kernel near a point of the hull. Stops looking once it is within `enough`.
  Vec3 point_near(Vec3 vertex, double enough) const {
    Vec3 best = lerp(vertex, centre_, shrinkage_);
    Vec3 point = vertex;
    for (int round = 0; round < 24 && is_small() && norm(best - vertex) > enough; ++round) {
      double toward_centre = 0;
      double worst = 0;
      Vec3 push{};
      for (const Plane& plane : planes_) {
        const double excess = plane.height(point);
        if (excess <= 0) continue;
        toward_centre = greater(toward_centre, excess / (excess + plane.depth(centre_)));
        if (excess > worst) {
          worst = excess;
          push = plane.normal * -excess;
        }
      }
      const Vec3 inside = lerp(point, centre_, toward_centre);
      if (norm(inside - vertex) < norm(best - vertex)) best = inside;
      if (worst < allowance_ / 1000) break;
      point = point + push;
    }
    return best;
  }

 private:
  bool is_small() const { return faces_.size() <= exhaustive_face_limit; }

  /// Whether the nearest face has been moved in past what lies so deep below it.
  bool is_outside_nearest(double depth) const {
    return faces_[nearest_].offset - depth >= planes_[nearest_].offset;
  }

  /// Returns how deep the triangle's deepest corner lies below that face. It settles for a face
  /// that has cut the triangle off already.
  double find_nearest_face(const Triangle& triangle, const Corners& corners) {
    double least = infinity;
    const auto try_face = [&](Index face) {
      if (faces_[face].depth(corners[0]) >= least) return;
      const double depth = largest(depths(faces_[face], corners));
      if (depth >= least) return;
      least = depth;
      nearest_ = face;
    };
    const auto is_found = [&](double enough) {
      return least <= enough || is_outside_nearest(least);
    };
    const double negligible = allowance_ / 500;
    try_face(nearest_);
    for (const Index corner : triangle) {
      for (Index i = 0; i < faces_at_[corner].size() && !is_found(negligible); ++i)
        try_face(faces_at_[corner][i]);
    }
    const double enough = is_small() ? negligible : allowance_;
    for (Index block = 0; block < sieve_.block_count() && !is_found(enough); ++block) {
      for (Index rest = sieve_.shallow_lanes(block, corners[0], least);
           rest != 0 && !is_found(enough); rest &= rest - 1)
        try_face(block * block_width + lowest_bit(rest));
    }
    return least;
  }

  /// A triangle under a ridge of the hull is nearer to a blend of the ridge's faces than to either.
  Plane blended_plane(const Corners& corners) const {
    const Plane& first = faces_[nearest_];
    const Vec3 own = depths(first, corners);
    Vec3 normal = first.normal;
    double least = largest(own);
    for (const Plane& second : faces_) {
      const Vec3 change = depths(second, corners) - own;
      for (int i = 0; i < 3; ++i) {
        const int j = (i + 1) % 3;
        const double share = (own[j] - own[i]) / (change[i] - change[j]);
        if (!(share > 0 && share < 1)) continue;
        const Vec3 blend = lerp(first.normal, second.normal, share);
        const double depth = largest(own + change * share) / norm(blend);
        if (depth < least) {
          least = depth;
          normal = normalized(blend);
        }
      }
    }
    return {normal, dot(farthest(corners, -normal), normal)};
  }

  Vector<Plane> faces_;
  PlaneSieve sieve_;  ///< It holds the planes of the faces.
  Vector<Vector<Index>> faces_at_;
  Vector<Plane> planes_;  ///< The faces, moved in, and then the blends.
  double allowance_;
  double limit_;
  Index nearest_ = 0;
  Vec3 centre_{};
  double shrinkage_ = 0;  ///< The hull, drawn this fraction toward the centre, lies in the kernel.
};

/// The axes of the hull's largest triangle, which for most machined parts are the part's own.
Frame frame_of(const Hull& hull, View<Vec3> points) {
  const auto corners = [&](const HullFace& f) {
    return Corners{points[f.corners[0]], points[f.corners[1]], points[f.corners[2]]};
  };
  const auto area = [&](const HullFace& face) {
    const Corners c = corners(face);
    return squared_norm(cross(c[1] - c[0], c[2] - c[0]));
  };
  return frame_of_polygon(corners(*std::ranges::max_element(hull.faces, {}, area)));
}

/// The vertices that the triangles use, in that order. Their corners become indices into these.
Vector<Vec3> take_own_vertices(View<Vec3> vertices, Vector<Triangle>& triangles) {
  Vector<Vec3> points;
  const auto renumber = [&](auto numbers) {
    for (Triangle& triangle : triangles) {
      for (Index& corner : triangle) {
        Index& number = numbers[corner];  // It counts from 1, so that 0 is a new vertex.
        if (number == 0) {
          points.push_back(vertices[corner]);
          number = size_of(points);
        }
        corner = number - 1;
      }
    }
  };
  // A table of all vertices would take too long for each of a large mesh's many small shells.
  if (vertices.size() <= 64 * triangles.size()) {
    renumber(Vector<Index>(vertices.size()));
  } else {
    renumber(std::unordered_map<Index, Index>(triangles.size()));
  }
  return points;
}

/// A quick test that spares most parts of many points their hull. The hull of a few outermost
/// points lies within the whole one, so a point is at least as deep in that.
bool has_point_deeper_than(double limit, View<Vec3> points) {
  if (points.size() < 500) return false;
  Vector<Vec3> outermost;
  for (const Vec3& step : neighbour_steps) outermost.push_back(farthest(points, step));
  const std::optional<Hull> hull = convex_hull(outermost);
  return hull && std::ranges::any_of(points, [&](Vec3 point) {
           return std::ranges::all_of(hull->faces, [&](const HullFace& face) {
             return face.offset - dot(face.normal, point) > limit;
           });
         });
}

/// A small shell that is convex as it stands needs no hull, which would take most of its time. Its
/// own triangles' planes bound the kernel.
std::optional<ConvexBracket> bracket_as_it_is(View<Vec3> points, View<Triangle> triangles,
                                              bool by_parity, double most_error) {
  constexpr std::size_t most_triangles = 256;
  if (triangles.size() > most_triangles) return std::nullopt;
  Vec3 centre{};
  for (const Vec3& point : points) centre = centre + point * (1.0 / size_of(points));
  double radius = 0;
  for (const Vec3& point : points) radius = greater(radius, norm(point - centre));

  double shrinkage = 0;
  int winding = 0;
  Corners largest_face{};
  double largest_area = 0;
  for (const auto& [a, b, c] : triangles) {
    const Corners corners{points[a], points[b], points[c]};
    const Vec3 across = cross(corners[1] - corners[0], corners[2] - corners[0]);
    const Vec3 normal = normalized(across) * std::copysign(1.0, dot(across, corners[0] - centre));
    const double depth = dot(farthest(corners, -normal) - centre, normal);
    if (!(depth > most_error)) return std::nullopt;
    shrinkage = greater(shrinkage, 1 - depth / dot(farthest(points, normal) - centre, normal));
    if (shrinkage * radius > most_error) return std::nullopt;
    winding += ray_crossing(corners, centre);
    if (norm(across) > largest_area) largest_face = corners;
    largest_area = greater(largest_area, norm(across));
  }
  if (!winding_is_inside(winding, by_parity)) return std::nullopt;
  ConvexBracket bracket{
      {.points = {points.begin(), points.end()}, .frame = frame_of_polygon(largest_face)},
      {},
      shrinkage * radius};
  for (const Vec3& point : points) bracket.inner.points.push_back(lerp(point, centre, shrinkage));
  return bracket;
}

}  // namespace

std::optional<ConvexBracket> bracket_convex(const ShellSet& set, const Shell& shell,
                                            double allowance) {
  Vector<Triangle> local = shell.triangles;
  const Vector<Vec3> points = take_own_vertices(set.vertices, local);
  // Its error is loose, so it gets half: that still leaves the other body its own share.
  if (auto plain = bracket_as_it_is(points, local, shell.by_parity, allowance / 2)) return plain;
  const double limit = greater(2 * allowance, 0.02 * norm(bounding_box(points).size()));
  if (has_point_deeper_than(limit, points)) return std::nullopt;
  const std::optional<Hull> hull = convex_hull(points);
  if (!hull) return std::nullopt;

  Vec3 centre{};
  for (const Vec3& vertex : hull->vertices)
    centre = centre + vertex * (1.0 / size_of(hull->vertices));
  Kernel kernel(*hull, size_of(points), allowance, limit);
  int winding = 0;
  for (const Triangle& triangle : local) {
    const Corners corners{points[triangle[0]], points[triangle[1]], points[triangle[2]]};
    if (!kernel.cut_off(triangle, corners)) return std::nullopt;
    winding += ray_crossing(corners, centre);
  }
  if (!winding_is_inside(winding, shell.by_parity) || !kernel.set_centre(centre, *hull))
    return std::nullopt;

  ConvexBracket bracket{
      {.points = hull->vertices, .rounding = hull->overhang, .frame = frame_of(*hull, points)}, {}};
  for (const Vec3& vertex : hull->vertices) {
    bracket.inner.points.push_back(kernel.point_near(vertex, allowance / 50));
    bracket.error =
        greater(bracket.error, norm(bracket.inner.points.back() - vertex) + hull->overhang);
  }
  if (bracket.error > limit) return std::nullopt;
  return bracket;
}

}  // namespace clearway::detail
