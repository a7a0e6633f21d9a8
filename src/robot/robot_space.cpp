// Building a RobotSpace, and its queries on states and curves.
#include "clearway/robot_space.hpp"

#include "clearway/scene_edit.hpp"
#include "robot/workcell.hpp"

namespace clearway {
namespace {

RobotContact segment_contact(const detail::Workcell& workcell, const JointVector& from,
                             const JointVector& to, detail::Want want) {
  detail::StateList list = workcell.list_of({&from, 1});
  list.states[1] = to.data();
  list.count = list.count == 1 && to.size() == from.size() ? 2 : 0;
  return workcell.contact(list, want);
}

}  // namespace

RobotSpace::RobotSpace(const Robot& robot, const Scene& scene, const SpaceOptions& options)
    : RobotSpace(std::make_shared<const detail::Workcell>(
          robot.model_, source_of(scene, robot_source_of(robot.model_)), options)) {}

RobotSpace::RobotSpace(std::shared_ptr<const detail::Workcell> workcell)
    : workcell_(std::move(workcell)), robot_(workcell_->model) {}

RobotSpace RobotSpace::edited(const SceneEdit& edit) const {
  return RobotSpace(std::make_shared<const detail::Workcell>(
      workcell_->model, edit.applied_to(workcell_->source), workcell_->options, workcell_.get()));
}

bool RobotSpace::is_free(const JointVector& state) const noexcept {
  return is_free(std::span(&state, 1));
}

bool RobotSpace::is_free(const JointVector& from, const JointVector& to) const noexcept {
  return !segment_contact(*workcell_, from, to, detail::Want::any_contact).blocked();
}

bool RobotSpace::is_free(std::span<const JointVector> control_points) const noexcept {
  return !workcell_->contact(workcell_->list_of(control_points), detail::Want::any_contact)
              .blocked();
}

RobotContact RobotSpace::first_contact(const JointVector& state) const noexcept {
  return first_contact(std::span(&state, 1));
}

RobotContact RobotSpace::first_contact(const JointVector& from,
                                       const JointVector& to) const noexcept {
  return segment_contact(*workcell_, from, to, detail::Want::first_contact);
}

RobotContact RobotSpace::first_contact(std::span<const JointVector> control_points) const noexcept {
  return workcell_->contact(workcell_->list_of(control_points), detail::Want::first_contact);
}

double RobotSpace::distance(const JointVector& state, double limit, Pairs pairs) const noexcept {
  return workcell_->measure(state, limit, pairs, false).distance;
}

RobotProximity RobotSpace::nearest(const JointVector& state, double limit,
                                   Pairs pairs) const noexcept {
  return workcell_->measure(state, limit, pairs, true);
}

std::string_view RobotSpace::link_name(std::int32_t link) const noexcept {
  const detail::RobotModel& model = *workcell_->model;
  const auto number = static_cast<detail::Index>(link);
  return number < model.link_count() ? std::string_view(model.name_of(number)) : std::string_view();
}

std::string_view RobotSpace::obstacle_name(std::int32_t obstacle) const noexcept {
  return obstacle == Contact::out_of_bounds ? "bounds"
                                            : name_at(workcell_->source.obstacles, obstacle);
}

Scene RobotSpace::scene() const { return scene_of(workcell_->source); }
double RobotSpace::clearance() const noexcept { return workcell_->source.settings.clearance; }
double RobotSpace::tolerance() const noexcept { return workcell_->source.settings.tolerance; }

}  // namespace clearway
