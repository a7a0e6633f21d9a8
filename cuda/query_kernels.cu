// A batch passes through kernels of rising cost. Each lists what it leaves open for the next, so
// that warps stay full and the cheap kernels carry no stack.
#include "cell_pass.cuh"
#include "for_each.cuh"
#include "query_kernels.cuh"
#include "tree_pass.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// The lengths of the two lists, and how many queries the tree pass has taken.
constexpr Index counter_count = 3;

struct ClearCounters {
  Index* counters;

  CLEARWAY_ON_DEVICE void operator()(Index i) const { counters[i] = 0; }
};

template <Index Points>
void queue_grid_and_cells(const CellPassInput& pass, StreamHandle stream) {
  const auto count = static_cast<Index>(pass.batch.count);
  for_each(stream, count,
           GridPass<Points>{pass.space, pass.batch, pass.float_queries, pass.for_trees});
  for_each_warp<CellPass<Points>>(stream, divide_up(count, float_queries_per_warp), pass);
}

void Scratch::reserve(const ResidentSpace& space, std::size_t queries, Index most_tree_threads,
                      StreamHandle stream) {
  const auto threads = static_cast<Index>(lesser<std::size_t>(queries, most_tree_threads));
  queries_ = 0;
  counters_.reserve(counter_count, stream);
  float_queries_.reserve(queries, stream);
  listed_.reserve(queries, stream);
  stacks_.reserve(std::size_t{threads} * space.view.space.bodies.stacks.depth, stream);
  queries_ = queries;
  tree_threads_ = threads;
}

void Scratch::queue(const ResidentSpace& space, const Batch& batch, StreamHandle stream) const {
  for (std::size_t first = 0; first < batch.count; first += queries_)
    queue_part(space.view, batch.part(first, queries_), stream);
}

void Scratch::queue_part(DeviceView view, const Batch& batch, StreamHandle stream) const {
  view.space.bodies.stacks.steps = stacks_.data();
  const auto count = static_cast<Index>(batch.count);
  const Index threads = lesser(count, tree_threads_);
  const List<Index> for_trees{counters_.data(), listed_.data()};
  Index* taken = counters_.data() + 2;
  for_each(stream, counter_count, ClearCounters{counters_.data()});
  if (batch.kind == PointKind::position) {
    const CellPassInput pass{
        view.space, batch, {counters_.data() + 1, float_queries_.data()}, for_trees};
    if (batch.points_per_query == 1) queue_grid_and_cells<1>(pass, stream);
    if (batch.points_per_query == 2) queue_grid_and_cells<2>(pass, stream);
    if (batch.points_per_query > 2) queue_grid_and_cells<4>(pass, stream);
    for_each(stream, threads, TreePass<TranslationHit>{view, batch, for_trees, taken});
    return;
  }
  const bool has_slices = batch.kind == PointKind::axis_pose;
  if (has_slices) for_each(stream, count, SlicePass{view, batch, for_trees});
  for_each(stream, threads,
           TreePass<TurningHit>{view, batch, has_slices ? for_trees : List<Index>{}, taken});
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
