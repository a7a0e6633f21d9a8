// clearway/_tools.py picks among the overloads of a name.
#include "bindings.hpp"
#include "tool_records.hpp"

namespace clearway::python {

void bind_planar_tools(nb::module_& module) {
  module.def(
      "point_at",
      [](In<BezierCurve> curve, double t) {
        return Out<Eigen::Vector2d>(point_at(curve.get("curve"), t));
      },
      "curve"_a, "t"_a, "The curve at t, from 0 to 1.");
  module.def(
      "split",
      [](In<BezierCurve> curve, double t) {
        const auto [first, second] = split(curve.get("curve"), t);
        return Out<std::vector<BezierCurve>>({first, second});
      },
      "curve"_a, "t"_a, "The curve before t, and after it.");
  module.def(
      "trim",
      [](In<BezierCurve> curve, double begin, double end) {
        return Out<BezierCurve>(trim(curve.get("curve"), begin, end));
      },
      "curve"_a, "begin"_a, "end"_a,
      "The stretch between two parameters. If `end` is the lesser, it is reversed.");
  module.def("intersect_curve", [](In<BezierCurve> curve, In<Element> figure) {
    return Out<Intersections>(intersect(curve.get("a"), figure.get("b")));
  });
  def_long(
      module, "intersect_curves", "",
      [](const std::vector<BezierCurve>& curves, const std::vector<Element>& figures, int threads,
         Backend backend) {
        return intersect(curves, figures, {threads, backend, keep_warning});
      },
      "a"_a, "b"_a, "threads"_a, "backend"_a);
  def_long(
      module, "bite_of_outlines", "", [](const Outline& a, const Outline& b) { return bite(a, b); },
      "a"_a, "b"_a);
  def_long(module, "zone_visits",
           "When, in seconds, a trajectory's x and y lie in a closed outline.", zone_visits,
           "trajectory"_a, "zone"_a);
  def_long(module, "is_closed", "Whether the ends of the elements join up in loops.", is_closed,
           "outline"_a);
  def_long(module, "separation",
           "The shortest translation of the closed outline `b` after which it at most touches `a`.",
           separation, "a"_a, "b"_a);
  def_long(module, "prism", "A closed outline from z = 0 to the height, within the margin.", prism,
           "outline"_a, "height"_a, "margin"_a);
  def_long(
      module, "check_support",
      "Whether the datums hold a part steady. `complete` adds faces until they do.",
      [](const Mesh& part, const std::vector<Datum>& datums, double threshold, bool complete) {
        return check_support(part, datums, {threshold, complete, keep_warning});
      },
      "part"_a, "datums"_a = nb::tuple(), "threshold"_a = SupportOptions().threshold,
      "complete"_a = false);
}

}  // namespace clearway::python
