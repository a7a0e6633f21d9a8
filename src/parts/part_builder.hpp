// One part of a scene as a body of its own.
#pragma once

#include "body/body.hpp"
#include "clearway/scene.hpp"
#include "insides/shells.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

struct PartNotes {
  double hull_error = 0;  ///< The most that a shell lies from what stands for it.
  Index open_shells = 0;
  Index dropped_points = 0;
  /// Shadows and images are cut off. They are whole within this distance of the body's origin.
  double valid_range = infinity;
};

/// It is part 0, and has no trees over its solids and anchors. A cloud may leave it empty.
struct PartBody {
  Body body;
  PartNotes notes;
  Leaks leaks{};  ///< Only a mesh has any.
};

/// The shape is valid, and `place` leads to the body's frame. A shell within `hull_allowance` of
/// its hull becomes that hull. Shadows are whole within `range` of the body's origin.
PartBody build_part(const Shape& shape, const Transform<>& place, double tolerance,
                    double hull_allowance, double range);

/// The mesh is valid. Cracks are measured in metres, so a mesh of unknown unit needs
/// `Mending::none`.
ShellSet shells_of(const Mesh& mesh, double weld_distance, Mending least = Mending::cracks);

}  // namespace clearway::detail
