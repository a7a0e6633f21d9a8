// Building, saving and editing a space.
#include "clearway/scene_edit.hpp"
#include "cspace/space_state.hpp"
#include "device_batches.hpp"

namespace clearway::python {
namespace {

SpaceOptions options_of(std::size_t memory_budget, int threads, In<Backend> backend,
                        In<Effort> effort) {
  return {memory_budget, threads, backend.get("backend"), keep_warning, effort.get("effort")};
}

/// `named` takes the keyword arguments of the options.
template <class Named>
void with_option_names(const Named& named) {
  named(nb::kw_only(), "memory_budget"_a = SpaceOptions().memory_budget, "threads"_a = 0,
        "backend"_a = "automatic", "effort"_a = "thorough");
}

}  // namespace

void bind_space(nb::module_& module) {
  using Space = ConfigurationSpace;
  nb::class_<Space> space(module, "ConfigurationSpace",
                          "The poses that a gripper can take among obstacles.\n\n"
                          "A pose is always blocked within the clearance of an obstacle, and "
                          "always free beyond clearance + tolerance, at every "
                          "instant of a motion. It is 3 numbers, 4 with an angle, or 7 with a "
                          "quaternion's x, y, z and w. A space never "
                          "changes, and any thread may ask it.");
  with_option_names([&](const auto&... names) {
    space.def(
        "__init__",
        [](Space* self, In<Scene> scene, std::size_t budget, int threads, In<Backend> backend,
           In<Effort> effort) {
          const auto built = result_of(
              [own = scene.get("scene"), options = options_of(budget, threads, backend, effort)] {
                return Space(own, options);
              });
          new (self) Space(nb::cast<const Space&>(built.object));
        },
        "scene"_a, names...,
        "Builds it. The budget is in bytes, and 0 threads takes all. The backend is 'automatic', "
        "'cpu' or 'cuda', and the effort 'thorough' or 'quick'.");
    space.def_static(
        "load",
        [](const Path& file, std::size_t budget, int threads, In<Backend> backend,
           In<Effort> effort) {
          return result_of([file, options = options_of(budget, threads, backend, effort)] {
            return Space::load(file, options);
          });
        },
        "file"_a, names..., "Reads what `save` wrote.");
  });
  def_long(
      space, "save", "Writes it with its scene. The file is replaced whole or not at all.",
      [](const Space& self, const Path& file) { self.save(file); }, "file"_a);
  def_long(
      space, "edited", "A new space, in which only what the edit touches is built anew.",
      [](const Space& self, const SceneEdit& edit) { return self.edited(edit); }, "edit"_a);
  def_long(
      space, "edited_without_tables", "As `edited`, but ready far sooner, and with slower queries.",
      [](const Space& self, const SceneEdit& edit) { return self.edited_without_tables(edit); },
      "edit"_a);
  def_long(space, "with_tables", "What `edited` would have given.",
           [](const Space& self) { return self.with_tables(); });
  space
      .def(
          "scene", [](const Space& self) { return Out<Scene>(self.scene()); },
          "A copy, with all edits made, in which every part has a name.")
      .def(
          "statistics", [](const Space& self) { return Out<SpaceStatistics>(self.statistics()); },
          "Its counts and its memory.")
      .def_prop_ro(
          "bounds", [](const Space& self) { return Out<Bounds>(self.bounds()); }, "A copy of them.")
      .def_prop_ro(
          "turn", [](const Space& self) { return Out<Turn>(self.turn()); },
          "A copy of how the gripper may turn.")
      .def_prop_ro("clearance", &Space::clearance, "In metres.")
      .def_prop_ro("tolerance", &Space::tolerance, "In metres.")
      .def("obstacle_name", nb::overload_cast<std::int32_t>(&Space::obstacle_name, nb::const_),
           "obstacle"_a, "Empty for none, and 'bounds' for those.")
      .def("obstacle_name", nb::overload_cast<const Contact&>(&Space::obstacle_name, nb::const_),
           "contact"_a)
      .def("gripper_part_name",
           nb::overload_cast<std::int32_t>(&Space::gripper_part_name, nb::const_), "part"_a,
           "Empty for none.")
      .def("gripper_part_name",
           nb::overload_cast<const Contact&>(&Space::gripper_part_name, nb::const_), "contact"_a)
      .def("__reduce__",
           [](nb::pointer_and_handle<Space> self) {
             const SpaceOptions& own = detail::Space::of(*self.p).options;
             return nb::tuple(nb::module_::import_("clearway._pickling")
                                  .attr("reduced")(self.h, "memory_budget"_a = own.memory_budget,
                                                   "threads"_a = own.threads,
                                                   "backend"_a = to_python(own.backend),
                                                   "effort"_a = to_python(own.effort)));
           })
      .def("__repr__", [](const Space& self) {
        const detail::Source& source = detail::Space::of(self).source;
        const SpaceStatistics counts = self.statistics();
        return nb::str(
                   "<ConfigurationSpace of {} gripper parts and {} obstacles: {} cells, "
                   "{:.1f} MB>")
            .format(source.gripper.size(), source.obstacles.size(), counts.cells,
                    static_cast<double>(counts.cell_bytes + counts.tree_bytes) / 1e6);
      });
  bind_queries(space);
  bind_device_batches(module, space);
  bind_batches(space);
}

}  // namespace clearway::python
