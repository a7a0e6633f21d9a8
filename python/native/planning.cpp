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
      CLEARWAY_FIELD(motion);
  if constexpr (std::is_const_v<Value>) {
    visit("scene", value.space ? value.space->scene() : value.scene);
  } else {
    CLEARWAY_FIELD(scene);
  }
}

ShownPlan plan_between(const ConfigurationSpace& space, const AnyPose& start, const AnyPose& goal,
                       PlanOptions options) {
  if (start.value.index() != goal.value.index())
    throw Error("the start and the goal must have as many numbers");
  options.cancel = interruption();
  const auto plan_from = [&]<class Pose>(const Pose& from) {
    return plan(space, from, std::get<Pose>(goal.value), options);
  };
  return {std::visit(plan_from, start.value), space, {}, start, goal, options.motion};
}

Out<ShownPlan> plan_for(const ConfigurationSpace& space, In<std::variant<AnyPose, Problem>> start,
                        In<std::optional<AnyPose>> goal, In<std::optional<Motion>> motion,
                        const std::string& planner, std::uint32_t seed, double time_limit,
                        std::size_t memory_limit) {
  const bool is_problem = nb::isinstance(start.source, package_attribute("Problem"));
  if (is_problem == !goal.source.is_none())
    throw nb::type_error("plan takes a start and a goal, or a Problem");
  if (is_problem && !start.source.attr("robot").is_none())
    throw Error("the problem has a robot, and `plan` moves a gripper alone");
  const auto given = [&](nb::handle argument, const char* name) {
    return is_problem ? nb::getattr(start.source, name) : nb::borrow(argument);
  };
  const nb::object wishes =
      motion.source.is_none() ? given(motion.source, "motion") : nb::borrow(motion.source);
  const PlanOptions options{
      planner, seed, time_limit,
      from_python<std::optional<Motion>>(wishes, {"motion"}).value_or(Motion()), memory_limit};
  return result_of([space, options,
                    from = from_python<AnyPose>(given(start.source, "start"), {"start"}),
                    to = from_python<AnyPose>(given(goal.source, "goal"), {"goal"})] {
    return plan_between(space, from, to, options);
  });
}

}  // namespace

void bind_planning(nb::module_& module) {
  nb::class_<ShownPlan> type(
      module, "Plan",
      "A path and its trajectory, or why there is none. A notebook shows its page.");
  type.def_prop_ro(
          "status", [](const ShownPlan& self) { return to_string(self.status); },
          "'solved', 'no_path', 'timeout', 'invalid_start' or 'invalid_goal'.")
      .def_prop_ro("solved", [](const ShownPlan& self) { return self.solved(); })
      .def_prop_ro(
          "waypoints",
          [](const ShownPlan& self) {
            return Out<Eigen::MatrixXd>(pose_rows(self.waypoints, self.angles, self.orientations),
                                        std::in_place);
          },
          "A pose in each row, from start to goal.")
      .def(
          "_repr_html_",
          [](nb::handle self) {
            const nb::object page =
                nb::module_::import_("html").attr("escape")(self.attr("page")());
            return nb::
                str(R"(<iframe srcdoc="{}" sandbox="allow-scripts" style="width: 100%; height: 600px; border: 0"></iframe>)")
                    .format(page);
          })
      .def("__repr__", [](const ShownPlan& self) {
        if (!self.solved())
          return nb::str("<Plan {}: {}>").format(to_string(self.status), self.message);
        return nb::str("<Plan solved: {:.4g} m through {} waypoints in {:.4g} s>")
            .format(self.length, self.waypoints.size(), self.trajectory.duration());
      });
  def_pickled_fields(type,
                     [](auto& value, const auto& visit) { for_each_plan_field(value, visit); });
  def_copy(type, "length", &Plan::length, "In metres, that the gripper's origin travels.");
  def_copy(type, "trajectory", &Plan::trajectory,
           "Through every waypoint, to rest. It is proved free.");
  def_copy(type, "contact_at_start", &Plan::contact_at_start,
           "The first segment leaves a blocked start.");
  def_copy(type, "contact_at_goal", &Plan::contact_at_goal,
           "The last segment reaches a blocked goal.");
  def_copy(type, "blocking", &Plan::blocking, "The names of the obstacles at fault.");
  def_copy(type, "message", &Plan::message, "Why it is not solved.");
  def_long(
      type, "page", "One HTML page that plays it, and needs no other file.",
      [](const ShownPlan& self, const std::string& title) { return self.page(title); },
      "title"_a = "plan");

  const PlanOptions usual;
  module.def("plan", plan_for, "space"_a, "start"_a, "goal"_a = nb::none(), nb::kw_only(),
             "motion"_a = nb::none(), "planner"_a = "", "seed"_a = usual.seed,
             "time_limit"_a = usual.time_limit, "memory_limit"_a = usual.memory_limit,
             "Plans between two poses, or for a `Problem` with its motion.\n\n"
             "It raises only for bad arguments: a plan that fails says so in its status. The time "
             "limit is in seconds, and the memory limit in bytes.");
  module.def(
      "planner_names", [] { return Out<std::vector<std::string>>(planner_names()); },
      "The first is the default.");
}

}  // namespace clearway::python
