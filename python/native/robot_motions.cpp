// A robot's contacts, trajectories and stops.
#include "bindings.hpp"
#include "timed_motions.hpp"

namespace clearway::detail {

struct RobotStopFields {
  template <class Value, class Visit>
  void operator()(Value& value, const Visit& visit) const {
    visit("start", value.start_);
    visit("contact", value.contact_);
    visit("durations", value.durations_);
    visit("accelerations", value.accelerations_);
    const auto fits = [&](const JointVector& own) {
      return own.size() == value.start_.position.size();
    };
    if (!fits(value.start_.velocity) || !fits(value.start_.acceleration) ||
        !std::ranges::all_of(value.accelerations_, fits))
      throw Error("a pickled stop has vectors of different sizes");
  }
};

}  // namespace clearway::detail

namespace clearway::python {
namespace {

/// What contacts and proximities have in common.
template <class Class>
void def_pair(nb::class_<Class>& type) {
  type.def_ro("obstacle", &Class::obstacle,
              "Its number in the scene, -1 for none, or -2 beyond a joint's range.")
      .def_ro("link", &Class::link,
              "Its number among the links and then the gripper's parts, or -1.")
      .def_ro("other_link", &Class::other_link, "The second link of a pair of links, or -1.");
}

}  // namespace

void bind_robot_motions(nb::module_& module) {
  nb::class_<RobotContact> contact(module, "RobotContact",
                                   "Where a robot's state or motion is first blocked.");
  def_pair(contact);
  def_pickled_fields(contact, [](auto& value, const auto& visit) {
    CLEARWAY_FIELD(t), CLEARWAY_FIELD(obstacle), CLEARWAY_FIELD(link), CLEARWAY_FIELD(other_link);
  });
  contact.def_ro("t", &RobotContact::t, "From 0 to 1, or a time in seconds. All before it is free.")
      .def_prop_ro("blocked", &RobotContact::blocked)
      .def("__repr__", [](const RobotContact& self) {
        return nb::str("RobotContact(t={}, obstacle={}, link={}, other_link={})")
            .format(self.t, self.obstacle, self.link, self.other_link);
      });

  nb::class_<RobotProximity> proximity(
      module, "RobotProximity", "Where a link is nearest to an obstacle or to another link.");
  def_pair(proximity);
  proximity
      .def_ro("distance", &RobotProximity::distance,
              "In metres. Never too large, and too small by at most the tolerance.")
      .def("__repr__", [](const RobotProximity& self) {
        return nb::str("RobotProximity(distance={}, obstacle={}, link={}, other_link={})")
            .format(self.distance, self.obstacle, self.link, self.other_link);
      });
  def_copy(proximity, "on_link", &RobotProximity::on_link,
           "In the world. NaN in contact, and with no pair.");
  def_copy(proximity, "on_obstacle", &RobotProximity::on_obstacle,
           "The point on the obstacle, or on the other link.");
  def_copy(proximity, "gradient", &RobotProximity::gradient,
           "The derivative of the distance by each planned joint.");
  def_pickled_fields(proximity, [](auto& value, const auto& visit) {
    CLEARWAY_FIELD(distance), CLEARWAY_FIELD(obstacle), CLEARWAY_FIELD(link),
        CLEARWAY_FIELD(other_link), CLEARWAY_FIELD(on_link), CLEARWAY_FIELD(on_obstacle),
        CLEARWAY_FIELD(gradient);
  });

  def_trajectory<RobotTrajectory>(module, "RobotTrajectory",
                                  "Bezier pieces of states in time, end to end.");
  def_stop<RobotStop>(module, "RobotStop", detail::RobotStopFields{});
}

}  // namespace clearway::python
