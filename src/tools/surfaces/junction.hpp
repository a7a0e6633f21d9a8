// A place on each of two surfaces, and Newton's steps that bring the two together.
#pragma once

#include <optional>

#include "tools/surfaces/projection.hpp"

namespace clearway::detail {

struct Junction {
  std::array<Site, 2> sites;
  std::array<SurfaceSample, 2> samples{};

  Vec3 point() const { return lerp(samples[0].point, samples[1].point, 0.5); }
  double gap() const { return norm(samples[0].point - samples[1].point); }
  /// The direction in which the seam runs. Its length is the sine of the angle between the
  /// surfaces.
  Vec3 heading() const { return cross(samples[0].normal, samples[1].normal); }
  SeamPoint to_public() const;

  Foot foot(int side) const { return {sites[side], samples[side]}; }
  void set(int side, const Foot& foot) {
    sites[side] = foot.site;
    samples[side] = foot.sample;
  }
};

/// What picks one point of the seam. With neither, it is the nearest to the guess.
struct Anchorage {
  Vec3 normal{};  ///< Its plane passes through `point`.
  Vec3 point{};
  int parameter =
      -1;  ///< Or this one stays as it is: 0 and 1 on the first surface, 2 and 3 on the second.
};

struct SurfacePair {
  /// `size` is that of the smaller surface, and `magnitude` the largest coordinate.
  SurfacePair(const SurfaceModel& a, const SurfaceModel& b, double wanted, double size,
              double magnitude);

  Junction at(const std::array<Site, 2>& sites) const {
    return {sites, {surfaces[0].sample(sites[0]), surfaces[1].sample(sites[1])}};
  }
  /// Each site goes to where its tangent plane is nearest to `target`.
  Junction moved_toward(const Junction& from, Vec3 target) const;

  /// The first surface's point that is nearest to `target`, and the second's that is nearest to
  /// that.
  Junction facing(Junction from, Vec3 target, Ground ground) const;
  /// How far around a junction the continuations of its spans can be trusted.
  double reach_at(const Junction& junction) const;
  /// Whether they are one surface all around it, if neither ended.
  bool coincide_around(const Junction& junction) const;
  /// Surfaces that pass through each other by less than this along a curve only touch. It allows
  /// for control points that were written with nine digits.
  double touching_depth() const { return lesser(tolerance, greater(100 * noise, 1e-8 * scale)); }

  /// On the continuations of the guess's spans, or with `passes_poles`, of those across a pole.
  std::optional<Junction> converge(Junction guess, const Anchorage& anchorage,
                                   bool passes_poles = false) const;
  /// In whatever spans it comes to lie. Empty if that is beyond an edge.
  std::optional<Junction> settle(Junction guess, const Anchorage& anchorage) const;

  std::array<SurfaceModel, 2> surfaces;
  double tolerance;
  double scale;
  double noise;  ///< Two points this near are one.
};

/// Below this sine, surfaces touch and do not cross.
inline constexpr double least_crossing_sine = 3e-6;

}  // namespace clearway::detail
