#include "cspace/space_state.hpp"

#include "body/radius.hpp"
#include "math/slerp.hpp"

#include <set>

#include "cspace/build/slice_update.hpp"
#include "cspace/device_trial.hpp"
#include "cspace/query/cell_query.hpp"
#include "math/eigen.hpp"
#include "util/messages.hpp"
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

template <class Job>
Dispatch<Job> dispatch_by(GpuPolicy& gpu) {
  return [&gpu](Job& job, const std::function<void()>& on_cpu) {
    gpu.run(
        JobKind::build, job.input.pair_count(), [&](Device& device) { device.build(job); }, on_cpu);
  };
}

/// Whether what was built for the turning of the former gripper still holds.
bool turns_alike(const Space& space, const Space* former) {
  return former != nullptr && former->source.settings.turn == space.source.settings.turn &&
         former->data.bodies.gripper.body == space.data.bodies.gripper.body;
}

BuiltSlices slices_for(const Space& space, const Space* former) {
  const Turn& turn = space.source.settings.turn;
  // Among images, they would have to be built anew for each frame.
  if (turn.kind != Turn::Kind::axis || space.last_with_tables ||
      !space.data.bodies.obstacles.body->images.empty())
    return {};
  const std::size_t room = space.options.memory_budget - bytes_of(view_of(space.data.arrays));
  if (turns_alike(space, former)) {
    if (auto slices =
            update_slices(space.data, former->data, former->built_slices, room, space.threads))
      return std::move(*slices);
  }
  return build_slices(space.data, turn, space.options.effort, room, space.threads,
                      dispatch_by<SliceJob>(*space.gpu));
}

std::unique_ptr<const Proxy> proxy_for(const Space& space, const Space* former) {
  if (space.source.settings.turn.kind == Turn::Kind::none || space.last_with_tables) return nullptr;
  const BodyPair& bodies = space.view.bodies;
  if (!turns_alike(space, former))
    return std::make_unique<const Proxy>(proxy_of(bodies.moving, bodies.fixed));
  auto proxy = std::make_unique<Proxy>(*former->proxy);
  proxy->targets =
      FilledBoxes(bodies.fixed, former->proxy->targets, space.data.bodies.obstacles.former_nodes);
  return proxy;
}

TurnView turn_view_of(const Space& space, const Space* former) {
  if (turns_alike(space, former) &&
      former->source.settings.orientation.coeffs() == space.source.settings.orientation.coeffs())
    return {former->turning, space.view, space.slices, {space.proxy.get()}};
  const Scene& scene = space.source.settings;
  const Vec3 axis = from_eigen(scene.turn.axis.stableNormalized());
  const BodyView& gripper = space.view.bodies.moving;
  // A space for translation alone should not pay for the tight radii.
  const OrientedBox& box = gripper.nodes[0].box;
  const double loose = norm(box.centre) + norm(box.half);
  const bool turns = scene.turn.kind != Turn::Kind::none;
  const double wrist_radius = turns ? radius_of(gripper, axis) : loose;
  const Turning turning{
      .wrist = {axis},
      .stops = {greater(scene.turn.min, -largest_angle), lesser(scene.turn.max, largest_angle)},
      .has_wrist = scene.turn.kind == Turn::Kind::axis,
      .orientation = quaternion_of(scene.orientation.normalized()),
      .wrist_radius = wrist_radius,
      .radius = turns ? radius_of(gripper, Vec3{}) : loose,
      .conservative_slack =
          greater(lesser(wrist_radius, norm(space.view.layout.bounds.size()) / 8) / 24,
                  contact_slack(space.view.layout))};
  return {turning, space.view, space.slices, {space.proxy.get()}};
}

}  // namespace

Space::Space(const Scene& scene, const SpaceOptions& given, DeviceDriver device_driver)
    : Space(source_of(scene), given,
            std::make_shared<GpuPolicy>(checked(given), device_driver, try_out),
            [](Space& space) { return space.build(); }) {
  warn_of_meshes({});
}

Space::Space(Source scene, const SpaceOptions& given, std::shared_ptr<GpuPolicy> policy,
             const std::function<SpaceData(Space&)>& make_data, const Space* former)
    : source(std::move(scene)),
      options(checked(given)),
      threads(thread_count(options.threads)),
      gpu(policy ? std::move(policy)
                 : std::make_shared<GpuPolicy>(options, cuda_driver(), try_out)),
      data(make_data(*this)),
      built_slices(slices_for(*this, former)),
      view(data.view()),
      kernels(cpu_kernels()),
      proxy(proxy_for(*this, former)),
      turning(turn_view_of(*this, former)),
      turn_kernels(detail::turn_kernels()) {}

void Space::warn_of_meshes(const Source& former) const {
  if (data.bodies.gripper.warnings_by_part.empty() &&
      data.bodies.obstacles.warnings_by_part.empty())
    return;
  std::set<const Shape*> known = shapes_in(former);
  warn_of_new_meshes(data.bodies.gripper, source.gripper, "gripper part ", known,
                     options.on_warning);
  warn_of_new_meshes(data.bodies.obstacles, source.obstacles, "obstacle ", known,
                     options.on_warning);
}

SpaceData Space::build(const SpaceData& former) {
  return build_tables(build_bodies(source, former.bodies, threads), former);
}

SpaceData Space::build_tables(Bodies bodies, const SpaceData& former) const {
  return build_space(source.settings, std::move(bodies), former, options, threads,
                     dispatch_by<CellJob>(*gpu));
}

}  // namespace clearway::detail
