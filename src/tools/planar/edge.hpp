// A point, segment or circular arc, and its distances and crossings in closed form.
#pragma once

#include "tools/planar/elements.hpp"

namespace clearway::detail {

struct PlaneEdge {
  /// Throws for any other element.
  explicit PlaneEdge(const Element& element);
  PlaneEdge(Vec2 first, Vec2 last) : from(first), to(last) {}
  /// Counterclockwise.
  PlaneEdge(Vec2 middle, double distance, double first_angle, double angle);

  bool is_arc() const { return radius > 0; }
  bool is_point() const { return !is_arc() && from == to; }
  bool has_ends() const { return !is_arc() || sweep < full_turn; }
  double magnitude() const { return greater(magnitude_of(from), magnitude_of(to)) + 2 * radius; }
  PlaneEdge moved(Vec2 shift) const;

  /// With a parameter from 0 to 1.
  Vec2 at(double u) const {
    return is_arc() ? centre + direction_at(start + u * sweep) * radius : lerp(from, to, u);
  }
  /// Finds the nearest point of its line or circle. A point beyond the edge is outside [0, 1].
  double parameter_of(Vec2 point) const;

  /// An arc's point in this direction from the centre, if it has one.
  std::optional<Vec2> toward(Vec2 direction) const;
  /// By the perpendicular or along the radius, if that point is on it.
  std::optional<Vec2> foot_of(Vec2 point) const;
  Vec2 nearest_to(Vec2 point) const;

  Vec2 from;
  Vec2 to;
  Vec2 centre{};
  double radius = 0;
  double start = 0;
  double sweep = 0;
};

/// Where the two meet within `noise`. Of a stretch that they share, its ends.
Vector<Vec2> common_points(const PlaneEdge& a, const PlaneEdge& b, double noise);

}  // namespace clearway::detail
