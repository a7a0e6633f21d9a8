#include "planners/search/taut.hpp"

#include "planners/search/puller.hpp"

namespace clearway::detail {

void pull_taut(const FreeSpace& space, Path& path, const StopTest& stop) {
  Puller(space, path).pull(stop);
}

void thin_out(const FreeSpace& space, Path& path) { Puller(space, path).thin_out(); }

}  // namespace clearway::detail
