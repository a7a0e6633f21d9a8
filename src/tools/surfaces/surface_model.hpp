// A surface as a grid of spans, each of which is smooth.
#pragma once

#include <optional>

#include "tools/surfaces/net.hpp"

namespace clearway::detail {

using Uv = std::array<double, 2>;

/// A place on a surface. Beyond its span, it is on that span's smooth continuation.
struct Site {
  Uv uv;
  std::array<Index, 2> span;
};

/// Where the parameter `axis` is least or greatest.
struct SurfaceEdge {
  int axis;
  bool is_upper;
};

struct SurfaceSample : Jet {
  Vec3 normal;  ///< Unit. An offset has that of its base.

  /// The vectors whose products with a small move in space give its change in u and in v.
  std::array<Vec3, 2> duals() const;
};

class SurfaceModel {
 public:
  using Function = std::function<SurfacePoint(double, double)>;

  explicit SurfaceModel(NetGrid grid, Function function = {});

  static const SurfaceModel& of(const ParametricSurface& surface) { return *surface.model_; }

  /// The offset is along the normal as it is after any flip.
  SurfaceModel moved(double distance, bool flips) const;

  double offset() const { return offset_; }
  double facing() const { return facing_; }
  const Vector<double>& breaks(int axis) const { return base_->grid.breaks[axis]; }
  Index span_count(int axis) const { return size_of(breaks(axis)) - 1; }
  double span_width(const Site& site, int axis) const {
    return breaks(axis)[site.span[axis] + 1] - breaks(axis)[site.span[axis]];
  }
  /// From 0 to 1 across the site's span.
  double within_span(const Site& site, int axis) const {
    return (site.uv[axis] - breaks(axis)[site.span[axis]]) / span_width(site, axis);
  }
  /// The reverse of that.
  double parameter_at(const Site& site, int axis, double share) const {
    return std::lerp(breaks(axis)[site.span[axis]], breaks(axis)[site.span[axis] + 1], share);
  }
  /// As a share of the site's span, which lies at that edge.
  double depth_from(const Site& site, SurfaceEdge edge) const {
    return edge.is_upper ? 1 - within_span(site, edge.axis) : within_span(site, edge.axis);
  }
  /// Null for a user's own surface.
  const Net* net_of(std::array<Index, 2> span) const;
  /// Its two edges across this axis are one.
  bool is_closed(int axis) const { return base_->is_closed[axis]; }

  /// The edge has shrunk to a point.
  bool is_pole(SurfaceEdge edge) const { return base_->is_pole[edge.axis][edge.is_upper ? 1 : 0]; }
  /// One that is within half a span.
  std::optional<SurfaceEdge> pole_near(const Site& site) const;
  Site on_edge(Site site, SurfaceEdge edge) const;
  /// The same place, as the start of the next span in that direction. Empty at an open edge.
  std::optional<Site> in_next_span(Site site, int axis, bool is_upper) const;
  /// At least this share of a span away from any pole.
  Site off_pole(Site site, double depth) const;

  /// Wraps round where it is closed, and else clamps.
  Site locate(Uv uv) const;
  /// Rounding alone does not count.
  bool is_beyond_edge(const Site& site) const;

  SurfaceSample sample(const Site& site) const;
  /// It leaves out the offset.
  SurfaceSample base_sample(const Site& site) const;

 private:
  struct Base {
    NetGrid grid;
    Function function;
    std::array<bool, 2> is_closed{};
    std::array<std::array<bool, 2>, 2> is_pole{};
    /// The nets along each pole, measured from it, so that the tiny tangents around it keep their
    /// digits.
    std::array<std::array<Vector<Net>, 2>, 2> polar_nets{};
    std::array<std::array<Vec3, 2>, 2> poles{};
  };

  void find_pole(Base& base, SurfaceEdge edge) const;
  Jet jet_at(const Site& site) const;

  std::shared_ptr<const Base> base_;
  double offset_ = 0;
  double facing_ = 1;
};

/// As a share of a span: a site this far beyond an edge is still on it.
inline constexpr double span_slack = 1e-9;

}  // namespace clearway::detail
