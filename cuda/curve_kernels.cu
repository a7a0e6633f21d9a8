#include "curve_kernels.cuh"
#include "for_each.cuh"
#include "resources.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

void meet_figures_on_device(const MeetFigures& step, StreamHandle stream) {
  if (step.batch.queries.empty()) return;
  const CurveBatch<DeviceArray> batch = upload(step.batch, stream);
  const DeviceArray<Meet> meets(step.batch.queries.back().meets.end());
  const DeviceArray<Index> counts(step.batch.queries.size());
  for_each(stream, size_of(step.batch.queries),
           MeetPlainly{{view_of(batch), meets.data(), counts.data()}});
  copy_to_host(step.meets, meets.data(), meets.size() * sizeof(Meet), stream);
  copy_to_host(step.counts, counts.data(), counts.size() * sizeof(Index), stream);
  synchronize(stream);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
