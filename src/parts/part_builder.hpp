// One part of a scene as a body of its own.
#pragma once

#include "body/body.hpp"
#include "clearway/scene.hpp"
#include "insides/shells.hpp"

namespace clearway::detail {

/// A rigid motion, reflected for the gripper.
struct Placement {
  Frame axes;
  Vec3 origin;

  Vec3 operator()(Vec3 p) const { return origin + axes[0] * p.x + axes[1] * p.y + axes[2] * p.z; }
};

struct PartNotes {
  double hull_error = 0;  ///< The most that a shell lies from what stands for it.
  Index open_shells = 0;
  Index dropped_points = 0;
  /// A cloud's shadows are cut off. They are whole within this distance of the bounds' centre.
  double valid_range = infinity;
};

/// It is part 0, and has no trees over its solids and anchors. A cloud may leave it empty.
struct PartBody {
  Body body;
  PartNotes notes;
  Leaks leaks{};  ///< Of a mesh.
};

/// The shape is valid. A shell within `hull_allowance` of its hull becomes that hull. The
/// gripper and its clearance stay within `gripper_range` of the origin that `place` leads to.
PartBody build_part(const Shape& shape, const Placement& place, double tolerance,
                    double hull_allowance, double gripper_range);

/// Of a valid mesh. Cracks are measured in metres, so a mesh of unknown unit needs `Mending::none`.
ShellSet shells_of(const Mesh& mesh, double weld_distance, Mending least = Mending::cracks);

}  // namespace clearway::detail
