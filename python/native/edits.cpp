#include "bindings.hpp"
#include "clearway/scene_edit.hpp"

namespace clearway::python {
namespace {

using Turned = In<std::optional<Eigen::Quaterniond>>;
using Held = In<std::optional<AnyPose>>;

SceneEdit& attach_to(SceneEdit& edit, In<std::variant<std::string, Part>> payload, Held pose) {
  const std::optional<AnyPose> at = pose.get("gripper_pose");
  if (!at) return edit.attach(from_python<Part>(payload.source, {"payload"}));
  const auto name = from_python<std::string>(payload.source, {"payload"});
  return std::visit([&](const auto& own) -> SceneEdit& { return edit.attach(name, own); },
                    at->value);
}

SceneEdit& detach_from(SceneEdit& edit, const std::string& payload, Held pose) {
  const std::optional<AnyPose> at = pose.get("gripper_pose");
  if (!at) return edit.detach(payload);
  return std::visit([&](const auto& own) -> SceneEdit& { return edit.detach(payload, own); },
                    at->value);
}

}  // namespace

void bind_edits(nb::module_& module) {
  constexpr auto self = nb::rv_policy::none;
  nb::class_<SceneEdit>(module, "SceneEdit",
                        "A list of changes for a space's `edited`. Each method adds one, "
                        "and returns the edit.")
      .def(nb::init<>())
      .def(
          "add_obstacle", [](SceneEdit & edit, In<Part> part) -> auto& {
            return edit.add_obstacle(part.get("obstacle"));
          },
          "obstacle"_a, self, "It needs a name that no obstacle has.")
      .def("remove_obstacle", &SceneEdit::remove_obstacle, "name"_a, self,
           "Contacts that were allowed with it are forgotten.")
      .def(
          "move_obstacle",
          [](SceneEdit & edit, const std::string& name, In<Eigen::Vector3d> position,
             Turned orientation) -> auto& {
            const auto turn = orientation.get("orientation");
            return turn ? edit.move_obstacle(name, position.get("position"), *turn)
                        : edit.move_obstacle(name, position.get("position"));
          },
          "name"_a, "position"_a, "orientation"_a = nb::none(), self,
          "Other parts of that name keep their place relative to the first.")
      .def("attach", attach_to, "payload"_a, "gripper_pose"_a = nb::none(), self,
           "Adds a part to the gripper. With a pose, it takes the obstacle of that name, as it "
           "lies with the gripper there.")
      .def("detach", detach_from, "payload"_a, "gripper_pose"_a = nb::none(), self,
           "Removes a payload. With a pose, it becomes an obstacle where it is with the gripper "
           "there.")
      .def(
          "attach_at",
          [](SceneEdit & edit, const std::string& name, In<JointVector> state) -> auto& {
            return edit.attach_at(name, state.get("state"));
          },
          "obstacle"_a, "state"_a, self,
          "The obstacle becomes a payload, as it lies with a robot at this state.")
      .def(
          "detach_at",
          [](SceneEdit & edit, const std::string& name, In<JointVector> state) -> auto& {
            return edit.detach_at(name, state.get("state"));
          },
          "payload"_a, "state"_a, self,
          "The payload becomes an obstacle, where it is with a robot at this state.")
      .def("set_joint", &SceneEdit::set_joint, "joint"_a, "value"_a, self,
           "Sets a robot's joint that is not planned, such as a finger's.")
      .def(
          "move_gripper_part",
          [](SceneEdit & edit, const std::string& name, In<Eigen::Vector3d> position,
             Turned orientation) -> auto& {
            const auto turn = orientation.get("orientation");
            return turn ? edit.move_gripper_part(name, position.get("position"), *turn)
                        : edit.move_gripper_part(name, position.get("position"));
          },
          "name"_a, "position"_a, "orientation"_a = nb::none(), self,
          "As `move_obstacle`, in the gripper's frame.")
      .def(
          "replace_gripper_parts", [](SceneEdit & edit, In<std::vector<Part>> parts) -> auto& {
            return edit.replace_gripper_parts(parts.get("parts"));
          },
          "parts"_a, self, "Replaces the gripper's parts of these names. Others stay.")
      .def(
          "set_orientation", [](SceneEdit & edit, In<Eigen::Quaterniond> turn) -> auto& {
            return edit.set_orientation(turn.get("orientation"));
          },
          "orientation"_a, self, "Of the gripper's frame, as x, y, z and w.")
      .def(
          "set_turn",
          [](SceneEdit & edit, In<Turn> turn) -> auto& { return edit.set_turn(turn.get("turn")); },
          "turn"_a, self, "Sets how the gripper may turn.")
      .def("allow_contact", &SceneEdit::allow_contact, "gripper_part"_a, "obstacle"_a, self,
           "No query then sees this pair.")
      .def("forbid_contact", &SceneEdit::forbid_contact, "gripper_part"_a, "obstacle"_a, self,
           "Takes back an `allow_contact` of the same names.");
}

}  // namespace clearway::python
