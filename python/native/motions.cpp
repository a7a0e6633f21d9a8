// Contacts, trajectories and stops.
#include "bindings.hpp"
#include "timed_motions.hpp"

namespace clearway::detail {

struct StopFields {
  template <class Value, class Visit>
  void operator()(Value& value, const Visit& visit) const {
    visit("start", value.start_);
    visit("contact", value.contact_);
    visit("durations", value.durations_);
    Eigen::MatrixXd accelerations = value.accelerations_;
    visit("accelerations", accelerations);
    if constexpr (!std::is_const_v<Value>) {
      if (accelerations.rows() != 4 || accelerations.cols() != Stop::phase_count)
        throw Error("a pickled stop has the wrong number of accelerations");
      value.accelerations_ = accelerations;
    }
  }
};

}  // namespace clearway::detail

namespace clearway::python {

void bind_motions(nb::module_& module) {
  nb::class_<Contact> contact(module, "Contact", "Where a position or a motion is first blocked.");
  def_pickled_fields(contact, [](auto& value, const auto& visit) {
    CLEARWAY_FIELD(t), CLEARWAY_FIELD(obstacle), CLEARWAY_FIELD(gripper_part);
  });
  contact.def_ro("t", &Contact::t, "From 0 to 1, or a time in seconds. All before it is free.")
      .def_ro("obstacle", &Contact::obstacle,
              "Its number in the scene, -1 for none, or -2 for the bounds.")
      .def_ro("gripper_part", &Contact::gripper_part, "Its number in the scene, or -1.")
      .def_prop_ro("blocked", &Contact::blocked)
      .def("__repr__", [](const Contact& self) {
        return nb::str("Contact(t={}, obstacle={}, gripper_part={})")
            .format(self.t, self.obstacle, self.gripper_part);
      });

  nb::class_<Proximity> proximity(module, "Proximity",
                                  "Where the gripper and the obstacles are nearest to each other.");
  proximity
      .def_ro("distance", &Proximity::distance,
              "In metres. Never too large, and too small by at most the tolerance.")
      .def_ro("obstacle", &Proximity::obstacle,
              "Its number in the scene, or -1 if none is within the limit.")
      .def_ro("gripper_part", &Proximity::gripper_part)
      .def("__repr__", [](const Proximity& self) {
        return nb::str("Proximity(distance={}, obstacle={}, gripper_part={})")
            .format(self.distance, self.obstacle, self.gripper_part);
      });
  def_copy(proximity, "on_gripper", &Proximity::on_gripper,
           "In the world. NaN in contact, and with no obstacle.");
  def_copy(proximity, "on_obstacle", &Proximity::on_obstacle,
           "In the world. NaN in contact, and with no obstacle.");
  def_copy(proximity, "gradient", &Proximity::gradient, "Of the distance by the position.");
  def_pickled_fields(proximity, [](auto& value, const auto& visit) {
    CLEARWAY_FIELD(distance), CLEARWAY_FIELD(obstacle), CLEARWAY_FIELD(gripper_part),
        CLEARWAY_FIELD(on_gripper), CLEARWAY_FIELD(on_obstacle), CLEARWAY_FIELD(gradient);
  });

  def_trajectory<Trajectory>(module, "Trajectory", "Bezier pieces in time, end to end.");
  def_stop<Stop>(module, "Stop", detail::StopFields{});
}

}  // namespace clearway::python
