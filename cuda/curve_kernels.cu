#include "curve_kernels.cuh"
#include "for_each.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

void meet_figures_on_device(const MeetFigures& step, StreamHandle stream,
                            const AroundKernels& around) {
  if (step.batch.queries.empty()) return;
  const Index count = size_of(step.batch.queries);
  const Index meet_count = step.batch.queries.back().meets.end();
  Arena arena(stream, padded(step.batch.points.size_bytes()) + padded(meet_count * sizeof(Meet)) +
                          padded(count * sizeof(Index)));
  const CurveBatch<View> batch = arena.upload(step.batch);
  const std::span<Meet> meets = arena.take<Meet>(meet_count);
  const std::span<Index> counts = arena.take<Index>(count);
  around(arena);
  for_each(arena.stream(), count, MeetPlainly{{batch, meets.data(), counts.data()}});
  around(arena);
  arena.download(step.meets, meets);
  arena.download(step.counts, counts);
  arena.wait();
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
