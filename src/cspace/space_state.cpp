#include "cspace/space_state.hpp"

#include "cspace/cpu_pipeline.hpp"
#include "geometry/validation.hpp"
#include "support/parallel.hpp"

namespace clearway::detail {
namespace {

Vector<std::string> names_of(const std::vector<Part>& parts, const std::string& list) {
  Vector<std::string> names;
  names.reserve(parts.size());
  for (const Part& part : parts) {
    names.push_back(part.name.empty() ? list + "[" + std::to_string(names.size()) + "]"
                                      : part.name);
  }
  return names;
}

SpaceData build(const Scene& scene, const SpaceOptions& options, int threads) {
  validate(scene);
  if (options.threads < 0) throw Error("the number of threads must not be negative");
  if (options.memory_budget < least_memory_budget) {
    throw Error("the memory budget must be at least " + std::to_string(least_memory_budget) +
                " bytes");
  }
  if (options.backend == Backend::cuda) throw Error("this build of Clearway has no CUDA backend");
  return build_space(scene, options.memory_budget, threads,
                     [&](BuildInput& input, std::size_t bytes) {
                       return build_cells_on_cpu(input, bytes, threads);
                     });
}

}  // namespace

Space::Space(const Scene& scene, const SpaceOptions& options)
    : threads(thread_count(options.threads)),
      data(build(scene, options, threads)),
      view(data.view()),
      kernels(cpu_kernels()),
      bounds(scene.bounds),
      gripper_names(names_of(scene.gripper, "gripper")),
      obstacle_names(names_of(scene.obstacles, "obstacles")) {}

}  // namespace clearway::detail
