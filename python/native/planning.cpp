#include "bindings.hpp"
#include "viewer/plan_page.hpp"

namespace clearway::python {

struct StatusNames {
  static constexpr std::array all{"solved", "no_path", "timeout", "invalid_start", "invalid_goal"};
};
template <>
struct Convert<PlanStatus> : AsName<PlanStatus, StatusNames> {};

namespace {

/// A plan, together with what its page shows.
struct ShownPlan : Plan {
  /// Only one of these two is there. A pickle holds the scene, which is far smaller.
  std::optional<ConfigurationSpace> space;
  Scene scene;
  AnyPose start;
  AnyPose goal;
  Motion motion;

  std::string page(const std::string& title) const {
    Problem problem{.scene = space ? space->scene() : scene, .motion = motion};
    problem.scene.turn.kind = static_cast<Turn::Kind>(start.value.index());
    const auto set = [](const AnyPose& end, Eigen::Vector3d& position, double& angle,
                        PackedQuaternion& orientation) {
      if (const auto* pose = std::get_if<AxisPose>(&end.value)) {
        std::tie(position, angle) = std::tie(pose->position, pose->angle);
      } else if (const auto* frame = std::get_if<GripperPose>(&end.value)) {
        std::tie(position, orientation) = std::tie(frame->position, frame->orientation);
      } else {
        position = std::get<Eigen::Vector3d>(end.value);
      }
    };
    set(start, problem.start, problem.start_angle, problem.start_orientation);
    set(goal, problem.goal, problem.goal_angle, problem.goal_orientation);
    const SpaceOptions quiet{.on_warning = [](const std::string& /*given before*/) {}};
    return viewer::plan_page(title, problem, space ? *space : ConfigurationSpace(scene, quiet),
                             *this);
  }
};

template <class Value, class Visit>
void for_each_plan_field(Value& value, const Visit& visit) {
  CLEARWAY_FIELD(status), CLEARWAY_FIELD(waypoints), CLEARWAY_FIELD(length),
      CLEARWAY_FIELD(trajectory), CLEARWAY_FIELD(contact_at_start), CLEARWAY_FIELD(contact_at_goal),
      CLEARWAY_FIELD(blocking), CLEARWAY_FIELD(message), CLEARWAY_FIELD(angles),
      CLEARWAY_FIELD(orientations), CLEARWAY_FIELD(start), CLEARWAY_FIELD(goal),
      CLEARWAY_FIELD(motion), CLEARWAY_FIELD(goal_index);
  if constexpr (std::is_const_v<Value>) {
    visit("scene", value.space ? value.space->scene() : value.scene);
  } else {
    CLEARWAY_FIELD(scene);
  }
}

ShownPlan plan_between(const ConfigurationSpace& space, const AnyPose& start,
                       const std::vector<AnyPose>& goals, PlanOptions options) {
  if (goals.size() == 1 && start.value.index() != goals[0].value.index())
    throw Error("the start and the goal must have as many numbers");
  options.cancel = interruption();
  std::vector<Goal> own(goals.size());
  std::ranges::transform(goals, own.begin(), goal_of);
  Plan result = plan_to_any(space, goal_of(start), own, options);
  const AnyPose& shown = goals[std::max(result.goal_index, 0)];
  return {std::move(result), space, {}, start, shown, options.motion};
}

struct ShownRobotPlan : RobotPlan {
  std::optional<RobotSpace> space;
  JointVector start;
  Goal goal;  ///< Of several, this is the one that is reached, or else the first.
  double preferred_clearance = 0;

  std::string page(const std::string& title) const {
    const Problem problem{.motion = {.preferred_clearance = preferred_clearance},
                          .start_state = start,
                          .goals = {goal}};
    return viewer::plan_page(title, problem, space.value(), *this);
  }
};

/// The ends and the motion of a call, which gives either those or a `Problem`.
struct PlanArguments {
  PlanArguments(nb::handle first, nb::handle second, nb::handle several, nb::handle wishes,
                bool for_robot) {
    const bool is_problem = nb::isinstance(first, package_attribute("Problem"));
    if (int{is_problem} + int{!second.is_none()} + int{!several.is_none()} != 1)
      throw nb::type_error(
          "plan takes a start and a goal, or a Problem; 'goals' takes the goal's place");
    if (is_problem && first.attr("robot").is_none() == for_robot)
      throw Error(for_robot ? "the problem has no robot, so it needs a ConfigurationSpace"
                            : "the problem has a robot, so it needs a RobotSpace");
    start = is_problem ? nb::getattr(first, "start") : nb::borrow(first);
    goal = is_problem ? nb::getattr(first, "goal") : nb::borrow(second);
    goals = is_problem && nb::len(nb::getattr(first, "goals")) > 0 ? nb::getattr(first, "goals")
                                                                   : nb::borrow(several);
    motion = is_problem && wishes.is_none() ? nb::getattr(first, "motion") : nb::borrow(wishes);
  }

