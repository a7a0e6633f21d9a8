#include "io/robot/moveit_file.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

/// Types and the order of dimensions are those of shape_msgs/SolidPrimitive.
Shape read_primitive(const Field& field) {
  const std::string type = lower_case(field.at("type").text());
  const Field dimensions = field.at("dimensions");
  if (type == "box" || type == "1") return Box{Eigen::Vector3d(dimensions.numbers(3).data())};
  if (type == "sphere" || type == "2") return Sphere{dimensions.numbers(1)[0]};
  const bool is_cylinder = type == "cylinder" || type == "3";
  if (!is_cylinder && type != "cone" && type != "4") {
    field.at("type").fail("the primitive type " + in_quotes(type) +
                          " is not box, sphere, cylinder or cone");
  }
  const std::vector<double> size = dimensions.numbers(2);
  return is_cylinder ? Shape{Cylinder{size[1], size[0]}} : Shape{Cone{size[1], size[0]}};
}

Mesh read_inline_mesh(const Field& field) {
  Mesh mesh;
  for (const Field& vertex : field.at("vertices").items()) mesh.vertices.push_back(vertex.vector());
  for (const Field& triangle : field.at("triangles").items()) {
    const std::vector<double> corners =
        (triangle.is_map() ? triangle.at("vertex_indices") : triangle).numbers(3);
    const auto corner = [&](int i) { return to_count(corners[i], triangle.location()); };
    mesh.triangles.push_back({corner(0), corner(1), corner(2)});
  }
  return mesh;
}

std::string frame_of(const Field& stamped) {
  const std::optional<Field> header = stamped.find("header");
  const std::optional<Field> frame = header ? header->find("frame_id") : std::nullopt;
  const std::string name = frame ? frame->text() : "";
  return name.starts_with('/') ? name.substr(1) : name;
}

class SceneReader {
 public:
  explicit SceneReader(LoadContext& context) : context_(context) {}

  std::vector<Part> read(const Field& scene) {
    if (const auto diff = scene.find("is_diff");
        diff && (diff->text() == "1" || (diff->text() != "0" && diff->boolean()))) {
      context_.warn(diff->location(),
                    "the scene is only a diff, so obstacles may be missing; save the whole "
                    "planning scene, or set is_diff to false if this is all of it");
    }
    const Field world = scene.at("world");
    world.allow_keys({"collision_objects", "octomap"});
    refuse_octomap(world);
    if (const auto state = scene.find("robot_state")) {
      for (const Field& attached : state->items_at("attached_collision_objects")) {
        context_.warn(attached.location(),
                      "an object attached to the robot is not read; list it under 'gripper'");
      }
    }
    for (const Field& stamped : scene.items_at("fixed_frame_transforms")) add_frame(stamped);
    for (const Field& object : world.at("collision_objects").items()) add_object(object);
    return std::move(parts_);
  }

 private:
  static void refuse_octomap(const Field& world) {
    const std::optional<Field> outer = world.find("octomap");
    const std::optional<Field> inner = outer ? outer->find("octomap") : std::nullopt;
    if (inner && !inner->items_at("data").empty()) inner->fail("an octomap is not supported");
  }

  /// As MoveIt writes them: the header names the frame, and the child is the planning frame.
  void add_frame(const Field& stamped) {
    const std::string child = stamped.at("child_frame_id").text();
    require_planning_frame(child.starts_with('/') ? child.substr(1) : child, stamped);
    frames_[frame_of(stamped)] =
        read_moveit_pose(stamped.at("transform"), "translation", "rotation");
  }

  void require_planning_frame(const std::string& frame, const Field& field) {
    if (planning_frame_.empty()) planning_frame_ = frame;
    if (frame.empty() || frame == planning_frame_) return;
    field.fail("frame " + in_quotes(frame) + " cannot be resolved: the rest of the scene is in " +
               in_quotes(planning_frame_));
  }

