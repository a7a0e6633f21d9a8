// Boxes and normal cones over a surface's (u, v). A node gets its children when they are first
// needed.
#pragma once

#include <deque>

#include "body/body.hpp"
#include "tools/surfaces/surface_model.hpp"

namespace clearway::detail {

/// A node has this angle where its normals have no useful bound.
inline constexpr double any_normal = 1.6;

struct QuadNode {
  std::array<Range, 2> spans;  ///< Several near the root, and then one.
  Uv low{};
  Uv high{};
  OrientedBox box{};               ///< Its third axis is that of the cone.
  double cone = any_normal;        ///< No normal is farther from the axis, in radians.
  std::array<Vec3, 2> headings{};  ///< Unit, along u and v.
  double skew = any_normal;        ///< No tangent along u or v is much farther from those.
  Net net{};                       ///< Empty above the spans, and for a user's own surface.
  Range children{};
  int depth = 0;  ///< It lies so many levels below its span.

  bool is_in_one_span() const { return spans[0].count == 1 && spans[1].count == 1; }
  double size() const { return norm(box.half); }
  Site site_at(double u, double v) const {
    return {{std::lerp(low[0], high[0], u), std::lerp(low[1], high[1], v)},
            {spans[0].first, spans[1].first}};
  }
};

class Quadtree {
 public:
  explicit Quadtree(const SurfaceModel& surface);

  const SurfaceModel& surface() const { return surface_; }
  /// References stay valid.
  QuadNode& node(Index index) { return nodes_[index]; }
  Range children_of(Index index);
  std::size_t leaf_count() const;

 private:
  void build(QuadNode& node);
  void bound_net(QuadNode& node) const;
  void bound_samples(QuadNode& node) const;

  const SurfaceModel& surface_;
  std::deque<QuadNode> nodes_;
};

/// It tries the axes of either box.
bool boxes_are_apart(const OrientedBox& a, const OrientedBox& b, double margin);

}  // namespace clearway::detail
