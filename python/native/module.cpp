#include "bindings.hpp"
#include "clearway/system.hpp"

namespace clearway::python {

CLEARWAY_RECORD(SystemInfo, CLEARWAY_FIELD(instruction_set), CLEARWAY_FIELD(threads),
                CLEARWAY_FIELD(cuda_devices), CLEARWAY_FIELD(why_no_cuda));

}  // namespace clearway::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace clearway::python;
  // A file's name or content may put bytes into a message that are not UTF-8.
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const clearway::Error& error) {
      PyErr_Format(package_attribute("Error").ptr(), "%s", error.what());
    }
  });
  module.def(
      "version", [] { return std::string(clearway::version()); }, "Such as 0.1.0.");
  def_long(module, "system_info",
           "Describes this machine. It starts the CUDA driver, if there is one.",
           clearway::system_info);
  bind_motions(module);
  bind_edits(module);
  bind_space(module);
  bind_robot_motions(module);
  bind_robots(module);
  bind_planning(module);
  bind_loading(module);
  bind_planar_tools(module);
  bind_surface_tools(module);
  bind_solid_tools(module);
}
