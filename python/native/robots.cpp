// Robots and their spaces.
#include "batch_parts.hpp"
#include "bindings.hpp"
#include "clearway/scene_edit.hpp"
#include "device_batches.hpp"
#include "robot/workcell.hpp"

namespace clearway::python {
namespace {

using State = In<JointVector>;
using LinkName = In<std::optional<std::string>>;

SpaceOptions robot_options(int threads) { return {.threads = threads, .on_warning = keep_warning}; }

std::size_t width_of(const Robot& robot) { return robot.joint_names().size(); }

JointVector state_for(const Robot& robot, nb::handle source, const char* name) {
  const Where where{name};
  const Numbers numbers(source, where);
  if (numbers.rank() != 1 || numbers.size() != width_of(robot))
    numbers.fail_shape("(" + std::to_string(width_of(robot)) + ",)");
  return Eigen::Map<const Eigen::VectorXd>(numbers.doubles(), robot.limits().min.size());
}

int link_or_tool(const Robot& robot, LinkName link) {
  if (const std::optional<std::string> name = link.get("link")) return robot.link_index(*name);
  if (robot.tool() < 0) throw Error("the robot has no tool, so name a link");
  return robot.tool();
}

using RobotPath = In<std::variant<JointVector, RobotTrajectory>>;

/// Calls `ask` with the arguments that the C++ call takes.
template <class Ask>
auto ask_about_robot(const Robot& robot, RobotPath path, nb::handle to, double begin, double until,
                     const Ask& ask) {
  if (nb::isinstance<RobotTrajectory>(path.source)) {
    if (!to.is_none()) throw nb::type_error("a trajectory's times go in 'begin' and 'until'");
    return ask(nb::cast<const RobotTrajectory&>(path.source), begin, until);
  }
  if (begin != 0 || until != unlimited)
    throw nb::type_error("'begin' and 'until' go with a trajectory only");
  if (!to.is_none()) return ask(state_for(robot, path.source, "path"), state_for(robot, to, "to"));
  const Where where{"path"};
  const Numbers numbers(path.source, where);
  const std::size_t width = width_of(robot);
  const std::size_t count = numbers.size() / width;
  if (numbers.rank() < 1 || numbers.rank() > 2 || numbers.extent(numbers.rank() - 1) != width ||
      count < 1 || count > max_control_points)
    numbers.fail_shape("(w,) or (k, w), with w of " + std::to_string(width) +
                       " and k from 1 to 16");
  std::array<JointVector, max_control_points> states;
  for (std::size_t i = 0; i < count; ++i)
    states[i] =
        Eigen::Map<const Eigen::VectorXd>(numbers.doubles() + i * width, robot.limits().min.size());
  return ask(std::span<const JointVector>(states.data(), count));
}

template <class Named, class Result>
Out<Named> answer_robot_batch(nb::pointer_and_handle<RobotSpace> self, In<Eigen::MatrixXd> states,
                              Stream stream, OptionalWorkspace workspace) {
  if (nb::object answers =
          answer_if_on_cuda(std::is_same_v<Named, Flags> ? "are_free" : "first_robot_contacts",
                            self.h, states.source, stream, workspace))
    return Out<Named>(answers, std::in_place);
  const RobotSpace& space = *self.p;
  const Where where{"states"};
  const Numbers numbers(states.source, where);
  const std::size_t width = width_of(space.robot());
  if (numbers.rank() < 2 || numbers.rank() > 3 || numbers.extent(numbers.rank() - 1) != width)
    numbers.fail_shape("(n, w) or (n, k, w), with w of " + std::to_string(width));
  auto [array, bytes] = new_array<std::uint8_t>({numbers.extent(0) * sizeof(Result)});
  answer_in_parts(space, std::span(numbers.doubles(), numbers.size()),
                  numbers.rank() == 3 ? numbers.extent(1) : 1,
                  std::span(reinterpret_cast<Result*>(bytes), numbers.extent(0)), width);
  return Out<Named>(
      array.attr("view")(std::is_same_v<Named, Flags> ? nb::str("bool")
                                                      : package_attribute("robot_contact_dtype")),
      std::in_place);
}

Out<Distances> measure_robot_batch(nb::pointer_and_handle<RobotSpace> self,
                                   In<Eigen::MatrixXd> states, double limit, In<Pairs> pairs,
                                   Stream stream, OptionalWorkspace workspace) {
  if (nb::object answers = answer_if_on_cuda("distances", self.h, states.source, stream, workspace,
                                             limit, pairs.source))
    return Out<Distances>(answers, std::in_place);
  const Where where{"states"};
  const Numbers numbers(states.source, where);
  const std::size_t width = width_of(self.p->robot());
  const std::size_t count = numbers.rows_of(width);
  const Pairs chosen = pairs.get("pairs");
  const auto distances = new_array<double>({count});
  const auto gradients = new_array<double>({count, width});
  // Ctrl-C is seen between the parts.
  constexpr std::size_t part = 1 << 11;
  for (std::size_t first = 0; first < count; first += part) {
    const std::size_t size = std::min(part, count - first);
    {
      const nb::gil_scoped_release released;
      self.p->distances({numbers.doubles() + first * width, size * width},
                        {distances.second + first, size},
                        {gradients.second + first * width, size * width}, limit, chosen);
    }
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  }
  return Out<Distances>(nb::make_tuple(distances.first, gradients.first), std::in_place);
}

void bind_robot(nb::module_& module) {
  nb::class_<Robot>(
      module, "Robot",
      "A robot that is prepared for collision checks. Any number of spaces can share it.")
      .def(
          "__init__",
          [](Robot* self, In<RobotDescription> description, int threads) {
            const auto built = result_of([own = description.get("description"), threads] {
              return Robot(own, robot_options(threads));
            });
            new (self) Robot(nb::cast<const Robot&>(built.object));
          },
          "description"_a, nb::kw_only(), "threads"_a = 0, "Prepares it. 0 threads takes all.")
      .def_prop_ro(
          "joint_names", [](const Robot& self) { return Out(self.joint_names()); },
          "The planned joints, in the order of a state.")
      .def_prop_ro(
          "limits", [](const Robot& self) { return Out(self.limits()); },
          "A copy of their ranges and limits.")
      .def(
          "description", [](const Robot& self) { return Out(self.description()); },
          "A copy, with `planned` filled in.")
      .def(
          "pose",
          [](const Robot& self, State state, LinkName link) {
            return Out(AnyPose{
                self.pose(state_for(self, state.source, "state"), link_or_tool(self, link))});
          },
          "state"_a, "link"_a = nb::none(),
          "The forward kinematics: x, y, z, qx, qy, qz and qw of a link, or of the tool, in the "
          "world.")
      .def(
          "jacobian",
          [](const Robot& self, State state, LinkName link) {
            return Out<Eigen::MatrixXd>(
                self.jacobian(state_for(self, state.source, "state"), link_or_tool(self, link)));
          },
          "state"_a, "link"_a = nb::none(),
          "A column for each planned joint: the velocity of the link's origin, and then its "
          "angular "
          "velocity, in the world.")
      .def("__reduce__",
           [](const Robot& self) {
             return nb::make_tuple(nb::type<Robot>(),
                                   nb::make_tuple(to_python(self.description())));
           })
      .def("__repr__", [](const Robot& self) {
        return nb::str("<Robot of {} planned joints>").format(width_of(self));
      });
}

void bind_robot_queries(nb::class_<RobotSpace>& space) {
  const auto def_path = [&](const char* name, const char* doc, auto ask) {
    space.def(
        name,
        [ask](const RobotSpace& self, RobotPath path, In<std::optional<JointVector>> to,
              double begin, double until) {
          return ask_about_robot(self.robot(), path, to.source, begin, until,
                                 [&](const auto&... query) { return ask(self, query...); });
        },
        "path"_a, "to"_a = nb::none(), nb::kw_only(), "begin"_a = 0.0,
        "until"_a.sig("numpy.inf") = unlimited, doc);
  };
  def_path(
      "is_free",
      "Tests a state, the motion between two, a Bezier curve whose control points are the rows, "
      "or a trajectory between two times in seconds.",
      [](const RobotSpace& self, const auto&... query) { return self.is_free(query...); });
  def_path(
      "first_contact", "As `is_free`, and tells where and by what it is first blocked.",
      [](const RobotSpace& self, const auto&... query) { return self.first_contact(query...); });
  const auto def_measure = [&](const char* name, const char* doc, auto measure) {
    space.def(
        name,
        [measure](const RobotSpace& self, State state, double limit, In<Pairs> pairs) {
          return (self.*measure)(state_for(self.robot(), state.source, "state"), limit,
                                 pairs.get("pairs"));
        },
        "state"_a, "limit"_a.sig("numpy.inf") = unlimited, "pairs"_a = "all", doc);
  };
  def_measure("distance",
              "The least distance in metres, or the limit if that is less. The pairs are 'all', "
              "'obstacles' or 'self'.",
              &RobotSpace::distance);
  def_measure("nearest", "As `distance`, with the pair, the points on it and the gradient.",
              &RobotSpace::nearest);
  space
      .def(
          "quickest_stop",
          [](const RobotSpace& self, In<RobotTrajectoryState> state) {
            const RobotTrajectoryState from = state.get("state");
            for (const char* name : {"position", "velocity", "acceleration"})
              state_for(self.robot(), state.source.attr(name), name);
            return self.quickest_stop(from);
          },
          "state"_a,
          "Brakes from a state within the joints' limits, and tells whether that is free.")
      .def(
          "inverse_kinematics",
          [](const RobotSpace& self, In<Goal> pose, In<std::optional<JointVector>> near) {
            return result_of([self, own = tool_pose_from(pose.source, {"pose"}),
                              seed = near.get("near").value_or(JointVector())] {
              return self.inverse_kinematics(own, seed);
            });
          },
          "pose"_a, "near"_a = nb::none(),
          "The free states that put the tool at x, y, z, qx, qy, qz and qw, on all branches. Those "
          "nearest to the state `near` come first.")
      .def("are_free", answer_robot_batch<Flags, std::uint8_t>, "states"_a, nb::kw_only(),
           "stream"_a = nb::none(), "workspace"_a = nb::none(),
           "Tests (n, w) states, or n motions of (n, k, w) control points, on all threads.\n\n"
           "An array on a CUDA device is answered there, as by `ConfigurationSpace.are_free`. Its "
           "motions have two states.")
      .def("first_contacts", answer_robot_batch<Contacts, RobotContact>, "states"_a, nb::kw_only(),
           "stream"_a = nb::none(), "workspace"_a = nb::none(),
           "As `are_free`, and gives the fields 't', 'obstacle', 'link' and 'other_link'.")
      .def("distances", measure_robot_batch, "states"_a, "limit"_a.sig("numpy.inf") = unlimited,
           "pairs"_a = "all", nb::kw_only(), "stream"_a = nb::none(), "workspace"_a = nb::none(),
           "The distance and the gradient of `nearest` for (n, w) states, as two arrays. Those of "
           "an array on a CUDA device are there too.");
  bind_device_batches(space);
}

}  // namespace

void bind_robots(nb::module_& module) {
  bind_robot(module);
  nb::class_<RobotSpace> space(
      module, "RobotSpace",
      "The states that a robot can take among obstacles.\n\n"
      "Each moving link is checked against the obstacles and the other links, "
      "at every instant of a motion. A space never changes, and any thread may ask it.");
  space
      .def(
          "__init__",
          [](RobotSpace* self, const Robot& robot, In<Scene> scene, int threads) {
            const auto built = result_of([robot, own = scene.get("scene"), threads] {
              return RobotSpace(robot, own, robot_options(threads));
            });
            new (self) RobotSpace(nb::cast<const RobotSpace&>(built.object));
          },
          "robot"_a, "scene"_a, nb::kw_only(), "threads"_a = 0,
          "Builds the obstacles, and the gripper's parts in the tool's frame. 0 threads takes all.")
      .def_static(
          "load",
          [](const Path& file, int threads) {
            return result_of(
                [file, threads] { return RobotSpace::load(file, robot_options(threads)); });
          },
          "file"_a, nb::kw_only(), "threads"_a = 0, "Reads what `save` wrote.")
      .def(
          "scene", [](const RobotSpace& self) { return Out(self.scene()); },
          "A copy, with all edits made, in which every part has a name.")
      .def_prop_ro(
          "robot", [](const RobotSpace& self) { return self.robot(); },
          "With the joint values that edits have set.")
      .def_prop_ro("clearance", &RobotSpace::clearance, "In metres.")
      .def_prop_ro("tolerance", &RobotSpace::tolerance, "In metres.")
      .def("link_name", &RobotSpace::link_name, "link"_a, "Empty for none.")
      .def(
          "obstacle_name", nb::overload_cast<std::int32_t>(&RobotSpace::obstacle_name, nb::const_),
          "obstacle"_a,
          "Empty for none, and 'bounds' beyond a joint's range. For a contact, it may be a link's.")
      .def("obstacle_name",
           nb::overload_cast<const RobotContact&>(&RobotSpace::obstacle_name, nb::const_),
           "contact"_a)
      .def("__reduce__",
           [](nb::pointer_and_handle<RobotSpace> self) {
             return nb::tuple(
                 nb::module_::import_("clearway._pickling")
                     .attr("reduced")(self.h,
                                      "threads"_a = detail::Workcell::of(*self.p).options.threads));
           })
      .def("__repr__", [](const RobotSpace& self) {
        return nb::str("<RobotSpace of {} planned joints and {} obstacles>")
            .format(width_of(self.robot()), detail::Workcell::of(self).source.obstacles.size());
      });
  def_long(
      space, "save", "Writes the robot and the scene. The file is replaced whole or not at all.",
      [](const RobotSpace& self, const Path& file) { self.save(file); }, "file"_a);
  def_long(
      space, "edited", "A new space, in which only what the edit touches is built anew.",
      [](const RobotSpace& self, const SceneEdit& edit) { return self.edited(edit); }, "edit"_a);
  def_long(
      space, "least_clearance", "The least distance from the obstacles along a trajectory.",
      [](const RobotSpace& self, const RobotTrajectory& trajectory) {
        return self.least_clearance(trajectory);
      },
      "trajectory"_a);
  bind_robot_queries(space);
}

}  // namespace clearway::python
