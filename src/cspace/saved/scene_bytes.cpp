#include "cspace/saved/scene_bytes.hpp"

#include <map>

namespace clearway::detail {
namespace {

/// Visits a shape's fields in the order of the file. Its kind there is its index in `Shape`.
template <class Kind, class Visit>
void for_each_field(Kind& shape, const Visit& visit) {
  if constexpr (requires { shape.size; }) visit(shape.size);
  if constexpr (requires { shape.radius; }) visit(shape.radius);
  if constexpr (requires { shape.radii; }) visit(shape.radii);
  if constexpr (requires { shape.length; }) visit(shape.length);
  if constexpr (requires { shape.vertices; }) visit(shape.vertices);
  if constexpr (requires { shape.triangles; }) visit(shape.triangles);
  if constexpr (requires { shape.margin; }) visit(shape.margin);
  if constexpr (requires { shape.is_surface; }) visit(shape.is_surface);
  if constexpr (requires { shape.points; }) visit(shape.points);
  if constexpr (requires { shape.depths; }) {
    // A space has applied each `ignore` by the time that it is saved.
    const auto each = [&](auto&... fields) { (visit(fields), ...); };
    each(shape.width, shape.height, shape.fx, shape.fy, shape.cx, shape.cy, shape.scale,
         shape.missing, shape.depths);
  }
}

/// Added to a shape's kind if it is a filled mesh, or a cloud whose viewpoint then follows. Scenes
/// without those keep the bytes that they had before there were any.
constexpr std::uint32_t kind_has_more = 256;

/// In place of a kind: the number of an earlier part in the same list, with the same shape,
/// follows.
constexpr std::uint32_t kind_as_before = 512;

struct FieldWriter {
  ByteWriter& writer;

  void operator()(double field) const { writer.put(field); }
  void operator()(bool field) const { writer.put(static_cast<std::uint8_t>(field)); }
  void operator()(const Eigen::Vector3d& field) const {
    for (const double value : field) writer.put(value);
  }
  void operator()(const Eigen::Quaterniond& field) const {
    for (const double value : field.coeffs()) writer.put(value);
  }
  void operator()(const PackedQuaternion& field) const { (*this)(Eigen::Quaterniond(field)); }
  void operator()(Joint::Kind field) const { writer.put(static_cast<std::uint32_t>(field)); }
  void operator()(DepthImage::Missing field) const {
    (*this)(field == DepthImage::Missing::blocked);
  }
  void operator()(std::size_t field) const { writer.put(static_cast<std::uint32_t>(field)); }
  template <class Array>
  void operator()(const Array& field) const {
    writer.put_array(field);
  }
};

struct FieldReader {
  ByteReader& reader;

