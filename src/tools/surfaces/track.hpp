// Points of a curve with its directions there, and the cubic pieces between them.
#pragma once

#include "tools/surfaces/junction.hpp"

namespace clearway::detail {

/// A cubic with unit directions at its ends.
struct HermitePiece {
  HermitePiece(Vec3 from, Vec3 leaving, Vec3 to, Vec3 arriving);

  Vec3 at(double t) const;
  Vec3 velocity_at(double t) const;
  /// The parameter that is nearest to the point, if that is near the piece.
  double parameter_of(Vec3 point) const;
  double distance_to(Vec3 point) const { return norm(at(parameter_of(point)) - point); }
  double length() const;
  std::array<Eigen::Vector3d, 4> to_public() const;

  std::array<Vec3, 4> controls;
};

/// At a crease, or where the parameters wrap round, two follow each other in one place.
struct TrackPoint {
  Junction junction;
  Vec3 direction;
};

struct Track {
  Vector<TrackPoint> points;
  bool is_closed = false;
  bool is_tangent = false;
  bool is_finished = true;

  /// The piece leads from point `i` to the next.
  HermitePiece piece(std::size_t i) const {
    return {points[i].junction.point(), points[i].direction, points[i + 1].junction.point(),
            points[i + 1].direction};
  }
  /// With a `direction`, only where it runs along that, either way.
  bool passes(Vec3 point, double reach, Vec3 direction = {}) const;
  double length() const;
  void reverse();
  /// Points within `noise` of the one before are left out.
  SeamBranch to_branch(double noise) const;
};

/// In radians, over one step of a tracer, which gives two points.
inline constexpr double turn_limit = 0.1;

/// Throws if a tracer has added too many.
void require_few_points(const Track& track);

inline double angle_of(Vec3 a, Vec3 b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

}  // namespace clearway::detail
