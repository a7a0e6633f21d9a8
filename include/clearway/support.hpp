// Whether suction cups or fixture pads hold a part steady. Link clearway::tools.
#pragma once

#include <optional>

#include "clearway/error.hpp"
#include "clearway/scene.hpp"

namespace clearway {

/// A datum is the whole flat face that `point` lies on, or with a radius, a round spot on that
/// face.
struct Datum {
  Eigen::Vector3d point = Eigen::Vector3d::Zero();
  std::optional<double> radius{};
};

struct SupportOptions {
  /// A support is suitable if its ratio is above this.
  double threshold = 0.6;
  /// Adds faces with the primary's normal, farthest from it first, until the support is suitable.
  bool complete = false;
  WarningHandler on_warning{};
};

struct Support {
  /// This is the area of the datums' convex hull over that of the part's, seen along the primary's
  /// normal.
  double ratio = 0;
  bool suitable = false;  ///< The ratio is above the threshold.
  /// This is the first datum, or without any, the largest face.
  Datum primary{};
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
  std::vector<Datum> added{};

  /// These are for drawing. They run counterclockwise, in coordinates across the normal.
  std::vector<Eigen::Vector2d> part_hull{};
  std::vector<Eigen::Vector2d> datum_hull{};
  /// Each datum has one: first those that were given, then those that were added.
  std::vector<std::vector<Eigen::Vector2d>> footprints{};
};

/// Judges whether the datums hold the part steady. Throws for a datum that is off the part by more
/// than a thousandth of its size. A spot that overhangs its face is cut to it, with a warning.
Support check_support(const Mesh& part, const std::vector<Datum>& datums,
                      const SupportOptions& options = {});

}  // namespace clearway
