// Figures in the plane: where a curve meets one, and how far two cut into each other. Link
// clearway::tools.
#pragma once

#include <numbers>
#include <optional>
#include <span>
#include <utility>

#include "clearway/configuration_space.hpp"

namespace clearway {

struct Point {
  Eigen::Vector2d at = Eigen::Vector2d::Zero();
};

struct Segment {
  Eigen::Vector2d from = Eigen::Vector2d::Zero();
  Eigen::Vector2d to = Eigen::Vector2d::Zero();
};

struct Line {
  Eigen::Vector2d point = Eigen::Vector2d::Zero();
  Eigen::Vector2d direction = Eigen::Vector2d::UnitX();
};

struct Ray {
  Eigen::Vector2d point = Eigen::Vector2d::Zero();
  Eigen::Vector2d direction = Eigen::Vector2d::UnitX();
};

/// Angles run counterclockwise from +x, and a negative sweep clockwise. By default it is a circle.
struct Arc {
  Eigen::Vector2d center = Eigen::Vector2d::Zero();
  double radius = 0;
  double start = 0;
  double sweep = 2 * std::numbers::pi;
};

/// Has the points (radii.x cos a, radii.y sin a) for a from `start` through `sweep`, turned by
/// `rotation`. Angles are in radians.
struct Ellipse {
  Eigen::Vector2d center = Eigen::Vector2d::Zero();
  Eigen::Vector2d radii = Eigen::Vector2d::Zero();
  double rotation = 0;
  double start = 0;
  double sweep = 2 * std::numbers::pi;
};

/// A curve has 1 to 16 control points, and its parameter t runs from 0 to 1.
struct BezierCurve {
  std::vector<Eigen::Vector2d> points{};
};

using Element = std::variant<Point, Segment, Line, Ray, Arc, Ellipse, BezierCurve>;

/// An outline has its elements in any order and direction. It is closed if their ends join up in
/// loops, within a thousandth of its size. Then a loop inside another is a hole.
using Outline = std::vector<Element>;

/// Returns the curve's point at t.
Eigen::Vector2d point_at(const BezierCurve& curve, double t);
/// Returns the parts of the curve before and after t.
std::pair<BezierCurve, BezierCurve> split(const BezierCurve& curve, double t);
/// Returns the part between two parameters in [0, 1]. If `end` is the lesser, that runs backward.
BezierCurve trim(const BezierCurve& curve, double begin, double end);

struct CurveHit {
  double t = 0;
  /// This is the curve's point at t.
  Eigen::Vector2d point = Eigen::Vector2d::Zero();
  bool tangent = false;  ///< The curve runs along the figure there.
};

/// Lists hits and overlaps, each in the order of t. No hit lies in an overlap.
struct Intersections {
  std::vector<CurveHit> hits{};
  /// Over these stretches of t, the curve lies on the figure.
  std::vector<std::array<double, 2>> overlaps{};
};

/// Finds where a curve meets a figure, up to 1.4e-14 of the largest coordinate. Like all functions
/// here, it throws for a figure that is not finite, or has no positive radius or no direction.
Intersections intersect(const BezierCurve& curve, const Element& figure);

struct BatchOptions {
  int threads = 0;  ///< 0 takes all.
  Backend backend = Backend::automatic;
  WarningHandler on_warning{};
};

/// Intersects each curve with the figure of the same number, or all with one figure.
std::vector<Intersections> intersect(std::span<const BezierCurve> curves,
                                     std::span<const Element> figures,
                                     const BatchOptions& options = {});

/// Its times are in seconds. A trajectory that only touches the zone enters and leaves at once.
struct ZoneVisit {
  double entry = 0;
  double exit = 0;
};

/// Finds when the trajectory's x and y lie in the closed outline or on it.
std::vector<ZoneVisit> zone_visits(const Trajectory& trajectory, const Outline& zone);

/// Says how far two figures cut into each other, and between which two points.
struct Bite {
  double distance = 0;
  Eigen::Vector2d on_a = Eigen::Vector2d::Zero();
  Eigen::Vector2d on_b = Eigen::Vector2d::Zero();
  bool gap = false;  ///< They are apart, and this is their ordinary distance.
};

/// Measures the bite of two points, segments or arcs, as docs/planar.md defines it. Returns nothing
/// for concentric arcs that neither overlap in angle nor face each other.
std::optional<Bite> bite(const Element& a, const Element& b);
/// Returns the largest bite among the elements that cross, or else the least gap. Outlines of one
/// element each are taken as those elements.
std::optional<Bite> bite(const Outline& a, const Outline& b);

/// Tells whether the ends of the elements join up in loops.
bool is_closed(const Outline& outline);

/// Returns the shortest translation of `b` after which the two at most touch, or zero if they do
/// not overlap. Both must be closed outlines of segments and arcs.
Eigen::Vector2d separation(const Outline& a, const Outline& b);

/// Extrudes a closed outline from z = 0 to `height`. The mesh's `margin` is at most the one given,
/// and for a scene a twentieth of its tolerance suits. Throws if the outline crosses itself.
Mesh prism(const Outline& outline, double height, double margin);

}  // namespace clearway
