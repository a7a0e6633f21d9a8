// A batch passes through kernels of rising cost. Each lists what it leaves open for the next, so
// that warps stay full and the cheap kernels carry no stack.
#include "cell_pass.cuh"
#include "containment_pass.cuh"
#include "for_each.cuh"
#include "query_kernels.cuh"
#include "tree_pass.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// The lengths of the three lists, and how many queries the tree pass has taken.
constexpr Index counter_count = 4;

struct ClearCounters {
  Index* counters;

  CLEARWAY_ON_DEVICE void operator()(Index i) const { counters[i] = 0; }
};

/// The launches for one part of a batch.
struct Passes {
  DeviceView view;
  Batch batch;
  List<FloatQuery> for_cells;
  List<OpenQuery> for_trees;
  List<Index> for_containment;
  Index* taken;
  DeviceLimits limits;
  StreamHandle stream;

  Index count() const { return static_cast<Index>(batch.count); }

  template <Index Points>
  void queue_translations() const {
    for_each(stream, count(), GridPass<Points>{view.space, batch, for_cells, for_trees});
    const Index warps = lesser(count(), limits.cell_warps);
    for_each_warp<Registers::few>(
        stream, warps,
        CellPass<Points>{view.space, {batch, for_containment}, for_cells, for_trees, warps});
    queue_bodies<TranslationHit<Points>>(for_trees);
  }

  template <Index Points>
  void queue_turns() const {
    const bool has_slices = batch.kind == PointKind::axis_pose;
    if (has_slices) for_each(stream, count(), SlicePass{view, batch, for_trees});
    queue_bodies<TurningHit<Points>>(has_slices ? for_trees : List<OpenQuery>{});
  }

  template <class HitOf>
  void queue_bodies(List<OpenQuery> listed) const {
    for_each_warp<Registers::many>(stream, lesser(count(), limits.tree_warps),
                                   TreePass<HitOf>{view, {batch, for_containment}, listed, taken});
    if (for_containment.entries != nullptr)
      for_each(stream, count(), ContainmentPass{view, batch, for_containment});
  }
};

void Scratch::reserve(const ResidentSpace& space, std::size_t queries, const DeviceLimits& limits,
                      StreamHandle stream) {
  const BodyPair& bodies = space.view.space.bodies;
  const std::size_t tree_warps = lesser<std::size_t>(queries, limits.tree_warps);
  queries_ = 0;
  counters_.reserve(counter_count, stream);
  float_queries_.reserve(queries, stream);
  listed_.reserve(queries, stream);
  maybe_held_.reserve(bodies.has_solids() ? queries : 0, stream);
  stacks_.reserve(tree_warps * bodies.stacks.depth * block_width, stream);
  queries_ = queries;
  limits_ = limits;
}

void Scratch::queue(const ResidentSpace& space, const Batch& batch, StreamHandle stream) const {
  for (std::size_t first = 0; first < batch.count; first += queries_)
    queue_part(space.view, batch.part(first, queries_), stream);
}

void Scratch::load_kernels(const ResidentSpace& space, StreamHandle stream) const {
  static constexpr std::array<double, 12> zeros{};
  Arena arena(stream, padded(1));
  const double* numbers = arena.upload<double>(zeros).data();
  std::uint8_t* free = arena.take<std::uint8_t>(1).data();
  for (const auto& [kind, size] : {std::pair{PointKind::position, 1U},
                                   {PointKind::position, 2},
                                   {PointKind::position, 4},
                                   {PointKind::axis_pose, 1},
                                   {PointKind::axis_pose, 2}})
    queue(space, {numbers, 1, size, free, nullptr, kind}, arena.stream());
  arena.wait();
}

void Scratch::queue_part(DeviceView view, const Batch& batch, StreamHandle stream) const {
  view.space.bodies.stacks.pairs = stacks_.data();
  Index* counters = counters_.data();
  Index* maybe_held = view.space.bodies.has_solids() ? maybe_held_.data() : nullptr;
  const Passes passes{.view = view,
                      .batch = batch,
                      .for_cells = {counters, float_queries_.data()},
                      .for_trees = {counters + 1, listed_.data()},
                      .for_containment = {counters + 2, maybe_held},
                      .taken = counters + 3,
                      .limits = limits_,
                      .stream = stream};
  for_each(stream, counter_count, ClearCounters{counters});
  const Index points = batch.points_per_query;
  if (batch.kind != PointKind::position) {
    points == 1 ? passes.queue_turns<1>() : passes.queue_turns<2>();
  } else if (points <= 2) {
    points == 1 ? passes.queue_translations<1>() : passes.queue_translations<2>();
  } else {
    passes.queue_translations<4>();
  }
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
