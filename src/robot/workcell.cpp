#include "robot/workcell.hpp"

#include <algorithm>

#include "cspace/device_trial.hpp"
#include "parts/ignored_parts.hpp"
#include "robot/model/touching_links.hpp"
#include "robot/query/robot_contacts.hpp"
#include "robot/query/robot_distance.hpp"
#include "util/messages.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

/// The numbers of the links and gripper parts that answer to a name.
Vector<Index> links_named(const Source& source, const std::string& name) {
  const Vector<SourcePart>& links = source.robot->links;
  Vector<Index> numbers;
  for (Index i = 0; i < links.size() + source.gripper.size(); ++i) {
    if (answers_to(i < links.size() ? links[i] : source.gripper[i - links.size()], name))
      numbers.push_back(i);
  }
  return numbers;
}

std::shared_ptr<const RobotModel> model_for(const std::shared_ptr<const RobotModel>& robot,
                                            const Source& source, const SpaceOptions& options,
                                            int threads) {
  const double tolerance = source.settings.tolerance;
  if (tolerance < robot->description->tolerance)
    throw Error("the scene's tolerance of " + to_text(tolerance) +
                " m is below the robot's; prepare the robot with that one, in place of " +
                to_text(robot->description->tolerance));
  RobotSetting setting{source.robot->joint_values, source.gripper};
  for (const AllowedContact& contact : source.settings.allowed_contacts) {
    require_sides_of(contact, source);
    for (const Index link : links_named(source, contact.gripper_part)) {
      for (const Index other : links_named(source, contact.obstacle))
        setting.allowed.insert(link_pair(link, other));
    }
  }
  if (robot->has(setting, tolerance)) return robot;
  return std::make_shared<const RobotModel>(*robot, std::move(setting), tolerance, threads,
                                            options.on_warning);
}

Vector<Vector<PartPair>> allowed_with_obstacles(const RobotModel& model, const Source& source) {
  Vector<Vector<PartPair>> lists(model.links.size());
  for (const AllowedContact& contact : source.settings.allowed_contacts) {
    if (!has_part_named(source.obstacles, contact.obstacle)) continue;
    const Vector<Index> obstacles = parts_named(source.obstacles, contact.obstacle, "obstacle");
    const Vector<Index> numbers = links_named(source, contact.gripper_part);
    for (Index link = 0; link < lists.size(); ++link) {
      if (!std::ranges::binary_search(numbers, model.links[link].number)) continue;
      for (const Index obstacle : obstacles)
        allow_contact(model.links[link], obstacle, lists[link]);
    }
  }
  return lists;
}

Vector<PlacedPart> links_seen_at(const RobotModel& model, View<Index> numbers, View<double> state) {
  check_seen_at(model, state.size());
  const FramePoses poses(model.tree.joints, state.data());
  Vector<PlacedPart> placed;
  for (const MountedLink& link : model.links) {
    if (std::ranges::binary_search(numbers, link.number))
      placed.push_back({link.shape->body, 0, poses.of(link.place)});
  }
  return placed;
}

Assembly obstacles_around(const RobotModel& model, Source& source, const Workcell* former,
                          int threads) {
  const Scene& scene = source.settings;
  const BodyOptions options{.tolerance = scene.tolerance,
                            .hull_allowance = share::hulls * scene.tolerance - model.hull_error,
                            .frame = {-model.tree.origin},
                            .range = model.reach + scene.clearance + scene.tolerance};
  const Assembly none;
  const Assembly& kept = former != nullptr ? former->obstacles : none;
  apply_ignore(source, options, kept, [&](View<Index> numbers, View<double> state) {
    return links_seen_at(model, numbers, state);
  });
  return build_body(source.obstacles, options, kept, threads);
}

}  // namespace

Workcell::Workcell(const std::shared_ptr<const RobotModel>& robot, Source scene,
                   const SpaceOptions& given, const Workcell* former, DeviceDriver driver)
    : source(std::move(scene)),
      options(given),
      threads(threads_for_robot(given)),
      gpu(former != nullptr ? former->gpu : std::make_shared<GpuPolicy>(given, driver, try_out)),
      model(model_for(robot, source, options, threads)),
      obstacles(obstacles_around(*model, source, former, threads)),
      allowed(allowed_with_obstacles(*model, source)),
      view(*model, obstacles.view(), allowed, source.settings.clearance,
           source.settings.tolerance) {
  if (!model->always_touching.empty() && (former == nullptr || former->model != model)) {
    if (!model->description->disabled_pairs) throw Error(always_touching_message(*model));
    warn(options.on_warning, always_touching_message(*model));
  }
  std::set<const Shape*> known;
  if (former != nullptr && !obstacles.warnings_by_part.empty()) known = shapes_in(former->source);
  warn_of_new_meshes(obstacles, source.obstacles, "obstacle ", known, options.on_warning);
}

StateList Workcell::list_of(std::span<const JointVector> states) const {
  StateList list;
  if (states.size() > max_control_points) return list;
  for (Index i = 0; i < states.size(); ++i) {
    if (states[i].size() != model->tree.coordinate_count()) return list;
    list.states[i] = states[i].data();
  }
  list.count = size_of(states);
  return list;
}

StateList Workcell::list_of(const double* states, std::size_t count) const {
  StateList list;
  for (; list.count < count; ++list.count, states += model->tree.coordinate_count())
    list.states[list.count] = states;
  return list;
}

RobotContact Workcell::contact(const StateList& curve, Want want) const {
  const double exit = range_exit(model->tree, curve);
  if (exit == 0 || (exit <= 1 && wants_any(want))) return {exit, Contact::out_of_bounds};
  const LinkHit hit = curve.count == 1 ? state_hit(view, curve.states[0])
                                       : curve_hit(view, curve, lesser(exit, 1.0), want);
  return hit.blocked() || exit > 1 ? contact_of(*model, hit)
                                   : RobotContact{exit, Contact::out_of_bounds};
}

RobotProximity Workcell::measure(const JointVector& state, double limit, Pairs pairs,
                                 bool has_points) const {
  const Index count = model->tree.coordinate_count();
  if (state.size() != count || !(state.array().abs() <= largest_angle).all() || std::isnan(limit))
    return {.obstacle = Contact::out_of_bounds, .gradient = JointVector::Zero(count)};
  return robot_proximity(view, state.data(), std::max(limit, 0.0), pairs, has_points);
}

RobotSource robot_source_of(const std::shared_ptr<const RobotModel>& model) {
  const auto tool_pose = [description = model->description](
                             const JointVector& state,
                             const std::map<std::string, double>& values) {
    const JointTree tree = joint_tree_of(*description, values);
    if (tree.tool == no_index) throw Error("the robot needs a 'tool' to carry a payload");
    if (state.size() != tree.coordinate_count() || !state.allFinite())
      throw Error("a state is " + std::to_string(tree.coordinate_count()) +
                  " finite numbers, for " + comma_list(tree.planned));
    return tree.pose_of(tree.tool, state.data());
  };
  RobotSource robot{Vector<SourcePart>(model->description->links.size()),
                    model->setting.joint_values, tool_pose};
  for (Index i = 0; i < robot.links.size(); ++i) robot.links[i].name = model->name_of(i);
  return robot;
}

void check_seen_at(const RobotModel& model, std::size_t count) {
  if (count != model.tree.coordinate_count())
    throw Error("'seen_at' must have one number for each of " + comma_list(model.tree.planned));
}

int threads_for_robot(const SpaceOptions& options) {
  if (options.threads < 0) throw Error("the number of threads must not be negative");
  return thread_count(options.threads);
}

}  // namespace clearway::detail
