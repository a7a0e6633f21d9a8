#include "cspace/space_state.hpp"

#include "cspace/build/cpu_pipeline.hpp"
#include "cspace/build/slice_builder.hpp"
#include "cspace/query/cell_query.hpp"
#include "math/eigen.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

const SpaceOptions& checked(const SpaceOptions& options) {
  if (options.threads < 0) throw Error("the number of threads must not be negative");
  if (options.memory_budget < least_memory_budget) {
    throw Error("the memory budget must be at least " + std::to_string(least_memory_budget) +
                " bytes");
  }
  return options;
}

Slices slices_for(Space& space) {
  const Turn& turn = space.source.settings.turn;
  if (turn.kind != Turn::Kind::axis) return {};
  const std::size_t room = space.options.memory_budget - bytes_of(view_of(space.data.arrays));
  return build_slices(space.data, turn, space.options.effort, room, space.threads);
}

TurnView turn_view_of(const Space& space) {
  const Scene& scene = space.source.settings;
  const Vec3 axis = from_eigen(scene.turn.axis.stableNormalized());
  const BodyView& gripper = space.view.bodies.gripper;
  // A space for translation alone should not pay for the tight radii.
  const OrientedBox& box = gripper.nodes[0].box;
  const double loose = norm(box.centre) + norm(box.half);
  const bool turns = scene.turn.kind != Turn::Kind::none;
  const double wrist_radius = turns ? radius_of(gripper, axis) : loose;
  const PackedQuaternion stored = scene.orientation.normalized();
  return {
      .space = space.view,
      .slices = space.slices,
      .wrist = {axis},
      .stops = {greater(scene.turn.min, -largest_angle), lesser(scene.turn.max, largest_angle)},
      .has_wrist = scene.turn.kind == Turn::Kind::axis,
      .unstored = {-stored.x(), -stored.y(), -stored.z(), stored.w()},
      .wrist_radius = wrist_radius,
      .radius = turns ? radius_of(gripper, Vec3{}) : loose,
      .near_slack = greater(lesser(wrist_radius, norm(space.view.layout.bounds.size()) / 8) / 24,
                            contact_slack(space.view.layout))};
}

}  // namespace

Space::Space(const Scene& scene, const SpaceOptions& given, DeviceDriver device_driver)
    : Space(source_of(scene), given, device_driver, [](Space& space) { return space.build(); }) {}

Space::Space(Source scene, const SpaceOptions& given, DeviceDriver device_driver,
             const std::function<SpaceData(Space&)>& make_data)
    : source(std::move(scene)),
      options(checked(given)),
      driver(device_driver),
      threads(thread_count(options.threads)),
      gpu(options, driver),
      data(make_data(*this)),
      slices(slices_for(*this)),
      view(data.view()),
      kernels(cpu_kernels()),
      turning(turn_view_of(*this)),
      turn_kernels(detail::turn_kernels()) {}

SpaceData Space::build(const SpaceData& former) {
  return build_space(source, former, options, threads, [&](BuildInput& input, std::size_t bytes) {
    std::optional<CellArrays<Vector>> arrays;
    if (gpu.try_build(input, bytes, arrays)) return arrays;
    return build_cells_on_cpu(input, bytes, threads);
  });
}

void Space::answer(const Batch& batch) const {
  if (gpu.try_answer(view, batch)) return;
  const std::size_t chunk = batch.points_per_query == 1 ? 2048 : 256;
  parallel_for((batch.count + chunk - 1) / chunk, 1, threads, [&](std::size_t number) {
    const Batch part = batch.part(number * chunk, chunk);
    if (part.points_per_query == 1 && part.free != nullptr) {
      kernels.positions_are_free(view, {part.points, part.count}, part.free);
    } else if (part.points_per_query == 2 && part.free != nullptr) {
      for (std::size_t i = 0; i < part.count; ++i) {
        part.free[i] = kernels.segment_is_free(view, part.query(i)[0], part.query(i)[1], 0) ? 1 : 0;
      }
    } else {
      for (std::size_t i = 0; i < part.count; ++i)
        part.store(i, kernels.query(view, part.query(i), part.want()));
    }
  });
}

}  // namespace clearway::detail
