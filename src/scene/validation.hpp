// What makes a scene valid. Each check throws an Error that gives the cause.
#pragma once

#include "clearway/scene.hpp"
#include "math/vec3.hpp"

namespace clearway::detail {

/// In metres. With `least_tolerance`, it keeps rounding in double far below any tolerance.
inline constexpr double coordinate_limit = 1e6;
inline constexpr std::size_t point_limit = 50000000;   ///< It holds for each cloud.
inline constexpr std::size_t image_side_limit = 4096;  ///< In pixels.
inline constexpr double least_tolerance = 1e-6;

void validate(const Shape& shape);
void validate_for_gripper(const Shape& shape, const std::string& name);
void validate(const Eigen::Quaterniond& orientation);
/// Throws unless a part is valid. `title` begins the message.
void validate(const Shape& shape, const Eigen::Vector3d& position,
              const Eigen::Quaterniond& orientation, const std::string& title);
void validate(const Bounds& bounds);
void validate_position(const Eigen::Vector3d& position);
void validate_clearance(double clearance);
void validate_tolerance(double tolerance);
void validate(const Turn& turn);
void validate(const Scene& scene);
/// Such a scene needs no gripper, and has no bounds, orientation or turn.
void validate_around_robot(const Scene& scene);

/// For messages, to a tenth of a millimetre.
std::string position_text(Vec3 position);

}  // namespace clearway::detail
