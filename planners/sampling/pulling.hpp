// The steps from the first path of two trees to a taut one.
#pragma once

#include "planners/sampling/lazy_roadmap.hpp"
#include "planners/sampling/shortener.hpp"

namespace clearway::detail {

/// That path may go the long way round an obstacle. The space also says if its tests are slow, by
/// `is_heavy`.
template <class Space>
void pull_from_trees(const Space& space, PathIn<Space>& path, const StopTest& stop) {
  // A path within this of the straight one has little to gain.
  constexpr double worth_a_look = 1.25;
  Shortener shortener(space, path);
  shortener.straighten();
  if (length_along(path) > worth_a_look * (path.back() - path.front()).norm() && !stop())
    search_shorter_path(space, path);
  space.is_heavy() ? shortener.pull_briefly(stop) : shortener.pull_taut(stop);
}

}  // namespace clearway::detail
