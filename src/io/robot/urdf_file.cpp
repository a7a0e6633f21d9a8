#include "io/robot/urdf_file.hpp"

#include "io/robot/urdf_reader.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

urdf::LinkConstSharedPtr top_link(const UrdfRequest& request, const UrdfModel& model) {
  if (request.link.empty()) return model.robot->getRoot();
  if (urdf::LinkConstSharedPtr link = model.robot->getLink(request.link)) return link;
  std::vector<std::string> known;
  for (const auto& entry : model.robot->links_) known.push_back(entry.first);
  request.link_location.fail("unknown link " + in_quotes(request.link) + "; " +
                             request.file.filename().string() + " has " + comma_list(known));
}

Pose joint_pose(const urdf::Joint& joint, const UrdfModel& model, const UrdfReader& reader) {
  Pose origin = to_pose(joint.parent_to_joint_origin_transform);
  if (!has_one_axis(joint)) return origin;
  const Eigen::Vector3d axis = to_vector(joint.axis).normalized();
  if (!(axis.norm() > 0.5))
    model.joints.at(joint.name).location.fail("the joint's axis has no length");
  const double value = reader.value_of(joint);
  if (joint.type == urdf::Joint::PRISMATIC) return origin * Pose{.position = axis * value};
  return origin * Pose{.orientation = Eigen::Quaterniond(Eigen::AngleAxisd(value, axis))};
}

}  // namespace

std::vector<Part> read_urdf(const UrdfRequest& request, LoadContext& context) {
  XacroExpander xacro(request.arguments, context);
  const XmlText text = xacro.text_of(request.file);
  xacro.require_all_arguments_used(request.file);
  const UrdfModel model = parse_urdf(text);
  const UrdfReader reader(request, model, context);
  std::vector<Part> parts;
  std::vector<std::pair<urdf::LinkConstSharedPtr, Pose>> pending{
      {top_link(request, model), Pose{}}};
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const auto [link, pose] = pending[next];
    reader.add_geometry(*link, pose, parts);
    for (const urdf::JointSharedPtr& joint : link->child_joints) {
      pending.emplace_back(model.robot->getLink(joint->child_link_name),
                           pose * joint_pose(*joint, model, reader));
    }
  }
  if (parts.empty()) {
    Location{request.file}.fail("link " + in_quotes(pending[0].first->name) +
                                " and those below it have no collision geometry");
  }
  return parts;
}

}  // namespace clearway::detail
