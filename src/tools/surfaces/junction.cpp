#include "tools/surfaces/junction.hpp"

#include <algorithm>
#include <numbers>

#include "math/eigen.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

SeamPoint Junction::to_public() const {
  return {to_eigen(point()), Eigen::Vector2d(sites[0].uv.data()),
          Eigen::Vector2d(sites[1].uv.data())};
}

SurfacePair::SurfacePair(const SurfaceModel& a, const SurfaceModel& b, double wanted, double size,
                         double magnitude)
    : surfaces{a, b}, tolerance(wanted), scale(size), noise(1e-13 * size + 8e-15 * magnitude) {
  if (!(tolerance >= 100 * noise && std::isfinite(tolerance)))
    throw Error("the tolerance must be at least " + to_text(100 * noise) +
                " for these surfaces, not " + to_text(tolerance));
  // A coarse tolerance must not blur what is plainly apart.
  tolerance = lesser(tolerance, greater(1e-3 * size, 100 * noise));
}

Junction SurfacePair::moved_toward(const Junction& from, Vec3 target) const {
  std::array<Site, 2> sites = from.sites;
  for (int side = 0; side < 2; ++side) {
    const std::array<Vec3, 2> duals = from.samples[side].duals();
    for (int axis = 0; axis < 2; ++axis)
      sites[side].uv[axis] += dot(duals[axis], target - from.samples[side].point);
  }
  return at(sites);
}

Junction SurfacePair::facing(Junction from, Vec3 target, Ground ground) const {
  from.set(0, foot_on(surfaces[0], from.foot(0), target, ground));
  from.set(1, foot_on(surfaces[1], from.foot(1), from.samples[0].point, ground));
  return from;
}

double SurfacePair::reach_at(const Junction& junction) const {
  double reach = scale / 32;
  for (int side = 0; side < 2; ++side) {
    const std::optional<SurfaceEdge> pole = surfaces[side].pole_near(junction.sites[side]);
    for (int axis = 0; axis < 2; ++axis) {
      const double width = norm(junction.samples[side].along[axis]) *
                           surfaces[side].span_width(junction.sites[side], axis);
      // A straight span can be continued for any length.
      const Net* net = surfaces[side].net_of(junction.sites[side].span);
      if ((!pole || axis == pole->axis) && (net == nullptr || net->degrees[axis] > 1))
        reach = lesser(reach, width / 4);
    }
  }
  return reach;
}

bool SurfacePair::coincide_around(const Junction& junction) const {
  const double reach = reach_at(junction);
  const Frame frame = frame_around(junction.samples[0].normal);
  return std::ranges::all_of(std::array{0, 1, 2, 3, 4}, [&](int i) {
    const double angle = 0.4 * std::numbers::pi * i;
    const Vec3 way = (frame[0] * std::cos(angle) + frame[1] * std::sin(angle)) * reach;
    const Junction there = facing(junction, junction.samples[0].point + way, Ground::span);
    return std::fabs(dot(there.samples[0].point - there.samples[1].point,
                         there.samples[1].normal)) <= tolerance &&
           norm(there.heading()) <= greater(4 * least_crossing_sine, 0.02 * reach / scale);
  });
}

std::optional<Junction> SurfacePair::converge(Junction guess, const Anchorage& anchorage,
                                              bool passes_poles) const {
  for (int step = 0; step < 14; ++step) {
    const auto& [a, b] = guess.samples;
    Vec3 normal = anchorage.normal;
    Vec3 through = anchorage.point;
    if (anchorage.parameter >= 0) {
      normal = guess.samples[anchorage.parameter / 2].duals()[anchorage.parameter % 2];
      through = guess.samples[anchorage.parameter / 2].point;
    } else if (normal == Vec3{}) {
      normal = guess.heading();
      through = guess.point();
    }
    const double astray = dot(through - a.point, normal);
    if (guess.gap() <= noise &&
        std::fabs(astray) <= greater(1e-3 * tolerance, noise) * norm(normal))
      return guess;
    // Where the two tangent planes and the third one meet.
    const Vec3 move =
        (cross(normal, a.normal) * dot(b.point - a.point, b.normal) + guess.heading() * astray) *
        (1 / dot(guess.heading(), normal));
    if (!(norm(move) < 8 * scale + 2 * guess.gap())) return std::nullopt;
    const Vec3 target = a.point + move;
    guess = passes_poles ? at({step_toward(surfaces[0], guess.foot(0), target),
                               step_toward(surfaces[1], guess.foot(1), target)})
                         : moved_toward(guess, target);
    // A hair from a pole, the steps have too few digits to get any nearer.
    const auto is_at_pole = [&](int side) {
      return surfaces[side].off_pole(guess.sites[side], 1e-7).uv != guess.sites[side].uv;
    };
    if (passes_poles && step > 4 && (is_at_pole(0) || is_at_pole(1)) &&
        norm(move) + guess.gap() <= tolerance / 64)
      return guess;
  }
  return std::nullopt;
}

std::optional<Junction> SurfacePair::settle(Junction guess, const Anchorage& anchorage) const {
  for (int round = 0; round < 4; ++round) {
    const std::optional<Junction> found = converge(guess, anchorage, anchorage.parameter < 0);
    if (!found) return std::nullopt;
    std::array<Site, 2> sites = found->sites;
    bool stays = true;
    bool is_outside = false;
    for (int side = 0; side < 2; ++side) {
      const auto is_in_span = [&](int axis) {
        return std::fabs(surfaces[side].within_span(sites[side], axis) - 0.5) <= 0.5 + span_slack;
      };
      if (is_in_span(0) && is_in_span(1)) continue;
      stays = false;
      is_outside = is_outside || surfaces[side].is_beyond_edge(sites[side]);
      sites[side] = surfaces[side].locate(sites[side].uv);
    }
    if (stays) return found;
    if (is_outside && sites[0].span == guess.sites[0].span && sites[1].span == guess.sites[1].span)
      break;
    guess = at(sites);
  }
  return std::nullopt;
}

}  // namespace clearway::detail
