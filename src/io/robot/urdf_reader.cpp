#include "io/robot/urdf_reader.hpp"

#include <algorithm>

#include "util/messages.hpp"

namespace clearway::detail {

UrdfReader::UrdfReader(const UrdfRequest& request, const UrdfModel& model, LoadContext& context)
    : request_(request), model_(model), context_(context) {
  for (const auto& [location, text] : model_.warnings) context_.warn(location, text);
  for (const auto& [name, given] : request_.joints) check_joint_value(name, given);
}

void UrdfReader::check_joint_value(const std::string& name,
                                   const UrdfRequest::JointValue& given) const {
  const urdf::JointConstSharedPtr joint = model_.robot->getJoint(name);
  if (!joint || !has_one_axis(*joint)) {
    std::vector<std::string> known;
    for (const auto& [other, j] : model_.robot->joints_) {
      if (has_one_axis(*j) && !j->mimic) known.push_back(other);
    }
    given.location.fail((joint ? "no value can move joint " : "unknown joint ") + in_quotes(name) +
                        "; those that take one are: " + comma_list(known));
  }
  // Lets pass a limit that was rounded to three decimals.
  constexpr double slack = 1e-3;
  if (joint->mimic) {
    if (std::abs(given.value - value_of(*joint)) <= 1e-6) return;
    given.location.fail("joint " + in_quotes(name) + " mimics " +
                        in_quotes(joint->mimic->joint_name) + "; set that one instead");
  }
  if (joint->type == urdf::Joint::CONTINUOUS || !joint->limits) return;
  if (given.value < joint->limits->lower - slack || given.value > joint->limits->upper + slack) {
    given.location.fail("joint " + in_quotes(name) + " runs from " + to_text(joint->limits->lower) +
                        " to " + to_text(joint->limits->upper) + ", so it cannot be " +
                        to_text(given.value));
  }
}

double UrdfReader::value_of(const urdf::Joint& joint) const {
  double factor = 1;
  double offset = 0;
  const urdf::Joint* leader = &joint;
  for (std::size_t steps = 0; leader->mimic; ++steps) {
    offset += factor * leader->mimic->offset;
    factor *= leader->mimic->multiplier;
    const std::string& name = leader->mimic->joint_name;
    const Location& location = model_.joints.at(leader->name).location;
    leader = model_.robot->getJoint(name).get();
    if (leader == nullptr)
      location.fail("the joint mimics " + in_quotes(name) + ", which does not exist");
    if (steps > model_.robot->joints_.size()) location.fail("joints mimic each other in a cycle");
  }
  const auto given = request_.joints.find(leader->name);
  return offset +
         factor * (given == request_.joints.end() ? resting_value(*leader) : given->second.value);
}

/// As in MoveIt: 0 if the joint can be there within its soft limits, and else the middle of its
/// range.
double UrdfReader::resting_value(const urdf::Joint& joint) const {
  if (!has_one_axis(joint) || joint.type == urdf::Joint::CONTINUOUS || !joint.limits) return 0;
  const UrdfModel::JointNote& note = model_.joints.at(joint.name);
  const auto [least, most] = std::minmax(joint.limits->lower, joint.limits->upper);
  const double lower = std::clamp(std::min(note.soft_lower, note.soft_upper), least, most);
  const double upper = std::clamp(std::max(note.soft_lower, note.soft_upper), least, most);
  if (lower <= 0 && upper >= 0) return 0;
  const double middle = (lower + upper) / 2;
  context_.warn(
      note.location,
      "joint " + in_quotes(joint.name) + " runs from " + to_text(lower) + " to " + to_text(upper) +
          (lower > least || upper < most ? " within its soft limits" : "") +
          ", so it is put at the middle, " + to_text(middle) + "; give its value under 'joints'");
  return middle;
}

void UrdfReader::add_geometry(const urdf::Link& link, const Pose& pose,
                              std::vector<Part>& parts) const {
  if (std::ranges::count(model_.links_with_visuals_only, link.name) > 0) {
    context_.warn({request_.file}, "link " + in_quotes(link.name) +
                                       " has visual but no collision geometry, and blocks nothing");
  }
  const std::vector<UrdfModel::CollisionNote>& notes = model_.collisions.at(link.name);
  for (std::size_t i = 0; i < notes.size(); ++i) {
    const urdf::Collision& collision = *link.collision_array[i];
    parts.push_back(
        part_of(link.name, *collision.geometry, pose * to_pose(collision.origin), notes[i]));
  }
}

Part UrdfReader::part_of(const std::string& name, const urdf::Geometry& geometry, const Pose& pose,
                         const UrdfModel::CollisionNote& note) const {
  const Location& location = note.location;
  if (const auto* mesh = dynamic_cast<const urdf::Mesh*>(&geometry)) {
    return context_.mesh_part(name, mesh->filename, Scale::unless_one(to_vector(mesh->scale)),
                              UpAxis::unknown, pose, location);
  }
  if (const auto* box = dynamic_cast<const urdf::Box*>(&geometry)) {
    return context_.part(name, Box{to_vector(box->dim)}, pose, location);
  }
  if (const auto* sphere = dynamic_cast<const urdf::Sphere*>(&geometry)) {
    return context_.part(name, Sphere{sphere->radius}, pose, location);
  }
  if (const auto* cylinder = dynamic_cast<const urdf::Cylinder*>(&geometry)) {
    return context_.part(name,
                         note.is_capsule ? Shape{Capsule{cylinder->radius, cylinder->length}}
                                         : Shape{Cylinder{cylinder->radius, cylinder->length}},
                         pose, location);
  }
  location.fail("this kind of geometry is not supported");
}

}  // namespace clearway::detail
