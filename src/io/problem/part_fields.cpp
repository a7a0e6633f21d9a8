#include "io/problem/part_fields.hpp"

#include <algorithm>

#include "io/problem/camera_fields.hpp"
#include "io/problem/element_fields.hpp"
#include "io/problem/patch_fields.hpp"
#include "io/robot/moveit_file.hpp"
#include "io/robot/sdf_file.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

constexpr std::array<std::string_view, 14> kinds{"box",   "sphere", "cylinder",  "capsule", "cone",
                                                 "mesh",  "urdf",   "moveit",    "points",  "prism",
                                                 "patch", "sdf",    "ellipsoid", "depth"};

/// The one entry that says what the part is.
Field shape_entry(const Field& part) {
  std::vector<Field> found;
  for (const Field& entry : part.entries()) {
    if (std::ranges::count(kinds, entry.name()) > 0) found.push_back(entry);
  }
  std::vector<std::string_view> keys{
      "name",       "position", "orientation", "scale",  "link",          "joints",
      "radius",     "solid",    "hull",        "up",     "viewpoint",     "args",
      "intrinsics", "margin",   "missing",     "ignore", "ignore_within", "seen_at"};
  keys.insert(keys.end(), kinds.begin(), kinds.end());
  part.allow_keys(keys);
  if (found.empty()) part.fail("a part needs one of " + comma_list(kinds));
  if (found.size() > 1) {
    found[1].fail("a part has one shape, not both " + in_quotes(found[0].name()) + " and " +
                  in_quotes(found[1].name()));
  }
  const std::string& kind = found[0].name();
  for (const auto& [key, owner] : {std::pair{"link", "urdf"},
                                   {"joints", "urdf"},
                                   {"args", "urdf"},
                                   {"radius", "points"},
                                   {"viewpoint", "points"},
                                   {"intrinsics", "depth"},
                                   {"margin", "depth"},
                                   {"missing", "depth"},
                                   {"up", "mesh"}}) {
    const std::optional<Field> option = part.find(key);
    if (option && kind != owner)
      option->fail(in_quotes(key) + " goes with " + in_quotes(owner) + " only");
  }
  const bool is_seen = kind == "points" || kind == "depth";
  if (const auto scale = part.find("scale"); scale && kind != "mesh" && !is_seen)
    scale->fail("'scale' goes with 'mesh', 'points' and 'depth' only");
  for (const char* key : {"ignore", "ignore_within", "seen_at"}) {
    if (const std::optional<Field> option = part.find(key); option && !is_seen)
      option->fail(in_quotes(key) + " goes with 'points' and 'depth' only");
  }
  for (const char* key : {"solid", "hull"}) {
    const std::optional<Field> option = part.find(key);
    if (option && kind != "mesh" && kind != "urdf" && kind != "moveit" && kind != "sdf")
      option->fail(in_quotes(key) + " goes with 'mesh', 'urdf', 'sdf' and 'moveit' only");
  }
  return found[0];
}

Shape read_basic_shape(const Field& shape, double margin) {
  if (shape.name() == "patch") {
    const NurbsPatch patch = read_patch(shape);
    return shape.location().blame([&] { return to_mesh(patch, margin); });
  }
  if (shape.name() == "prism") {
    shape.allow_keys({"outline", "height"});
    const Outline outline = read_outline(shape.at("outline"));
    const double height = shape.at("height").number();
    return shape.location().blame([&] { return prism(outline, height, margin); });
  }
  if (shape.name() == "box") return Box{shape.vector()};
  if (shape.name() == "ellipsoid") {
    shape.allow_keys({"radii"});
    return Ellipsoid{shape.at("radii").vector()};
  }
  if (shape.name() == "sphere") {
    shape.allow_keys({"radius"});
    return Sphere{shape.at("radius").number()};
  }
  shape.allow_keys({"radius", "length"});
  const double radius = shape.at("radius").number();
  const double length = shape.at("length").number();
  if (shape.name() == "cylinder") return Cylinder{radius, length};
  if (shape.name() == "capsule") return Capsule{radius, length};
  return Cone{radius, length};
}

Scale read_scale(const Field& part) {
  const std::optional<Field> scale = part.find("scale");
  if (!scale) return {};
  const bool has_three = scale->is_list() || scale->is_map();
  return {has_three ? scale->vector() : Eigen::Vector3d::Constant(scale->number()), true};
}

