// The build's steps as kernels, with scans and compaction between them. Only totals and the
// gripper's voxels come back to the host on the way, and for slices which pairs have a cell.
#include <algorithm>

#include "collision/queries.hpp"
#include "cspace/build/slice_pipeline.hpp"
#include "cspace/build/voxel_pipeline.hpp"
#include "device_build.cuh"
#include "for_each.cuh"
#include "warp_tests.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct WritesByOneLane {
  template <class Change>
  CLEARWAY_ON_DEVICE static void write(const Change& change) {
    Warp::synchronize();
    Warp::once(change);
    Warp::synchronize();
  }
};

/// Fills one row of the grid. A warp owns its row's words, so the grid needs no atomics.
struct FillGridRow {
  SpaceView space;
  Index* occupancies;
  Rotation turn{};  ///< In a slice, the gripper has this rotation.

  CLEARWAY_ON_DEVICE void operator()(Index row) const {
    GridRow<WritesByOneLane>(space, row, occupancies).fill<WarpTests>([&](Vec3 point) {
      return containment_hit(space.bodies, Transform<>{point, turn});
    });
  }
};

/// One launch for the steps of all slices. Each takes up `stride` threads.
template <class Step>
struct ForEachSlice {
  struct Entry {
    Step step;
    Index count;
  };

  const Entry* entries;
  Index stride;

  CLEARWAY_ON_DEVICE void operator()(Index i) const {
    const Entry& entry = entries[i / stride];
    if (i % stride < entry.count) entry.step(i % stride);
  }

  static void run(Vector<Entry> given, Arena& arena) {
    const View<Entry> on_host = arena.keep(std::make_shared<Vector<Entry>>(std::move(given)));
    Index stride = 0;
    for (const Entry& entry : on_host) stride = greater(stride, entry.count);
    const Entry* entries = arena.upload(on_host).data();
    if constexpr (std::is_same_v<Step, FillGridRow>) {
      for_each_warp<Registers::few>(arena.stream(), size_of(on_host) * stride,
                                    ForEachSlice{entries, stride});
    } else {
      for_each(arena.stream(), size_of(on_host) * stride, ForEachSlice{entries, stride});
    }
  }
};

template <class Test>
struct Flag {
  Test test;
  std::uint8_t* flags;

  CLEARWAY_HD void operator()(Index i) const { flags[i] = test(i) ? 1 : 0; }
};

/// A count on its way to the host. Reading it waits for the device.
struct Total {
  Arena& arena;
  const Index* on_host;

  operator Index() const {
    arena.wait();
    return *on_host;
  }
};

/// Gives each node of a body a thread for each member that it may have.
template <class Step>
struct ShareNode {
  Step step;

  CLEARWAY_ON_DEVICE void operator()(Index i) const {
    step(i / block_width, Share{i % block_width, block_width});
  }
};

/// The vector has the array after the arena's next `wait`, and ends with the arena.
template <class T>
const Vector<T>& download(Arena& arena, std::span<T> device) {
  Vector<T>& host = arena.keep(std::make_shared<Vector<T>>(device.size()));
  arena.download(host.data(), device);
  return host;
}

struct DeviceMachine {
  template <class T>
  using Array = std::span<T>;
  using Writes = AtomicWrites;

  Arena& arena;

  template <class T>
  void allocate(std::span<T>& array, std::size_t count) const {
    array = arena.take<T>(count);
  }

  template <class Step>
  void for_each(Index count, const Step& step) const {
    CLEARWAY_DEVICE_NAMESPACE::for_each(arena.stream(), count, step);
  }

  template <class Test>
  Array<Index> select(Index count, const Test& test) const {
    if (count == 0) return {};
    const Array<std::uint8_t> flags = arena.take<std::uint8_t>(count);
    for_each(count, Flag<Test>{test, flags.data()});
    const Array<Index> selected = arena.take<Index>(count + 1);
    Index* total = selected.data() + count;
    list_flagged(flags, selected.data(), total, scratch(), arena.stream());
    return selected.first(Total{arena, arena.download_number(total)});
  }

  Total scan(Array<Index> array) const {
    exclusive_sum(array, scratch(), arena.stream());
    return {arena, arena.download_number(array.data() + array.size() - 1)};
  }

  void fill_grid(const SpaceView& space, Index* occupancies) const {
    for_each_warp<Registers::few>(arena.stream(), space.layout.grid.row_count(),
                                  FillGridRow{space, occupancies});
  }

  void clear(Array<VoxelBits>& words, std::size_t count) const {
    allocate(words, count);
    for_each(size_of(words), SetAll<VoxelBits>{words.data(), 0});
  }

  template <class Step>
  void for_each_node(Index count, const Step& step) const {
    for_each(count * block_width, ShareNode<Step>{step});
  }

  void sum(const VoxelSum& step) const {
    for_each(step.shape.layer_words * step.shape.layers, step);
  }

