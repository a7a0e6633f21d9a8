#include "for_each.cuh"
#include "robot_contact_passes.cuh"
#include "robot_distance_passes.cuh"
#include "robot_kernels.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

template <bool Moves>
void queue_contacts(const RobotPart& part, Index warps, const Launches& launches) {
  const auto count = static_cast<Index>(part.batch.count);
  launches.threads(count * part.stations(), KinematicsPass{part});
  launches.threads(count * part.stations(), BallPass<Moves>{part});
  launches.threads(count, SortingPass{part});
  launches.warps<Registers::many>(warps, RobotTreePass<Moves>{part});
}

}  // namespace

void RobotScratch::reserve(const ResidentRobot& robot, std::size_t queries,
                           const DeviceLimits& limits, StreamHandle stream) {
  // A part of a batch keeps the poses of all its stations, which is nearly all of this memory.
  constexpr std::size_t most_poses = (std::size_t{96} << 20) / sizeof(FloatPose);
  const RobotDeviceView& view = robot.view;
  const std::size_t frames = greater<std::size_t>(view.joints.size(), 1);
  stations_ = lesser(queries * motion_stations, most_poses / frames);
  queries_ = lesser(queries, stations_);
  tree_warps_ = static_cast<Index>(lesser<std::size_t>(queries_, limits.tree_warps));
  counters_.reserve(2, stream);
  poses_.reserve(stations_ * frames, stream);
  findings_.reserve(queries_ * RobotPart::words_for(view.pairs.size()), stream);
  listed_.reserve(queries_, stream);
  nearest_.reserve(queries_, stream);
  stacks_.reserve(std::size_t{tree_warps_} * view.stacks.depth * block_width, stream);
}

void RobotScratch::queue(const ResidentRobot& robot, const RobotBatch& batch,
                         StreamHandle stream) const {
  const std::size_t size = batch.states_per_query == 1 ? queries_ : stations_ / motion_stations;
  for (std::size_t first = 0; first < batch.count; first += size)
    queue_part(robot.view, batch.part(first, size), {stream});
}

void RobotScratch::load_kernels(const ResidentRobot& robot, StreamHandle stream) const {
  const Launches idle{.stream = stream, .only_loads = true};
  queue_part(robot.view, {.states_per_query = 1}, idle);
  queue_part(robot.view, {.states_per_query = 2}, idle);
  idle.warps<Registers::many>(0, NearestPass{});
  idle.threads(0, GradientPass{});
  synchronize(stream);
}

void RobotScratch::queue_part(RobotDeviceView view, const RobotBatch& batch,
                              const Launches& launches) const {
  view.stacks.pairs = stacks_.data();
  const auto count = static_cast<Index>(batch.count);
  const Index warps = lesser(count, tree_warps_);
  if (batch.distances != nullptr) {
    const DistancePart part{view, batch, nearest_.data()};
    launches.warps<Registers::many>(warps, NearestPass{part, warps});
    launches.threads(count, GradientPass{part});
    return;
  }
  const RobotPart part{view,
                       batch,
                       poses_.data(),
                       findings_.data(),
                       {counters_.data(), listed_.data()},
                       counters_.data() + 1};
  (batch.states_per_query == 1 ? queue_contacts<false> : queue_contacts<true>)(part, warps,
                                                                               launches);
}

void run_in_host_memory(const ResidentRobot& robot, const RobotBatch& batch,
                        const DeviceLimits& limits, StreamHandle stream) {
  const std::size_t size = lesser(batch.count, limits.chunk_queries);
  RobotScratch scratch;
  scratch.reserve(robot, size, limits, stream);
  for (std::size_t first = 0; first < batch.count; first += size) {
    RobotBatch chunk = batch.part(first, size);
    Arena arena(stream, 2 * chunk.count * chunk.bytes_per_query());
    const View<std::byte> numbers(static_cast<const std::byte*>(chunk.numbers),
                                  chunk.count * chunk.bytes_per_query());
    chunk.numbers = arena.upload(numbers).data();
    Vector<std::pair<std::byte*, View<std::byte>>> downloads;
    chunk.for_each_result([&]<class T>(T*& results, std::size_t each) {
      const std::span<T> device = arena.take<T>(chunk.count * each);
      downloads.emplace_back(reinterpret_cast<std::byte*>(results), std::as_bytes(device));
      results = device.data();
    });
    scratch.queue(robot, chunk, arena.stream());
    for (const auto& [host, device] : downloads) arena.download(host, device);
    arena.wait();
  }
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