  void add_object(const Field& object) {
    object.allow_keys({"header", "id", "type", "pose", "primitives", "primitive_poses", "meshes",
                       "mesh_poses", "planes", "plane_poses", "subframe_names", "subframe_poses",
                       "operation"});
    const std::string id = object.at("id").text();
    if (!object.items_at("planes").empty()) object.at("planes").fail(no_planes);
    if (const auto operation = object.find("operation")) {
      // ROS 2 writes the byte 0 as a NUL character, or in base 64.
      const std::set<std::string> adds{"0", "add", "2", "append", std::string(1, '\0'), "aa=="};
      if (!adds.contains(lower_case(std::string(trimmed(operation->text()))))) {
        operation->fail("only objects that are added can be read, not changes to a scene");
      }
    }
    Pose pose;
    if (const auto frame = frames_.find(frame_of(object)); frame != frames_.end()) {
      pose = frame->second;
    } else {
      require_planning_frame(frame_of(object), object);
    }
    if (const auto own = object.find("pose")) pose = pose * read_moveit_pose(*own);

    const std::size_t before = parts_.size();
    for (const auto& [shape, place] : posed_shapes(object, "primitives", "primitive_poses")) {
      parts_.push_back(context_.part(id, read_primitive(shape), pose * place, shape.location()));
    }
    for (const auto& [shape, place] : posed_shapes(object, "meshes", "mesh_poses")) {
      parts_.push_back(read_mesh(id, shape, pose * place));
    }
    if (parts_.size() == before) object.fail("object " + in_quotes(id) + " has no geometry");
  }

  static std::vector<std::pair<Field, Pose>> posed_shapes(const Field& object,
                                                          const std::string& shapes_key,
                                                          const std::string& poses_key) {
    const std::vector<Field> shapes = object.items_at(shapes_key);
    const std::vector<Field> poses = object.items_at(poses_key);
    const bool object_pose_serves = poses.empty() && shapes.size() == 1 && object.find("pose");
    if (poses.size() != shapes.size() && !object_pose_serves) {
      object.fail("the object has " + std::to_string(shapes.size()) + " " + shapes_key + " but " +
                  std::to_string(poses.size()) + " " + poses_key);
    }
    std::vector<std::pair<Field, Pose>> posed;
    posed.reserve(shapes.size());
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      posed.emplace_back(shapes[i], object_pose_serves ? Pose{} : read_moveit_pose(poses[i]));
    }
    return posed;
  }

  Part read_mesh(const std::string& id, const Field& field, const Pose& pose) {
    const std::optional<Field> resource = field.find("resource");
    if (!resource) return context_.part(id, read_inline_mesh(field), pose, field.location());
    field.allow_keys({"resource", "dimensions"});
    const std::optional<Field> scale = field.find("dimensions");
    return context_.mesh_part(id, resource->text(),
                              Scale::unless_one(scale ? scale->vector() : Eigen::Vector3d::Ones()),
                              UpAxis::unknown, pose, resource->location());
  }

  LoadContext& context_;
  std::string planning_frame_;
  std::map<std::string, Pose> frames_;
  std::vector<Part> parts_;
};

}  // namespace

Pose read_moveit_pose(const Field& field, std::string_view position_key,
                      std::string_view orientation_key) {
  field.allow_keys({position_key, orientation_key});
  Pose pose;
  if (const auto position = field.find(position_key)) pose.position = position->vector();
  if (const auto orientation = field.find(orientation_key)) {
    // ROS 1 leaves a quaternion that was never set at zero, and MoveIt takes that for no turn.
    bool is_set = false;
    for (const Field& part :
         orientation->is_map() ? orientation->entries() : orientation->items()) {
      is_set = is_set || part.number() != 0;
    }
    if (is_set) pose.orientation = orientation->quaternion();
  }
  return pose;
}

std::vector<Part> read_moveit_yaml(const Field& scene, LoadContext& context) {
  return SceneReader(context).read(scene);
}

}  // namespace clearway::detail
