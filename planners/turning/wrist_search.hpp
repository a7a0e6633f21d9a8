#pragma once

#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// A taut path from the trees alone, in up to so many samples. Empty if they find none.
Vector<Vec4> search_quickly(const PoseSpace<Vec4>& space, const Vec4& start, View<Vec4> goals,
                            int samples, const StopTest& stop);

/// A taut path from a free pose to any of some others, a proof that there is none, or why neither
/// was reached. With `any_turns`, which needs an endless wrist, it may end at a goal's angle plus
/// full turns.
SearchResultOf<Vec4> search_completely(const PoseSpace<Vec4>& space, const Vec4& start,
                                       View<Vec4> given, bool any_turns,
                                       const SearchLimits& limits);

}  // namespace clearway::detail