  template <class T>
  View<T> put(View<T> array) const {
    return arena.upload<T>(arena.keep(std::make_shared<Vector<T>>(array.begin(), array.end())));
  }

  template <class T>
  Vector<T> get(Array<T> array) const {
    const Vector<T>& host = download(arena, array);
    arena.wait();
    return host;
  }

  TakeScratch scratch() const {
    return [this](std::size_t bytes) { return arena.take<std::byte>(bytes).data(); };
  }
};

/// A guess at a build's scratch memory, as if most pairs needed a cell. A cell has about a plane
/// for each edge of its two summands, and an edge also takes counts and a crossing.
std::size_t expected_bytes(const BuildInput& input) {
  constexpr std::size_t bytes_per_edge = 48;
  constexpr std::size_t bytes_per_pair = 2 * sizeof(PlaneBlock);
  // Far more pairs than this has room for mean that the bounds rule out most of them.
  constexpr std::size_t most_for_cells = std::size_t{256} << 20;
  const std::size_t edges = input.gripper.edges.size() * input.obstacles.summands.size() +
                            input.obstacles.edges.size() * input.gripper.summands.size();
  const std::size_t slices = greater<std::size_t>(input.slicing.slices.size(), 1);
  const std::size_t for_cells =
      slices * (edges * bytes_per_edge + input.pairs_per_slice() * bytes_per_pair);
  const std::size_t for_each_slice =
      bytes_of(input.gripper) + input.layout.grid.word_count() * sizeof(Index);
  return (1 << 20) + bytes_of(input.obstacles) + slices * for_each_slice +
         lesser(for_cells, most_for_cells);
}

/// The same for the sums of voxels. Their sets are each about half the grid's size, and larger by
/// the gripper's reach.
std::size_t expected_bytes(const VoxelSums& sums) {
  constexpr std::size_t grids = 8;
  std::size_t samples = 0;
  std::size_t patches = 0;
  for (const SilhouetteShape& shape : sums.silhouettes) {
    samples = greater<std::size_t>(samples, shape.sample_count());
    patches += shape.patch_count();
  }
  return grids * sums.grid.word_count() * sizeof(Index) + samples * sizeof(DepthSteps) +
         3 * patches * sizeof(Crossings);
}

/// Puts all of the input on the device but its bodies.
void upload_summands(BuildInput& input, Arena& arena) {
  input.gripper = arena.upload(input.gripper);
  input.obstacles = arena.upload(input.obstacles);
  Slicing& slicing = input.slicing;
  slicing.radii = arena.upload(slicing.radii);
  slicing.placements = arena.upload(slicing.placements);

  Frontier& all_turned = arena.keep(std::make_shared<Frontier>());
  for (const TurnedGripper& slice : slicing.slices) {
    Frontier::zip([](auto& to, const auto& from) { to.insert(to.end(), from.begin(), from.end()); },
                  all_turned, slice.frontier);
  }
  const FrontierView on_device = arena.upload(view_of(all_turned));
  auto& slices = arena.keep(
      std::make_shared<Vector<TurnedGripper>>(slicing.slices.begin(), slicing.slices.end()));
  for (std::size_t i = 0; i < slices.size(); ++i) {
    Frontier::zip(
        [&](auto& own, const auto& all) { own = all.subspan(i * own.size(), own.size()); },
        slices[i].frontier, on_device);
  }
  slicing.slices = arena.upload<TurnedGripper>(slices);
}

/// The cells of all slices come from one run of the steps, and lie one slice after another.
class SliceBatch {
 public:
  SliceBatch(const BuildInput& input, Arena& arena)
      : machine_{arena},
        input_(input),
        pairs_(machine_.select(input.pair_count(), NeedsCell{input})) {
    const Vector<Index>& pairs = download(arena, pairs_);
    arrays_ = build_slice_planes(machine_, {input, pairs_});  // It waits for its totals.
    Range cells{};
    Range boxes{};
    for (Index slice = 1; slice <= input.slicing.slices.size(); ++slice) {
      const auto end =
          std::ranges::lower_bound(pairs, slice * input.pairs_per_slice()) - pairs.begin();
      cells = {cells.end(), static_cast<Index>(end) - cells.end()};
      const BoxLevels levels = box_levels(cells.count);
      boxes = {boxes.end(), levels.first_block[levels.count]};
      shares_.push_back({cells, boxes, levels});
    }
    machine_.allocate(arrays_.placed.boxes, boxes.end());
    for (Index level = 0; level < BoxLevels::limit; ++level) fill_boxes(level);
  }

