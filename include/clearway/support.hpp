// Whether suction cups or fixture pads hold a part steady. Link clearway::tools.
#pragma once

#include <optional>

#include "clearway/error.hpp"
#include "clearway/scene.hpp"

namespace clearway {

/// The whole flat face that `point` lies on, or with a radius, a round spot on that face.
struct Datum {
  Eigen::Vector3d point = Eigen::Vector3d::Zero();
  std::optional<double> radius{};
};

struct SupportOptions {
  double threshold = 0.6;
  /// Adds faces with the primary's normal, farthest from it first, until the support is suitable.
  bool complete = false;
  WarningHandler on_warning{};
};

struct Support {
  /// Of the areas of the hulls of the datums and of the part, seen along the primary's normal.
  double ratio = 0;
  bool suitable = false;  ///< The ratio is above the threshold.
  Datum primary{};        ///< The first datum, or without any, the largest face.
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
  std::vector<Datum> added{};

  /// In coordinates across the normal, counterclockwise: for drawing.
  std::vector<Eigen::Vector2d> part_hull{};
  std::vector<Eigen::Vector2d> datum_hull{};
  std::vector<std::vector<Eigen::Vector2d>> footprints{};  ///< Of each: the given, then the added.
};

/// Throws for a datum that is off the part by more than a thousandth of its size. A spot that
/// overhangs its face is cut to it, with a warning.
Support check_support(const Mesh& part, const std::vector<Datum>& datums,
                      const SupportOptions& options = {});

}  // namespace clearway