  template <class End>
  std::vector<End> all_goals() const {
    if (goals.is_none()) return {from_python<End>(goal, {"goal"})};
    return from_python<std::vector<End>>(goals, {"goals"});
  }

  nb::object start;
  nb::object goal;
  nb::object goals;
  nb::object motion;
};

Out<ShownPlan> plan_for(const ConfigurationSpace& space, In<std::variant<AnyPose, Problem>> start,
                        In<std::optional<AnyPose>> goal,
                        In<std::optional<std::vector<AnyPose>>> goals,
                        In<std::optional<Motion>> motion, const std::string& planner,
                        std::uint32_t seed, double time_limit, std::size_t memory_limit) {
  const PlanArguments given(start.source, goal.source, goals.source, motion.source, false);
  const PlanOptions options{
      planner, seed, time_limit,
      from_python<std::optional<Motion>>(given.motion, {"motion"}).value_or(Motion()),
      memory_limit};
  return result_of(
      [space, options, from = from_python<AnyPose>(given.start, {"start"}),
       to = given.all_goals<AnyPose>()] { return plan_between(space, from, to, options); });
}

Out<ShownRobotPlan> plan_for_robot(const RobotSpace& space,
                                   In<std::variant<JointVector, Problem>> start,
                                   In<std::optional<Goal>> goal,
                                   In<std::optional<std::vector<Goal>>> goals,
                                   In<std::optional<Motion>> motion, const std::string& planner,
                                   std::uint32_t seed, double time_limit,
                                   std::size_t memory_limit) {
  const PlanArguments given(start.source, goal.source, goals.source, motion.source, true);
  const PlanOptions options{
      planner, seed, time_limit,
      given.motion.is_none() ? Motion() : robot_motion_from(given.motion, {"motion"}),
      memory_limit};
  return result_of([space, options, from = from_python<JointVector>(given.start, {"start"}),
                    to = given.all_goals<Goal>()] {
    PlanOptions own = options;
    own.cancel = interruption();
    RobotPlan result = plan_to_any(space, from, to, own);
    const Goal& shown = to[std::max(result.goal_index, 0)];
    return ShownRobotPlan{std::move(result), space, from, shown, own.motion.preferred_clearance};
  });
}

/// What the plans of a gripper and of a robot have in common. `unit` follows the length.
template <class Shown>
void def_plan(nb::class_<Shown>& type, const char* name, const char* unit) {
  type.def_prop_ro(
          "status", [](const Shown& self) { return to_string(self.status); },
          "'solved', 'no_path', 'timeout', 'invalid_start' or 'invalid_goal'.")
      .def_prop_ro("solved", [](const Shown& self) { return self.solved(); })
      .def_prop_ro(
          "goal_index",
          [](const Shown& self) {
            // An earlier release's pickle has none, and had one goal.
            return Out(self.solved() ? std::optional(std::max(self.goal_index, 0)) : std::nullopt);
          },
          "Of a list of goals, the one that it reaches. It is 0 for a single goal, and None unless "
          "solved.")
      .def(
          "_repr_html_",
          [](nb::handle self) {
            const nb::object page =
                nb::module_::import_("html").attr("escape")(self.attr("page")());
            return nb::
                str(R"(<iframe srcdoc="{}" sandbox="allow-scripts" style="width: 100%; height: 600px; border: 0"></iframe>)")
                    .format(page);
          })
      .def("__repr__", [name, unit](const Shown& self) {
        if (!self.solved())
          return nb::str("<{} {}: {}>").format(name, to_string(self.status), self.message);
        return nb::str("<{} solved: {:.4g} {} through {} waypoints in {:.4g} s>")
            .format(name, self.length, unit, self.waypoints.size(), self.trajectory.duration());
      });
  def_copy(type, "trajectory", &Shown::trajectory,
           "Along the waypoints, to rest. It is proved free.");
  def_copy(type, "contact_at_start", &Shown::contact_at_start,
           "The first segment leaves a blocked start.");
  def_copy(type, "contact_at_goal", &Shown::contact_at_goal,
           "The last segment reaches a blocked goal.");
  def_copy(type, "blocking", &Shown::blocking, "The names of the obstacles at fault.");
  def_copy(type, "message", &Shown::message, "Why it is not solved.");
  def_long(
      type, "page", "One HTML page that plays it, and needs no other file.",
      [](const Shown& self, const std::string& title) { return self.page(title); },
      "title"_a = "plan");
}

void bind_gripper_plan(nb::module_& module) {
  nb::class_<ShownPlan> type(
      module, "Plan",
      "A path and its trajectory, or why there is none. A notebook shows its page.");
  def_plan(type, "Plan", "m");
  type.def_prop_ro(
      "waypoints",
      [](const ShownPlan& self) {
        return Out<Eigen::MatrixXd>(pose_rows(self.waypoints, self.angles, self.orientations),
                                    std::in_place);
      },
      "A pose in each row, from start to goal.");
  def_pickled_fields(type,
                     [](auto& value, const auto& visit) { for_each_plan_field(value, visit); });
  def_copy(type, "length", &Plan::length, "In metres, that the gripper's origin travels.");
}

void bind_robot_plan(nb::module_& module) {
  nb::class_<ShownRobotPlan> type(
      module, "RobotPlan",
      "A robot's path and its trajectory, or why there is none. A notebook shows its page.");
  def_plan(type, "RobotPlan", "in joint space");
  type.def_prop_ro(
          "waypoints",
          [](const ShownRobotPlan& self) {
            Eigen::MatrixXd rows(std::ssize(self.waypoints), self.start.size());
            for (Eigen::Index i = 0; i < rows.rows(); ++i) rows.row(i) = self.waypoints[i];
            return Out(rows);
          },
          "A state in each row, from start to goal.")
      .def_prop_ro(
          "joints",
          [](const ShownRobotPlan& self) { return Out(self.space.value().robot().joint_names()); },
          "The planned joints, in the order of a state.");
  def_pickled_fields(type, [](auto& value, const auto& visit) {
    CLEARWAY_FIELD(status), CLEARWAY_FIELD(waypoints), CLEARWAY_FIELD(length),
        CLEARWAY_FIELD(trajectory), CLEARWAY_FIELD(contact_at_start),
        CLEARWAY_FIELD(contact_at_goal), CLEARWAY_FIELD(blocking), CLEARWAY_FIELD(blocking_links),
        CLEARWAY_FIELD(message), CLEARWAY_FIELD(space), CLEARWAY_FIELD(start), CLEARWAY_FIELD(goal),
        CLEARWAY_FIELD(preferred_clearance), CLEARWAY_FIELD(goal_index);
  });
  def_copy(type, "length", &RobotPlan::length, "The Euclidean length of the path in joint space.");
  def_copy(type, "blocking_links", &RobotPlan::blocking_links, "The names of the links at fault.");
}

}  // namespace

void bind_planning(nb::module_& module) {
  bind_gripper_plan(module);
  bind_robot_plan(module);
  const PlanOptions usual;
  module.def(
      "plan", plan_for, "space"_a, "start"_a, "goal"_a = nb::none(), nb::kw_only(),
      "goals"_a = nb::none(), "motion"_a = nb::none(), "planner"_a = "", "seed"_a = usual.seed,
      "time_limit"_a = usual.time_limit, "memory_limit"_a = usual.memory_limit,
      "Plans from a pose to another or to any of `goals`, or for a `Problem` with its motion.\n\n"
      "It raises only for bad arguments: a plan that fails says so in its status. The time "
      "limit is in seconds, and the memory limit in bytes.");
  module.def("plan", plan_for_robot, "space"_a, "start"_a, "goal"_a = nb::none(), nb::kw_only(),
             "goals"_a = nb::none(), "motion"_a = nb::none(), "planner"_a = "",
             "seed"_a = usual.seed, "time_limit"_a = usual.time_limit,
             "memory_limit"_a = usual.memory_limit,
             "Plans from a robot's state, within the limits of its joints. A goal is a state or a "
             "`ToolPose`.");
  module.def(
      "planner_names", [] { return Out<std::vector<std::string>>(planner_names()); },
      "The first is the default.");
}

}  // namespace clearway::python
