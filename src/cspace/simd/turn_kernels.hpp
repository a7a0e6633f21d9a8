// The CPU's entry points for a gripper that turns, compiled once for each instruction set.
#pragma once

#include <functional>

#include "collision/proximity.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

struct TurnKernels {
  /// Of the wrist.
  bool (*pose_is_free)(const TurnView&, const Vec4& pose);
  /// Of the wrist too. Any contact will do, and `margin` adds to the clearance.
  bool (*segment_is_free)(const TurnView&, const Vec4& from, const Vec4& to, Want, double margin);
  /// In local coordinates, for a sweep with no step.
  bool (*is_free_at)(const TurnView&, const Sweep&, const Rotation&);
  /// `margin` adds to the clearance.
  Hit (*query)(const TurnView&, const TurningPath&, Want, double margin);
  /// Whether no surface comes within `distance` of a path, whatever the bounds. It may say no
  /// where there is up to 1.4 times `slack` more.
  bool (*keeps_distance)(const TurnView&, const TurningPath&, double distance, double slack);
  /// As those of `CpuKernels`, in local coordinates.
  NearestPair (*nearest_pair)(const BodyPair&, Vec3 position, const Rotation&, double slack,
                              double limit);
  void (*touched_pairs)(const BodyPair&, const Sweep&, const Rotation&,
                        const std::function<bool(NodePair, const NodeSum&)>& take);
};

/// For the best instruction set that this CPU has.
const TurnKernels& turn_kernels();

}  // namespace clearway::detail
