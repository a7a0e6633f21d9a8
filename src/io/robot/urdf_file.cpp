#include "io/robot/urdf_file.hpp"

#include <algorithm>

#include "io/robot/urdf_model.hpp"
#include "io/robot/xacro_file.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

Eigen::Vector3d to_vector(const urdf::Vector3& v) { return {v.x, v.y, v.z}; }

Pose to_pose(const urdf::Pose& pose) {
  const urdf::Rotation& q = pose.rotation;
  return {to_vector(pose.position), Eigen::Quaterniond(q.w, q.x, q.y, q.z)};
}

bool has_one_axis(const urdf::Joint& joint) {
  return joint.type == urdf::Joint::REVOLUTE || joint.type == urdf::Joint::CONTINUOUS ||
         joint.type == urdf::Joint::PRISMATIC;
}

UrdfModel model_of(const UrdfRequest& request, LoadContext& context) {
  if (lower_case(request.file.extension().string()) == ".xacro")
    return read_xacro(request.file, request.arguments, context);
  if (!request.arguments.empty())
    Location{request.file}.fail("'args' goes with a file whose name ends in .xacro");
  return parse_urdf(read_text(request.file), request.file);
}

class UrdfReader {
 public:
  UrdfReader(const UrdfRequest& request, LoadContext& context)
      : request_(request), context_(context), model_(model_of(request, context)) {}

  std::vector<Part> read() {
    for (const auto& [location, text] : model_.warnings) context_.warn(location, text);
    for (const auto& [name, given] : request_.joints) check_joint_value(name, given);
    std::vector<Part> parts;
    std::vector<std::pair<urdf::LinkConstSharedPtr, Pose>> pending{{top_link(), Pose{}}};
    for (std::size_t next = 0; next < pending.size(); ++next) {
      const auto [link, pose] = pending[next];
      add_geometry(*link, pose, parts);
      for (const urdf::JointSharedPtr& joint : link->child_joints) {
        pending.emplace_back(model_.robot->getLink(joint->child_link_name),
                             pose * joint_pose(*joint));
      }
    }
    if (parts.empty()) {
      Location{request_.file}.fail("link " + in_quotes(pending[0].first->name) +
                                   " and those below it have no collision geometry");
    }
    return parts;
  }

 private:
  urdf::LinkConstSharedPtr top_link() const {
    if (request_.link.empty()) return model_.robot->getRoot();
    if (urdf::LinkConstSharedPtr link = model_.robot->getLink(request_.link)) return link;
    std::vector<std::string> known;
    for (const auto& entry : model_.robot->links_) known.push_back(entry.first);
    request_.link_location.fail("unknown link " + in_quotes(request_.link) + "; " +
                                request_.file.filename().string() + " has " + comma_list(known));
  }

  void check_joint_value(const std::string& name, const UrdfRequest::JointValue& given) const {
    const urdf::JointConstSharedPtr joint = model_.robot->getJoint(name);
    if (!joint || !has_one_axis(*joint)) {
      std::vector<std::string> known;
      for (const auto& [other, j] : model_.robot->joints_) {
        if (has_one_axis(*j) && !j->mimic) known.push_back(other);
      }
      given.location.fail((joint ? "no value can move joint " : "unknown joint ") +
                          in_quotes(name) + "; those that take one are: " + comma_list(known));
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
      given.location.fail("joint " + in_quotes(name) + " runs from " +
                          to_text(joint->limits->lower) + " to " + to_text(joint->limits->upper) +
                          ", so it cannot be " + to_text(given.value));
    }
  }

  double value_of(const urdf::Joint& joint) const {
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
  double resting_value(const urdf::Joint& joint) const {
    if (!has_one_axis(joint) || joint.type == urdf::Joint::CONTINUOUS || !joint.limits) return 0;
    const UrdfModel::JointNote& note = model_.joints.at(joint.name);
    const auto [least, most] = std::minmax(joint.limits->lower, joint.limits->upper);
    const double lower = std::clamp(std::min(note.soft_lower, note.soft_upper), least, most);
    const double upper = std::clamp(std::max(note.soft_lower, note.soft_upper), least, most);
    if (lower <= 0 && upper >= 0) return 0;
    const double middle = (lower + upper) / 2;
    context_.warn(
        note.location,
        "joint " + in_quotes(joint.name) + " runs from " + to_text(lower) + " to " +
            to_text(upper) + (lower > least || upper < most ? " within its soft limits" : "") +
            ", so it is put at the middle, " + to_text(middle) + "; give its value under 'joints'");
    return middle;
  }

  Pose joint_pose(const urdf::Joint& joint) const {
    Pose origin = to_pose(joint.parent_to_joint_origin_transform);
    if (!has_one_axis(joint)) return origin;
    const Eigen::Vector3d axis = to_vector(joint.axis).normalized();
    if (!(axis.norm() > 0.5))
      model_.joints.at(joint.name).location.fail("the joint's axis has no length");
    const double value = value_of(joint);
    if (joint.type == urdf::Joint::PRISMATIC) return origin * Pose{.position = axis * value};
    return origin * Pose{.orientation = Eigen::Quaterniond(Eigen::AngleAxisd(value, axis))};
  }

  void add_geometry(const urdf::Link& link, const Pose& pose, std::vector<Part>& parts) {
    if (std::ranges::count(model_.links_with_visuals_only, link.name) > 0) {
      context_.warn({request_.file},
                    "link " + in_quotes(link.name) +
                        " has visual but no collision geometry, and blocks nothing");
    }
    const std::vector<UrdfModel::CollisionNote>& notes = model_.collisions.at(link.name);
    for (std::size_t i = 0; i < notes.size(); ++i) {
      const urdf::Collision& collision = *link.collision_array[i];
      parts.push_back(
          part_of(link.name, *collision.geometry, pose * to_pose(collision.origin), notes[i]));
    }
  }

  Part part_of(const std::string& name, const urdf::Geometry& geometry, const Pose& pose,
               const UrdfModel::CollisionNote& note) {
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

  const UrdfRequest& request_;
  LoadContext& context_;
  UrdfModel model_;
};

}  // namespace

std::vector<Part> read_urdf(const UrdfRequest& request, LoadContext& context) {
  return UrdfReader(request, context).read();
}

}  // namespace clearway::detail