  void operator()(bool& field) const { field = reader.get<std::uint8_t>() != 0; }
  void operator()(double& field) const { field = reader.get<double>(); }
  void operator()(Eigen::Vector3d& field) const {
    for (int i = 0; i < 3; ++i) field[i] = reader.get<double>();
  }
  template <int Alignment>
  void operator()(Eigen::Quaternion<double, Alignment>& field) const {
    for (int i = 0; i < 4; ++i) field.coeffs()[i] = reader.get<double>();
  }
  void operator()(Joint::Kind& field) const {
    field = static_cast<Joint::Kind>(reader.get<std::uint32_t>());
  }
  void operator()(DepthImage::Missing& field) const {
    field =
        reader.get<std::uint8_t>() != 0 ? DepthImage::Missing::blocked : DepthImage::Missing::free;
  }
  void operator()(std::size_t& field) const { field = reader.get<std::uint32_t>(); }
  template <class Array>
  void operator()(Array& field) const {
    reader.get_array(field);
  }
};

template <class Settings, class Visit>
void for_each_setting(Settings& scene, const Visit& visit) {
  visit(scene.orientation);
  visit(scene.bounds.min);
  visit(scene.bounds.max);
  visit(scene.clearance);
  visit(scene.tolerance);
}

template <class AnyJoint, class Visit>
void for_each_joint_field(AnyJoint& joint, const Visit& visit) {
  const auto each = [&](auto&... fields) { (visit(fields), ...); };
  each(joint.name, joint.kind, joint.parent, joint.child, joint.position, joint.orientation,
       joint.axis, joint.min, joint.max, joint.velocity, joint.acceleration, joint.jerk,
       joint.mimic, joint.multiplier, joint.offset);
}

template <class Description, class Visit>
void for_each_robot_setting(Description& robot, const Visit& visit) {
  visit(robot.tool);
  visit(robot.position);
  visit(robot.orientation);
  visit(robot.tolerance);
}

/// A list is its length, in 4 bytes, and its items.
template <class List, class Put>
void put_list(const List& list, ByteWriter& writer, const Put& put_item) {
  writer.put(size_of(list));
  for (const auto& item : list) put_item(item);
}

template <class Item, class Get>
void get_list(std::vector<Item>& list, ByteReader& reader, const Get& get_item) {
  for (auto count = reader.get<Index>(); count > 0; --count) get_item(list.emplace_back());
}

template <std::size_t Kind = 0>
Shape shape_of_kind(std::uint32_t kind) {
  if constexpr (Kind < std::variant_size_v<Shape>) {
    return kind == Kind ? Shape(std::in_place_index<Kind>) : shape_of_kind<Kind + 1>(kind);
  } else {
    throw Error("a shape is of the unknown kind " + std::to_string(kind));
  }
}

void put_shape(const Shape& shape, ByteWriter& writer) {
  const FieldWriter put{writer};
  const Mesh* mesh = std::get_if<Mesh>(&shape);
  const PointCloud* cloud = std::get_if<PointCloud>(&shape);
  const bool has_viewpoint = cloud != nullptr && cloud->viewpoint;
  const bool has_more = has_viewpoint || (mesh != nullptr && mesh->is_filled);
  writer.put(static_cast<std::uint32_t>(shape.index()) + (has_more ? kind_has_more : 0));
  std::visit([&](const auto& kind) { for_each_field(kind, put); }, shape);
  if (has_viewpoint) put(*cloud->viewpoint);
}

Shape get_shape(ByteReader& reader, View<Part> earlier) {
  const FieldReader get{reader};
  const auto kind = reader.get<std::uint32_t>();
  if (kind == kind_as_before) {
    const auto part = reader.get<Index>();
    if (part >= earlier.size()) throw Error("a shape is that of a part which is not there");
    return earlier[part].shape;
  }
  Shape shape = shape_of_kind(kind & ~kind_has_more);
  std::visit([&](auto& fields) { for_each_field(fields, get); }, shape);
  if ((kind & kind_has_more) == 0) return shape;
  if (Mesh* mesh = std::get_if<Mesh>(&shape)) {
    mesh->is_filled = true;
  } else if (PointCloud* cloud = std::get_if<PointCloud>(&shape)) {
    get(cloud->viewpoint.emplace());
  } else {
    throw Error("a shape is of the unknown kind " + std::to_string(kind));
  }
  return shape;
}

const Shape& shape_in(const SourcePart& part) { return *part.shape; }
const Shape& shape_in(const Part& part) { return part.shape; }

template <class AnyPart>
void put_parts(const Vector<AnyPart>& parts, ByteWriter& writer) {
  const FieldWriter put{writer};
  std::map<const Shape*, Index> firsts;
  put_list(parts, writer, [&](const AnyPart& part) {
    put(part.name);
    put(part.position);
    put(part.orientation);
    const auto [first, is_new] = firsts.try_emplace(&shape_in(part), &part - parts.data());
    if (is_new) {
      put_shape(shape_in(part), writer);
    } else {
      writer.put(kind_as_before);
      writer.put(first->second);
    }
  });
}

void get_parts(std::vector<Part>& parts, ByteReader& reader) {
  const FieldReader get{reader};
  get_list(parts, reader, [&](Part& part) {
    get(part.name);
    get(part.position);
    get(part.orientation);
    part.shape = get_shape(reader, {parts.data(), parts.size() - 1});
  });
}

}  // namespace

void put_scene(const Source& source, ByteWriter& writer) {
  const FieldWriter put{writer};
  for_each_setting(source.settings, put);
  put_parts(source.gripper, writer);
  put_parts(source.obstacles, writer);
  put_list(source.settings.allowed_contacts, writer, [&](const AllowedContact& contact) {
    put(contact.gripper_part);
    put(contact.obstacle);
  });
}

Scene get_scene(ByteReader& reader) {
  const FieldReader get{reader};
  Scene scene;
  for_each_setting(scene, get);
  get_parts(scene.gripper, reader);
  get_parts(scene.obstacles, reader);
  get_list(scene.allowed_contacts, reader, [&](AllowedContact& contact) {
    get(contact.gripper_part);
    get(contact.obstacle);
  });
  return scene;
}

void put_robot(const RobotDescription& robot, ByteWriter& writer) {
  const FieldWriter put{writer};
  for_each_robot_setting(robot, put);
  put_list(robot.links, writer, [&](const Link& link) {
    put(link.name);
    put_parts(link.parts, writer);
  });
  put_list(robot.joints, writer, [&](const Joint& joint) { for_each_joint_field(joint, put); });
  put_list(robot.planned, writer, put);
  put_list(robot.joint_values, writer, [&](const auto& entry) {
    put(entry.first);
    put(entry.second);
  });
  put(robot.disabled_pairs.has_value());
  if (!robot.disabled_pairs) return;
  put_list(*robot.disabled_pairs, writer, [&](const auto& pair) {
    for (const std::string& name : pair) put(name);
  });
}

RobotDescription get_robot(ByteReader& reader) {
  const FieldReader get{reader};
  RobotDescription robot;
  for_each_robot_setting(robot, get);
  get_list(robot.links, reader, [&](Link& link) {
    get(link.name);
    get_parts(link.parts, reader);
  });
  get_list(robot.joints, reader, [&](Joint& joint) { for_each_joint_field(joint, get); });
  get_list(robot.planned, reader, get);
  for (auto count = reader.get<Index>(); count > 0; --count) {
    std::string name;
    get(name);
    get(robot.joint_values[name]);
  }
  if (reader.get<std::uint8_t>() == 0) return robot;
  get_list(robot.disabled_pairs.emplace(), reader, [&](auto& pair) {
    for (std::string& name : pair) get(name);
  });
  return robot;
}

void put_turn(const Turn& turn, ByteWriter& writer) {
  writer.put(static_cast<std::uint32_t>(turn.kind));
  FieldWriter{writer}(turn.axis);
  writer.put(turn.min);
  writer.put(turn.max);
}

Turn get_turn(ByteReader& reader) {
  Turn turn{static_cast<Turn::Kind>(reader.get<std::uint32_t>())};
  FieldReader{reader}(turn.axis);
  turn.min = reader.get<double>();
  turn.max = reader.get<double>();
  return turn;
}

}  // namespace clearway::detail
