// The shape of a <collision>. libsdformat would put a default in place of a size that is missing,
// and nothing in place of a shape that it does not know.
#pragma once

#include "io/loading/load_context.hpp"
#include "io/text/xml_file.hpp"

namespace clearway::detail {

struct SdfGeometry {
  Location location;
  std::optional<Shape> primitive{};
  Pose offset{};       ///< It places the primitive in the collision's frame.
  std::string mesh{};  ///< Its address, if there is no primitive.
  Eigen::Vector3d scale = Eigen::Vector3d::Ones();
};

/// `keep_sdf_geometry` has passed the collision. The result is empty if it has no shape.
std::optional<SdfGeometry> read_sdf_geometry(const XmlFile& xml, XmlElement collision);

}  // namespace clearway::detail
