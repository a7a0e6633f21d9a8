// A scene as a space keeps it: every part has a name, and spaces share the shapes.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>

#include "clearway/joint_vector.hpp"
#include "clearway/scene.hpp"
#include "util/part_pair.hpp"

namespace clearway::detail {

struct SourcePart {
  std::string name;
  std::shared_ptr<const Shape> shape;
  Eigen::Vector3d position;
  Eigen::Quaterniond orientation;
  /// Its number in the space that this one is edited from, if what was built of it there still
  /// holds.
  Index kept = no_index;
  /// The same number, if it has only been translated since, by `shift`.
  Index moved = no_index;
  Eigen::Vector3d shift = Eigen::Vector3d::Zero();

  void forget_what_was_built() { kept = moved = no_index; }
};

/// What edits and allowed contacts need to know of a robot.
struct RobotSource {
  Vector<SourcePart> links;  ///< They have only their names.
  std::map<std::string, double> joint_values;
  /// Takes a state and those values. Throws if either is not valid.
  std::function<GripperPose(const JointVector&, const std::map<std::string, double>&)> tool_pose{};
};

struct Source {
  Scene settings;  ///< Its lists of parts are empty.
  Vector<SourcePart> gripper;
  Vector<SourcePart> obstacles;
  std::optional<RobotSource> robot{};
};

SourcePart source_of(Part part);
/// Throws unless the scene is valid.
Source source_of(const Scene& scene, std::optional<RobotSource> robot = {});
Scene scene_of(const Source& source);

bool is_same_shape(const Shape& a, const Shape& b);
std::set<const Shape*> shapes_in(const Source& source);

/// It is empty for an index that is not in the list.
std::string_view name_at(const Vector<SourcePart>& parts, std::int32_t index);

/// The largest margin that a mesh among these parts has.
double largest_margin(View<SourcePart> parts);

/// Sorted. Throws for an unknown name.
Vector<PartPair> allowed_pairs(const Source& source);

/// Whether both names are known. With a robot, a link or a gripper part may stand on either side.
bool has_sides_of(const AllowedContact& contact, const Source& source);
/// Throws unless they are, and lists the names that are known.
void require_sides_of(const AllowedContact& contact, const Source& source);

/// What the `ignore` of an image or a cloud names.
struct IgnoredParts {
  Vector<Index> moving;  ///< These count through a robot's links, and then the gripper's parts.
  Vector<Index> obstacles;
};
/// Throws for an unknown name.
IgnoredParts ignored_parts(const Source& source, const std::vector<std::string>& names);

/// Whether the part has this name, or one that goes on from it with a slash.
bool answers_to(const SourcePart& part, const std::string& name);
/// The parts that answer to the name. Throws if there is none, and lists those that there are.
/// `role` is for that message.
Vector<Index> parts_named(const Vector<SourcePart>& parts, const std::string& name,
                          const std::string& role);
bool has_part_named(const Vector<SourcePart>& parts, const std::string& name);

}  // namespace clearway::detail
