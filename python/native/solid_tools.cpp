// clearway/_tools.py picks among the overloads of a name.
#include "bindings.hpp"
#include "tool_records.hpp"

namespace clearway::python {
namespace {

using Progress = std::optional<std::function<void(double)>>;

SolidOptions solid_options(int threads, const Progress& progress) {
  return {threads, [progress, token = interruption()](double share) {
            if (token.stop_requested()) throw Error("it was interrupted");
            if (progress) (*progress)(share);
          }};
}

template <class Operand>
auto combined(const std::string& name, const Operand& a, const Operand& b, int threads,
              const Progress& progress) {
  const SolidOptions options = solid_options(threads, progress);
  if (name == "minkowski_sum") return minkowski_sum(a, b, options);
  if (name == "minkowski_difference") return minkowski_difference(a, b, options);
  if (name == "erosion") return erosion(a, b, options);
  return name == "opening" ? opening(a, b, options) : closing(a, b, options);
}

template <class Operand>
auto offset_by(const Operand& a, double distance, double tolerance, int threads,
               const Progress& progress) {
  return offset(a, distance, tolerance, solid_options(threads, progress));
}

}  // namespace

void bind_solid_tools(nb::module_& module) {
  const auto threads = "threads"_a = 0;
  const auto progress = "on_progress"_a = nb::none();
  def_long(module, "combine_solids", "", combined<Mesh>, "name"_a, "a"_a, "b"_a, threads, progress);
  def_long(module, "combine_polygons", "", combined<Polygons>, "name"_a, "a"_a, "b"_a, threads,
           progress);
  def_long(module, "offset_solid", "", offset_by<Mesh>, "a"_a, "distance"_a, "tolerance"_a, threads,
           progress);
  def_long(module, "offset_polygons", "", offset_by<Polygons>, "a"_a, "distance"_a, "tolerance"_a,
           threads, progress);
  using Polytopes = std::vector<Eigen::MatrixXd>;
  def_long(
      module, "sum_polytopes", "",
      [](const Polytopes& a, const Polytopes& b) { return minkowski_sum(a, b); }, "a"_a, "b"_a);
  def_long(
      module, "mesh_of_shape", "",
      [](const Shape& shape, double tolerance) { return to_mesh(shape, tolerance); }, "shape"_a,
      "tolerance"_a);
  def_long(
      module, "area", "Of polygons that do not overlap, such as results.",
      [](const Polygons& polygons) { return area(polygons); }, "polygons"_a);
  def_long(
      module, "polyline", "An operand that is one point, or the segments between several.",
      [](const std::vector<Eigen::Vector3d>& points) { return polyline(points); }, "points"_a);
  def_long(
      module, "free_space", "A scene's free positions, as a solid.",
      [](const Scene& scene, int count, const Progress& told) {
        return free_space(scene, solid_options(count, told));
      },
      "scene"_a, threads, progress);
  def_long(
      module, "swept_volume", "All that the scene's gripper passes through.",
      [](const Scene& scene, const Trajectory& trajectory, int count, const Progress& told) {
        return swept_volume(scene, trajectory, solid_options(count, told));
      },
      "scene"_a, "trajectory"_a, threads, progress);
}

}  // namespace clearway::python
