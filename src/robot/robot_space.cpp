// Building a RobotSpace, and its queries on states and curves.
#include "clearway/robot_space.hpp"

#include "clearway/scene_edit.hpp"
#include "robot/query/robot_distance.hpp"
#include "robot/workcell.hpp"
#include "util/parallel.hpp"

namespace clearway {
namespace {

/// Calls `take(i, contact)` for each query of a batch.
template <class Take>
void answer_robot_batch(const detail::Workcell& workcell, std::span<const double> states,
                        std::size_t states_per_query, std::size_t count, detail::Want want,
                        const Take& take) {
  const std::size_t joints = workcell.model->tree.coordinate_count();
  if (states_per_query < 1 || states_per_query > max_control_points)
    throw Error("a query has 1 to " + std::to_string(max_control_points) + " states, not " +
                std::to_string(states_per_query));
  if (states.size() != count * states_per_query * joints)
    throw Error("a batch of " + std::to_string(count) + " queries, each of " +
                std::to_string(states_per_query) + " states of " + std::to_string(joints) +
                " joints, does not have " + std::to_string(states.size()) + " numbers");
  const std::size_t grain = states_per_query == 1 ? 256 : 16;
  detail::parallel_for(count, grain, workcell.threads, [&](std::size_t i) {
    const double* first = &states[i * states_per_query * joints];
    take(i, workcell.contact(workcell.list_of(first, states_per_query), want));
  });
}

RobotContact segment_contact(const detail::Workcell& workcell, const JointVector& from,
                             const JointVector& to, detail::Want want) {
  detail::StateList list = workcell.list_of({&from, 1});
  list.states[1] = to.data();
  list.count = list.count == 1 && to.size() == from.size() ? 2 : 0;
  return workcell.contact(list, want);
}

RobotProximity measure_robot(const detail::Workcell& workcell, const JointVector& state,
                             double limit, Pairs pairs, bool has_points) {
  const detail::Index count = workcell.model->tree.coordinate_count();
  if (state.size() != count || !(state.array().abs() <= detail::largest_angle).all() ||
      std::isnan(limit))
    return {.obstacle = Contact::out_of_bounds, .gradient = JointVector::Zero(count)};
  return robot_proximity(workcell.view, state.data(), std::max(limit, 0.0), pairs, has_points);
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

void RobotSpace::are_free(std::span<const double> states, std::size_t states_per_query,
                          std::span<std::uint8_t> free) const {
  answer_robot_batch(
      *workcell_, states, states_per_query, free.size(), detail::Want::any_contact,
      [&](std::size_t i, const RobotContact& contact) { free[i] = contact.blocked() ? 0 : 1; });
}

void RobotSpace::first_contacts(std::span<const double> states, std::size_t states_per_query,
                                std::span<RobotContact> contacts) const {
  answer_robot_batch(*workcell_, states, states_per_query, contacts.size(),
                     detail::Want::first_contact,
                     [&](std::size_t i, const RobotContact& contact) { contacts[i] = contact; });
}

double RobotSpace::distance(const JointVector& state, double limit, Pairs pairs) const noexcept {
  return measure_robot(*workcell_, state, limit, pairs, false).distance;
}

RobotProximity RobotSpace::nearest(const JointVector& state, double limit,
                                   Pairs pairs) const noexcept {
  return measure_robot(*workcell_, state, limit, pairs, true);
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
