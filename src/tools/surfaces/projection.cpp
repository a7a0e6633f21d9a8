#include "tools/surfaces/projection.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

/// The site on the meridian that leaves the pole most nearly toward the target.
Site site_around(const SurfaceModel& surface, SurfaceEdge pole, const Site& from, Vec3 target) {
  const int around = 1 - pole.axis;
  const double inward = pole.is_upper ? -1 : 1;
  Site site = surface.on_edge(from, pole);
  Site best = site;
  double best_advance = 0;
  for (site.span[around] = 0; site.span[around] < surface.span_count(around); ++site.span[around]) {
    for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0}) {
      site.uv[around] = surface.parameter_at(site, around, share);
      const SurfaceSample sample = surface.sample(site);
      const Vec3 outward = sample.along[pole.axis] * inward;
      const double advance = dot(target - sample.point, outward) / norm(outward);
      if (!(advance > best_advance)) continue;
      best_advance = advance;
      best = site;
      best.uv[pole.axis] +=
          inward * lesser(advance / norm(outward), surface.span_width(site, pole.axis) / 2);
    }
  }
  return best;
}

/// So that a rational span is not followed to where its weights vanish.
constexpr double continuation_limit = 0.5;

Site on_ground(const SurfaceModel& surface, const Site& site, Ground ground) {
  Site placed = ground == Ground::span ? site : surface.locate(site.uv);
  for (int axis = 0; axis < 2 && ground != Ground::patch; ++axis) {
    if (!surface.is_closed(axis)) placed.uv[axis] = site.uv[axis];
    placed.uv[axis] =
        std::clamp(placed.uv[axis], surface.parameter_at(placed, axis, -continuation_limit),
                   surface.parameter_at(placed, axis, 1 + continuation_limit));
  }
  return placed;
}

}  // namespace

Site step_toward(const SurfaceModel& surface, const Foot& from, Vec3 target) {
  const Vec3 way = target - from.sample.point;
  const std::array<Vec3, 2> duals = from.sample.duals();
  Site site = from.site;
  for (int axis = 0; axis < 2; ++axis) site.uv[axis] += dot(duals[axis], way);
  const std::optional<SurfaceEdge> pole = surface.pole_near(from.site);
  if (!pole) return site;
  const double before = surface.depth_from(from.site, *pole);
  const double after = surface.depth_from(site, *pole);
  const double turn = std::fabs(surface.within_span(site, 1 - pole->axis) -
                                surface.within_span(from.site, 1 - pole->axis));
  return after >= 0 && before > 1e-10 && turn < 0.5
             ? site
             : site_around(surface, *pole, from.site, target);
}

Foot foot_on(const SurfaceModel& surface, Foot from, Vec3 target, Ground ground) {
  for (int step = 0; step < 16; ++step) {
    const Vec3 way = target - from.sample.point;
    Site wanted = step_toward(surface, from, target);
    // Held at an edge, it slides along that.
    for (int axis = 0; axis < 2 && ground == Ground::patch; ++axis) {
      const Vector<double>& breaks = surface.breaks(axis);
      const double held = std::clamp(wanted.uv[axis], breaks.front(), breaks.back());
      const Vec3 along = from.sample.along[1 - axis];
      if (surface.is_closed(axis) || held == wanted.uv[axis] || held != from.site.uv[axis])
        continue;
      wanted.uv[axis] = held;
      wanted.uv[1 - axis] =
          from.site.uv[1 - axis] + dot(way, along) / greater(squared_norm(along), 1e-300);
    }
    for (int axis = 0; axis < 2 && wanted.span == from.site.span; ++axis) {
      const double width = surface.span_width(from.site, axis);
      wanted.uv[axis] =
          std::clamp(wanted.uv[axis], from.site.uv[axis] - width, from.site.uv[axis] + width);
    }
    if (std::isnan(wanted.uv[0] + wanted.uv[1])) break;
    const Site site = on_ground(surface, wanted, ground);
    const Foot next{site, surface.sample(site)};
    const double move = norm(next.sample.point - from.sample.point);
    from = next;
    if (move <= 1e-9 * norm(target - next.sample.point) + 4e-15 * norm(target) + 1e-15) break;
  }
  return from;
}

}  // namespace clearway::detail
