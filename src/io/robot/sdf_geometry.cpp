#include "io/robot/sdf_geometry.hpp"

#include "io/robot/sdf_elements.hpp"
#include "math/slerp.hpp"

namespace clearway::detail {
namespace {

/// In metres. Gazebo's planes have no end, whatever their size says, and block all below them.
constexpr double least_plane_size = 200;
constexpr double plane_depth = 10;

}  // namespace

std::optional<SdfGeometry> read_sdf_geometry(const XmlFile& xml, XmlElement collision) {
  SdfGeometry geometry{xml.at(collision)};
  const std::vector<XmlElement> shapes = children(collision.child("geometry"));
  if (shapes.empty()) geometry.location.fail("<collision> has no <geometry> with a shape");
  const XmlElement shape = shapes[0];
  const std::string_view kind = shape.name();
  const auto has = [&](const char* name) { return !shape.child(name).empty(); };
  const auto number = [&](const char* name) { return sdf_numbers(xml, shape, name, 1)[0]; };
  const auto vector = [&](const char* name) {
    return Eigen::Vector3d(sdf_numbers(xml, shape, name, 3).data());
  };
  if (kind == "empty") return std::nullopt;
  if (kind == "box") {
    geometry.primitive = Box{vector("size")};
  } else if (kind == "sphere") {
    geometry.primitive = Sphere{number("radius")};
  } else if (kind == "cylinder") {
    geometry.primitive = Cylinder{number("radius"), number("length")};
  } else if (kind.ends_with("capsule")) {
    geometry.primitive = Capsule{number("radius"), number("length")};
  } else if (kind == "ellipsoid") {
    geometry.primitive = Ellipsoid{vector("radii")};
  } else if (kind == "drake:ellipsoid") {
    geometry.primitive = Ellipsoid{{number("a"), number("b"), number("c")}};
  } else if (kind == "plane") {
    const Eigen::Vector3d up =
        has("normal") ? vector("normal").normalized() : Eigen::Vector3d::UnitZ();
    if (!(up.norm() > 0.5)) geometry.location.fail("the plane's normal has no length");
    const double given = has("size") ? std::ranges::max(sdf_numbers(xml, shape, "size", 2)) : 0;
    const double size = std::max(given, least_plane_size);
    geometry.primitive = Box{{size, size, plane_depth}};
    geometry.offset = {up * -plane_depth / 2, turn_from_z(up)};
  } else {
    geometry.mesh = text_in(shape.child("uri"));
    if (geometry.mesh.empty()) xml.at(shape).fail("<mesh> has no <uri>");
    if (has("scale")) geometry.scale = vector("scale");
  }
  return geometry;
}

}  // namespace clearway::detail
