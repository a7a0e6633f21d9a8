// The CPU's entry points for a gripper that turns, compiled once for each instruction set.
#pragma once

#include <functional>

#include "collision/proximity.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

/// A margin adds to the clearance.
struct TurnKernels {
  /// These two give a yes or no for the wrist.
  bool (*pose_is_free)(const TurnView&, const Vec4& pose);
  bool (*segment_is_free)(const TurnView&, const Vec4& from, const Vec4& to, Want, double margin);
  Hit (*query)(const TurnView&, const TurningPath&, Want, double margin);
};

/// This is `turning_hit` on the CPU.
Hit without_tables(const TurnView& view, const TurningPath& path, Want want, double margin);

/// For the best instruction set that this CPU has.
const TurnKernels& turn_kernels();

}  // namespace clearway::detail
