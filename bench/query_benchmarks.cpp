#include "subject.hpp"

namespace clearway::bench {
namespace {

using Points = std::span<const Eigen::Vector3d>;

/// Asks one query at a time, round and round the list.
template <class Ask>
void add_singles(const Subject& subject, const std::string& measure, const std::string& contender,
                 Points points, std::size_t stride, Ask ask) {
  constexpr std::size_t run_length = 256;
  subject.add(measure, contender, run_length, [=, next = std::size_t{0}]() mutable {
    for (std::size_t i = 0; i < run_length; ++i) {
      benchmark::DoNotOptimize(ask(points.subspan(next + i * stride, stride)));
    }
    next = (next + run_length * stride) % points.size();
  });
}

void add_batch(const Subject& subject, const std::string& measure, const std::string& contender,
               const ConfigurationSpace& space, Points points, std::size_t stride) {
  const std::size_t count = points.size() / stride;
  subject.add(measure, contender, count, [=, free = std::vector<std::uint8_t>(count)]() mutable {
    space.are_free(points, stride, free);
    benchmark::DoNotOptimize(free.data());
  });
}

}  // namespace

void add_query_benchmarks(const Subject& subject) {
  const ConfigurationSpace& space = subject.space;
  const Workload& work = subject.workload;
  const auto add_contender = [&](const std::string& name, const auto& checker) {
    add_singles(subject, "position", name, work.positions, 1,
                [&](Points p) { return checker.is_free(p[0]); });
    add_singles(subject, "motion", name, work.motions, 2,
                [&](Points p) { return checker.is_free(p[0], p[1]); });
  };
  add_contender("clearway", space);
  for (const std::unique_ptr<Peer>& peer : subject.peers) add_contender(peer->name(), *peer);

  add_singles(subject, "first_contact", "clearway", work.motions, 2,
              [&](Points p) { return space.first_contact(p).t; });
  add_singles(subject, "cubic", "clearway", work.cubics, 4,
              [&](Points p) { return space.is_free(p); });
  for (const auto& [name, batcher] :
       {std::pair{"clearway", &space}, {"clearway_all_cores", &subject.threaded_space}}) {
    add_batch(subject, "position_batch", name, *batcher, work.positions, 1);
    add_batch(subject, "motion_batch", name, *batcher, work.motions, 2);
    add_batch(subject, "cubic_batch", name, *batcher, work.cubics, 4);
  }

  const Scene& scene = subject.problem.scene;
  subject.add("build", "clearway", 1,
              [&] { benchmark::DoNotOptimize(ConfigurationSpace(scene, one_core)); });
  subject.add("build", "clearway_all_cores", 1, [&] {
    benchmark::DoNotOptimize(ConfigurationSpace(scene, {.backend = Backend::cpu}));
  });
  subject.add("build", "fcl_mesh", 1,
              [meshes = SceneMeshes(scene)] { benchmark::DoNotOptimize(make_mesh_peer(meshes)); });
}

}  // namespace clearway::bench
