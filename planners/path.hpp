#pragma once

#include <functional>
#include <string>

#include "geometry/vec3.hpp"

namespace clearway::detail {

using Path = Vector<Vec3>;
using StopTest = std::function<bool()>;

inline double length_of(const Path& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

struct SearchResult {
  enum class Outcome { found, no_path, stopped, out_of_memory, too_narrow };

  Outcome outcome = Outcome::stopped;
  Path path{};
  Vector<Index> barrier{};  ///< The obstacles that prove `no_path`.
};

}  // namespace clearway::detail