UpAxis read_up_axis(const Field& part) {
  const std::optional<Field> up = part.find("up");
  if (!up) return UpAxis::unknown;
  const std::string axis = lower_case(up->text());
  if (axis != "y" && axis != "z") up->fail("'up' must be y or z, not " + in_quotes(up->text()));
  return axis == "y" ? UpAxis::y : UpAxis::z;
}

PointCloud read_cloud(const Field& part, const Field& shape, LoadContext& context) {
  std::optional<Eigen::Vector3d> viewpoint;
  if (const auto field = part.find("viewpoint")) viewpoint = field->vector();
  PointCloud cloud = context.cloud(shape.text(), part.at("radius").number(), viewpoint,
                                   read_scale(part), shape.location());
  read_ignore(part, cloud);
  return cloud;
}

std::vector<Part> read_assembly(const Field& part, const Field& shape, LoadContext& context) {
  const std::filesystem::path file = existing_file(shape, context);
  if (shape.name() == "sdf") return read_sdf(file, context);
  if (shape.name() == "moveit") {
    const bool is_text = lower_case(file.extension().string()) == ".scene";
    std::vector<Part> parts =
        is_text ? read_moveit_text(file, context) : read_moveit_yaml(Field::load(file), context);
    if (parts.empty()) context.warn({file}, "the scene has no objects");
    return parts;
  }
  return read_urdf(read_urdf_request(part, file), context);
}

void add_part(const Field& part, LoadContext& context, std::vector<Part>& parts) {
  const Field shape = shape_entry(part);
  const std::optional<Field> name = part.find("name");
  Pose pose;
  if (const auto position = part.find("position")) pose.position = position->vector();
  if (const auto orientation = part.find("orientation"))
    pose.orientation = orientation->quaternion();

  context.choose_inside(read_inside(part));
  const auto name_or_stem = [&] {
    return name ? name->text() : std::filesystem::path(shape.text()).stem().string();
  };
  if (shape.name() == "mesh") {
    parts.push_back(context.mesh_part(name_or_stem(), shape.text(), read_scale(part),
                                      read_up_axis(part), pose, shape.location()));
  } else if (shape.name() == "points") {
    parts.push_back(
        context.part(name_or_stem(), read_cloud(part, shape, context), pose, shape.location()));
  } else if (shape.name() == "depth") {
    parts.push_back(context.part(name_or_stem(),
                                 read_depth_image(part, existing_file(shape, context)), pose,
                                 part.location()));
  } else if (shape.name() == "urdf" || shape.name() == "sdf" || shape.name() == "moveit") {
    for (Part& member : read_assembly(part, shape, context))
      parts.push_back(as_member(std::move(member), name ? name->text() : "", pose));
  } else {
    parts.push_back(context.part(name ? name->text() : part.name(),
                                 read_basic_shape(shape, context.tolerance() / 20), pose,
                                 shape.location()));
  }
}

}  // namespace

InsideChoice read_inside(const Field& part) {
  InsideChoice inside;
  if (const auto solid = part.find("solid")) inside.solid = solid->boolean();
  if (const auto hull = part.find("hull")) inside.hull = hull->boolean();
  return inside;
}

std::filesystem::path existing_file(const Field& address, const LoadContext& context) {
  std::filesystem::path file = context.resolve(address.text(), address.location());
  std::error_code ignored;
  if (!std::filesystem::exists(file, ignored)) address.fail("there is no file " + file.string());
  return file;
}

UrdfRequest read_urdf_request(const Field& part, const std::filesystem::path& file) {
  UrdfRequest request{file, "", part.location(), {}};
  if (const auto link = part.find("link")) {
    request.link = link->text();
    request.link_location = link->location();
  }
  if (const auto joints = part.find("joints")) {
    for (const Field& joint : joints->entries())
      request.joints[joint.name()] = {joint.number(), joint.location()};
  }
  if (const auto arguments = part.find("args")) {
    for (const Field& argument : arguments->entries())
      request.arguments[argument.name()] = argument.text();
  }
  return request;
}

std::vector<Part> read_parts(const Field& list, LoadContext& context) {
  if (!list.is_list()) list.fail(list.name() + " must be a list of parts");
  std::vector<Part> parts;
  for (const Field& part : list.items()) add_part(part, context, parts);
  return parts;
}

}  // namespace clearway::detail
