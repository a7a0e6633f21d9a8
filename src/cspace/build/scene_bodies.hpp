// The two bodies of a scene, and how they share its tolerance.
#pragma once

#include "collision/body_pair.hpp"
#include "parts/body_builder.hpp"

namespace clearway::detail {

struct Bodies {
  /// Its frame has the gripper's origin, and the world's axes at the scene's orientation. So
  /// translation needs no rotation.
  Assembly gripper;
  Assembly obstacles;  ///< Their frame lies at the centre of the bounds.
  Vector<PartPair> allowed{};

  BodyPair view() const { return {gripper.view(), obstacles.view(), allowed}; }
};

/// The source is valid. The parts that it marks as kept come from `former`. It applies
/// each `ignore` to the source.
Bodies build_bodies(Source& source, const Bodies& former, int threads);

/// Throws unless so many numbers can say where a gripper stood.
void check_seen_at(std::size_t count);

}  // namespace clearway::detail
