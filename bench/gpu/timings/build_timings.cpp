// The jobs whose input and results are always in host memory: builds, and plane curves.
#include <random>

#include "cspace/build/slice_builder.hpp"
#include "cspace/build/space_builder.hpp"
#include "curve_kernels.cuh"
#include "device_build.cuh"
#include "timings.hpp"
#include "util/parallel.hpp"

namespace clearway::bench {
namespace {

/// For each row of a build.
constexpr double build_seconds = 0.1;

using DeviceJob = std::function<void(runtime::StreamHandle, const runtime::AroundKernels&)>;

std::function<double()> timed_on_gpu(Contender contender, const DeviceJob& job) {
  const auto stream = std::make_shared<runtime::OwnedHandle>(runtime::new_stream());
  return [=] {
    if (contender == Contender::gpu)
      return seconds_of([&] { job(stream->get(), runtime::do_nothing); });
    std::vector<double> times;
    job(stream->get(), [&](runtime::Arena& arena) {
      arena.wait();
      times.push_back(steady_seconds());
    });
    return times.at(1) - times.at(0);
  };
}

/// Times a job where a build would hand it to a machine.
template <class Job>
detail::Dispatch<Job> timed_dispatch(const Timings& timings, const char* name, Contender cpu) {
  return [=](Job& job, const std::function<void()>& on_cpu) {
    const auto on_gpu = [&](runtime::StreamHandle stream, const runtime::AroundKernels& around) {
      runtime::KeptArrays none;
      runtime::build_on_device(job, none, stream, around);
    };
    for (const Contender gpu : {Contender::gpu, Contender::gpu_no_copies}) {
      if (timings.has_gpu && cpu == Contender::all_cores)
        timings.add_row(name, gpu, 1, build_seconds, timed_on_gpu(gpu, on_gpu));
    }
    timings.add_row(name, cpu, 1, build_seconds, [&] { return seconds_of(on_cpu); });
  };
}

void time_steps(const Timings& timings, const Scene& scene, Contender cpu) {
  const SpaceOptions options;
  const int threads = detail::thread_count(cpu == Contender::one_core ? 1 : 0);
  detail::Source source = detail::source_of(scene);
  detail::SpaceData data =
      build_space(scene, build_bodies(source, {}, threads), {}, options, threads,
                  timed_dispatch<detail::CellJob>(timings, "cells", cpu));
  if (scene.turn.kind != Turn::Kind::axis) return;
  build_slices(data, scene.turn, options.effort,
               options.memory_budget - bytes_of(view_of(data.arrays)), threads,
               timed_dispatch<detail::SliceJob>(timings, "slices", cpu));
}

}  // namespace

Spaces time_builds(const Timings& timings, const Scene& scene) {
  const auto build = [&](Contender contender, const SpaceOptions& options) {
    std::optional<ConfigurationSpace> space;
    timings.add_row("build", contender, 1, build_seconds, [&] {
      space.reset();
      return seconds_of([&] { space.emplace(scene, options); });
    });
    return *space;
  };
  Spaces spaces{build(Contender::one_core, {.threads = 1, .backend = Backend::cpu}),
                build(Contender::all_cores, {.backend = Backend::cpu}), std::nullopt};
  if (timings.has_gpu) spaces.gpu = build(Contender::gpu, {.backend = Backend::cuda});
  for (const Contender cpu : {Contender::one_core, Contender::all_cores})
    time_steps(timings, scene, cpu);
  return spaces;
}

/// Cubics in a square, against a segment across it.
void time_plane_curves(const Timings& timings) {
  using detail::Index;
  const detail::Figure axis{.kind = detail::Figure::Kind::straight,
                            .along = {1, 0},
                            .begin = -2,
                            .end = 2,
                            .magnitude = 2};
  std::mt19937_64 engine(1);
  std::uniform_real_distribution uniform(-1.0, 1.0);
  detail::CurveBatch<detail::Vector> all;
  for (Index i = 0; i < timings.largest_batch; ++i) {
    all.queries.push_back({{4 * i, 4}, axis, {4 * i, 4}});
    for (int k = 0; k < 4; ++k) all.points.push_back({uniform(engine), uniform(engine)});
  }
  std::vector<detail::Meet> meets(4 * timings.largest_batch);
  std::vector<Index> counts(timings.largest_batch);

  std::vector contenders{Contender::one_core, Contender::all_cores};
  if (timings.has_gpu)
    contenders.insert(contenders.end(), {Contender::gpu, Contender::gpu_no_copies});
  const double seconds =
      (timings.deadline - steady_seconds()) / static_cast<double>(contenders.size());
  for (const Contender contender : contenders) {
    timings.add_sizes(
        "crossings", contender, seconds, [&](std::size_t size) -> std::function<double()> {
          const detail::MeetFigures step{
              {std::span(all.queries).first(size), std::span(all.points).first(4 * size)},
              meets.data(),
              counts.data()};
          if (contender >= Contender::gpu) {
            return timed_on_gpu(contender, [=](auto stream, const auto& around) {
              runtime::meet_figures_on_device(step, stream, around);
            });
          }
          const int threads = detail::thread_count(contender == Contender::one_core ? 1 : 0);
          return [=] {
            return seconds_of([&] {
              detail::parallel_for(size, 256, threads,
                                   [&](std::size_t i) { step(static_cast<Index>(i)); });
            });
          };
        });
  }
}

}  // namespace clearway::bench
