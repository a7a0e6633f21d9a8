// Moves a path away from obstacles, to a preferred distance wherever there is room for that.
#pragma once

#include "planners/search/free_space.hpp"
#include "planners/search/path.hpp"

namespace clearway::detail {

template <class Point>
struct WidePathOf {
  Vector<Point> points;
  /// For each segment, a distance that it keeps with some to spare: the preferred one, or less.
  Vector<double> distances;
};

using WidePath = WidePathOf<Vec3>;

/// The path is free, and so is the result, which has the same ends. Where it is stopped, the rest
/// stays as it is.
WidePath widen(const ConfigurationSpace& space, const Path& path, double preferred,
               const StopTest& stop);

}  // namespace clearway::detail
