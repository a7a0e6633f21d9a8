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

/// The points (radii.x cos a, radii.y sin a) for a from `start` through `sweep`, turned by
/// `rotation`.
struct Ellipse {
  Eigen::Vector2d center = Eigen::Vector2d::Zero();
  Eigen::Vector2d radii = Eigen::Vector2d::Zero();
  double rotation = 0;
  double start = 0;
  double sweep = 2 * std::numbers::pi;
};

/// 1 to 16 control points.
struct BezierCurve {
  std::vector<Eigen::Vector2d> points{};
};

using Element = std::variant<Point, Segment, Line, Ray, Arc, Ellipse, BezierCurve>;

/// Elements in any order and direction. An outline is closed if their ends join up in loops, within
/// a thousandth of its size. Then a loop inside another is a hole.
using Outline = std::vector<Element>;

Eigen::Vector2d point_at(const BezierCurve& curve, double t);
std::pair<BezierCurve, BezierCurve> split(const BezierCurve& curve, double t);
/// Both are in [0, 1]. If `end` is the lesser, the stretch is reversed.
BezierCurve trim(const BezierCurve& curve, double begin, double end);

struct CurveHit {
  double t = 0;
  Eigen::Vector2d point = Eigen::Vector2d::Zero();  ///< The curve at t.
  bool tangent = false;                             ///< The curve runs along the figure there.
};

/// Each in the order of t. No hit lies in an overlap.
struct Intersections {
  std::vector<CurveHit> hits{};
  std::vector<std::array<double, 2>> overlaps{};  ///< Stretches of t that lie on the figure.
};

/// What is within 1.4e-14 of the largest coordinate counts as meeting. All of these functions throw
/// for a figure that is not finite, or has no positive radius or no direction.
Intersections intersect(const BezierCurve& curve, const Element& figure);

struct BatchOptions {
  int threads = 0;  ///< 0 takes all.
  Backend backend = Backend::automatic;
  WarningHandler on_warning{};
};

/// Each curve against the figure of the same number, or all against one.
std::vector<Intersections> intersect(std::span<const BezierCurve> curves,
                                     std::span<const Element> figures,
                                     const BatchOptions& options = {});

/// In seconds. A trajectory that only touches the zone enters and leaves at once.
struct ZoneVisit {
  double entry = 0;
  double exit = 0;
};

/// When the trajectory's x and y lie in the closed outline or on it.
std::vector<ZoneVisit> zone_visits(const Trajectory& trajectory, const Outline& zone);

struct Bite {
  double distance = 0;
  Eigen::Vector2d on_a = Eigen::Vector2d::Zero();
  Eigen::Vector2d on_b = Eigen::Vector2d::Zero();
  bool gap = false;  ///< They are apart, and this is their ordinary distance.
};

/// Of points, segments and arcs: see docs/planar.md. Empty for concentric arcs that neither overlap
/// in angle nor face each other.
std::optional<Bite> bite(const Element& a, const Element& b);
/// The largest among the elements that cross, or else the least gap. Parts of one element each are
/// taken as those elements.
std::optional<Bite> bite(const Outline& a, const Outline& b);

bool is_closed(const Outline& outline);

/// Of closed outlines of segments and arcs: the shortest translation of `b` after which they at
/// most touch. Zero if they do not overlap.
Eigen::Vector2d separation(const Outline& a, const Outline& b);

/// The closed outline from z = 0 to `height`. Its `margin` is at most the one given, and for a
/// scene a twentieth of its tolerance suits. Throws if the outline crosses itself.
Mesh prism(const Outline& outline, double height, double margin);

}  // namespace clearway