  View<Index> fill_grids(const SliceJob& job) const {
    const GridShape& grid = input_.layout.grid;
    const std::span<Index> occupancies = machine_.arena.take<Index>(job.occupancies.size());
    Vector<ForEachSlice<FillGridRow>::Entry> steps;
    for (const Share& share : shares_) {
      SpaceView space{input_.layout, view_of(arrays_.placed), input_.bodies};
      space.layout.levels = share.levels;
      space.arrays.cells = slice(space.arrays.cells, share.cells);
      space.arrays.boxes = slice(space.arrays.boxes, share.boxes);
      steps.push_back({{space, occupancies.data() + steps.size() * grid.word_count(),
                        job.input.slicing.slices[steps.size()].middle},
                       grid.row_count()});
    }
    ForEachSlice<FillGridRow>::run(std::move(steps), machine_.arena);
    return occupancies;
  }

  void hand_out(std::span<SliceCells> slices) const {
    const Vector<SliceCell>& cells = download(machine_.arena, arrays_.cells);
    const Vector<SlicePlaneBlock>& planes = download(machine_.arena, arrays_.planes);
    const Vector<BoxBlock>& boxes = download(machine_.arena, arrays_.placed.boxes);
    machine_.arena.wait();
    const auto copy_of = []<class T>(const Vector<T>& array, Range range) {
      return Vector<T>(array.begin() + range.first, array.begin() + range.end());
    };
    for (std::size_t i = 0; i < slices.size(); ++i) {
      const auto& [own, own_boxes, levels] = shares_[i];
      // A slice's first cell is a prototype, and has its first block.
      const auto first_block = [&](Index cell) {
        return cell < cells.size() ? cells[cell].blocks.first : size_of(planes);
      };
      const Index first = first_block(own.first);
      slices[i] = {copy_of(cells, own),
                   SlicePlanes(copy_of(planes, {first, first_block(own.end()) - first})),
                   copy_of(boxes, own_boxes), levels};
      for (SliceCell& cell : slices[i].cells) cell.blocks.first -= first;
    }
  }

 private:
  /// One slice's part of the arrays.
  struct Share {
    Range cells;
    Range boxes;
    BoxLevels levels;
  };

  void fill_boxes(Index level) const {
    Vector<ForEachSlice<FillBox>::Entry> steps;
    for (const auto& [cells, boxes, levels] : shares_) {
      if (level >= levels.count) continue;
      BuildState state{input_, slice<Index>(pairs_, cells)};
      state.input.layout.levels = levels;
      steps.push_back({{state, level, arrays_.placed.boxes.data() + boxes.first},
                       (levels.first_block[level + 1] - levels.first_block[level]) * block_width});
    }
    if (!steps.empty()) ForEachSlice<FillBox>::run(std::move(steps), machine_.arena);
  }

  DeviceMachine machine_;
  BuildInput input_;
  std::span<Index> pairs_;
  SliceArrays<DeviceMachine::Array> arrays_;
  Vector<Share> shares_;
};

void build_on_device(CellJob& job, KeptArrays& kept, StreamHandle stream,
                     const AroundKernels& around) {
  Arena arena(stream,
              expected_bytes(job.input) + (job.sums != nullptr ? expected_bytes(*job.sums) : 0));
  BuildInput input = job.input;
  PackedArrays bodies = kept.bodies.updated(arrays_of(input.bodies), arena);
  upload_summands(input, arena);
  DeviceMachine machine{arena};
  around(arena);
  const auto built = build_cells(machine, input, job.byte_limit);
  if (built && job.sums != nullptr) {
    refine_grid(machine, job.input.bodies, {input.layout, view_of(*built), input.bodies}, *job.sums,
                job.refilled, built->occupancies.data());
  }
  around(arena);
  if (built) {
    CellArrays<View> arrays = view_of(*built);
    PackedArrays cells = PackedArrays::downloaded(arrays_without_grid(arrays), arena);
    const Vector<Index>& occupancies = download(arena, built->occupancies);
    arena.wait();
    job.arrays = {cells.copy_of<Cell>(0), cells.copy_of<PlaneBlock>(1), cells.copy_of<BoxBlock>(2),
                  occupancies};
    kept.cells = std::move(cells);
  }
  arena.wait();
  kept.bodies = std::move(bodies);
  job.input.layout = input.layout;
}

void build_on_device(SliceJob& job, const KeptArrays& kept, StreamHandle stream,
                     const AroundKernels& around) {
  Arena arena(stream, expected_bytes(job.input));
  BuildInput input = job.input;
  // The bodies are on the device already, if it built the cells.
  std::size_t number = 0;
  for (const AnyArray& array : arrays_of(input.bodies)) {
    const std::byte* found = kept.bodies.find(number++, array.bytes());
    array.point_to(found != nullptr ? found : arena.upload(array.bytes()).data());
  }
  upload_summands(input, arena);
  around(arena);
  const SliceBatch batch(input, arena);
  const View<Index> occupancies = batch.fill_grids(job);
  around(arena);
  arena.download(job.occupancies.data(), occupancies);
  if (!job.cells.empty()) batch.hand_out(job.cells);
  arena.wait();
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
