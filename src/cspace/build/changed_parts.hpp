// Which pairs of parts an edit has touched.
#pragma once

#include <functional>

#include "cspace/build/scene_bodies.hpp"

namespace clearway::detail {

using VisitPartPair = std::function<void(const Bodies& bodies, Index gripper_part, Index obstacle)>;

/// Visits each pair that came in `now` and each that went in `former`. A pair that has changed in
/// whether it may touch does both.
void for_each_changed_pair(const Bodies& now, const Bodies& former, const VisitPartPair& visit);

}  // namespace clearway::detail
