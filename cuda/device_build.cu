// The build's steps as kernels, with Thrust's scans and compaction between them. Only totals
// come back to the host on the way, and for slices which pairs have a cell.
#include <thrust/copy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/scan.h>
#include <thrust/system_error.h>

#include <algorithm>

#include "collision/turned_sum.hpp"
#include "cspace/build/slice_pipeline.hpp"
#include "cspace/grid/grid_row.hpp"
#include "device_build.cuh"
#include "for_each.cuh"
#include "resources.cuh"
#include "thrust_system.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// By row. A thread owns its row's words, so the grid needs no atomics.
struct FillGridRow {
  SpaceView space;
  Index* verdicts;
  Rotation turn{};  ///< Of the gripper, in a slice.

  CLEARWAY_HD void operator()(Index row) const {
    GridRow(space, row, verdicts).fill<ScalarTests>([&](Vec3 point) {
      return containment_hit(space.bodies, point, turn);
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

  CLEARWAY_HD void operator()(Index i) const {
    const Entry& entry = entries[i / stride];
    if (i % stride < entry.count) entry.step(i % stride);
  }

  static void run(View<Entry> on_host, StreamHandle stream) {
    Index stride = 0;
    for (const Entry& entry : on_host) stride = greater(stride, entry.count);
    const DeviceArray<Entry> entries = upload(on_host, stream);
    for_each(stream, size_of(on_host) * stride, ForEachSlice{entries.data(), stride});
    synchronize(stream);
  }
};

template <class Test>
struct Flag {
  Test test;
  std::uint8_t* flags;

  CLEARWAY_HD void operator()(Index i) const { flags[i] = test(i) ? 1 : 0; }
};

struct IsSet {
  CLEARWAY_HD bool operator()(std::uint8_t flag) const { return flag != 0; }
};

struct DeviceMachine {
  template <class T>
  using Array = DeviceArray<T>;

  StreamHandle stream;

  template <class Step>
  void for_each(Index count, const Step& step) const {
    CLEARWAY_DEVICE_NAMESPACE::for_each(stream, count, step);
  }

  template <class Test>
  Array<Index> select(Index count, const Test& test) const {
    const Array<std::uint8_t> flags(count);
    for_each(count, Flag<Test>{test, flags.data()});
    Array<Index> selected(count);
    const thrust::counting_iterator<Index> first(0);
    if (count > 0) {
      selected.shrink(thrust::copy_if(thrust_on(stream), first, first + count, flags.data(),
                                      selected.data(), IsSet{}) -
                      selected.data());
    }
    return selected;
  }

  Index scan(Array<Index>& array) const {
    Index* last = array.data() + array.size() - 1;
    clear(last, sizeof(Index), stream);
    thrust::exclusive_scan(thrust_on(stream), array.data(), last + 1, array.data());
    Index total = 0;
    copy_to_host(&total, last, sizeof(Index), stream);
    synchronize(stream);
    return total;
  }

  void fill_grid(const SpaceView& space, Index* verdicts) const {
    for_each(space.layout.grid.row_count(), FillGridRow{space, verdicts});
  }

  void finish() const { synchronize(stream); }
};

/// A build's input in device memory.
class ResidentInput {
 public:
  ResidentInput(const BuildInput& host, StreamHandle stream)
      : gripper_body_(upload(host.bodies.gripper, stream)),
        obstacle_body_(upload(host.bodies.obstacles, stream)),
        gripper_(upload(host.gripper, stream)),
        obstacles_(upload(host.obstacles, stream)),
        radii_(upload(host.sway.radii, stream)),
        placements_(upload(host.sway.placements, stream)),
        input_{host.layout,
               {view_of(gripper_body_), view_of(obstacle_body_)},
               view_of(gripper_),
               view_of(obstacles_),
               host.sway} {
    Frontier all_turned;
    for (const TurnedGripper& slice : host.sway.slices) {
      Frontier::zip(
          [](auto& to, const auto& from) { to.insert(to.end(), from.begin(), from.end()); },
          all_turned, slice.frontier);
    }
    all_turned_ = upload(view_of(all_turned), stream);
    Vector<TurnedGripper> slices(host.sway.slices.begin(), host.sway.slices.end());
    for (std::size_t i = 0; i < slices.size(); ++i) {
      Frontier::zip(
          [&](auto& own, const auto& all) { own = all.view().subspan(i * own.size(), own.size()); },
          slices[i].frontier, all_turned_);
    }
    slices_ = upload<TurnedGripper>(slices, stream);
    synchronize(stream);
    input_.sway.slices = slices_.view();
    input_.sway.radii = radii_.view();
    input_.sway.placements = placements_.view();
  }

  BuildInput& input() { return input_; }

 private:
  BodyArrays<DeviceArray> gripper_body_;
  BodyArrays<DeviceArray> obstacle_body_;
  FrontierArrays<DeviceArray> gripper_;
  FrontierArrays<DeviceArray> obstacles_;
  DeviceArray<double> radii_;
  DeviceArray<ShapePlacement> placements_;
  BuildInput input_;
  FrontierArrays<DeviceArray> all_turned_{};
  DeviceArray<TurnedGripper> slices_;
};

/// The cells of all slices come from one run of the steps, and lie one slice after another.
class SliceBatch {
 public:
  SliceBatch(const BuildInput& input, StreamHandle stream)
      : machine_{stream},
        input_(input),
        pairs_(machine_.select(input.pair_count(), NeedsCell{input})),
        arrays_(build_slice_planes(machine_, {input, pairs_.view()})) {
    const Vector<Index> pairs = download(pairs_.view(), stream);
    Range cells{};
    Range boxes{};
    for (Index slice = 1; slice <= input.sway.slices.size(); ++slice) {
      const auto end =
          std::ranges::lower_bound(pairs, slice * input.pairs_per_slice()) - pairs.begin();
      cells = {cells.end(), static_cast<Index>(end) - cells.end()};
      const BoxLevels levels = box_levels(cells.count);
      boxes = {boxes.end(), levels.first_block[levels.count]};
      shares_.push_back({cells, boxes, levels});
    }
    arrays_.placed.boxes.reserve(boxes.end());
    for (Index level = 0; level < BoxLevels::limit; ++level) fill_boxes(level);
  }

  void fill_grids(const SliceJob& job) const {
    const GridShape& grid = input_.layout.grid;
    const DeviceArray<Index> verdicts(job.verdicts.size());
    Vector<ForEachSlice<FillGridRow>::Entry> steps;
    for (const Share& share : shares_) {
      SpaceView space{input_.layout, view_of(arrays_.placed), input_.bodies};
      space.layout.levels = share.levels;
      space.arrays.cells = slice(space.arrays.cells, share.cells);
      space.arrays.boxes = slice(space.arrays.boxes, share.boxes);
      steps.push_back({{space, verdicts.data() + steps.size() * grid.word_count(),
                        job.input.sway.slices[steps.size()].middle},
                       grid.row_count()});
    }
    ForEachSlice<FillGridRow>::run(steps, machine_.stream);
    copy_to_host(job.verdicts.data(), verdicts.data(), job.verdicts.size_bytes(), machine_.stream);
    machine_.finish();
  }

  void hand_out(std::span<SliceCells> slices) const {
    const Vector<SliceCell> cells = download(arrays_.cells.view(), machine_.stream);
    const Vector<SwayingBlock> planes = download(arrays_.planes.view(), machine_.stream);
    const Vector<BoxBlock> boxes = download(arrays_.placed.boxes.view(), machine_.stream);
    const auto copy_of = []<class T>(const Vector<T>& array, Range range) {
      return Vector<T>(array.begin() + range.first, array.begin() + range.end());
    };
    for (std::size_t i = 0; i < slices.size(); ++i) {
      const auto& [own, own_boxes, levels] = shares_[i];
      // A slice's first cell is a model, and has its first block.
      const auto first_block = [&](Index cell) {
        return cell < cells.size() ? cells[cell].blocks.first : size_of(planes);
      };
      const Index first = first_block(own.first);
      slices[i] = {copy_of(cells, own), copy_of(planes, {first, first_block(own.end()) - first}),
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
      BuildState state{input_, slice(pairs_.view(), cells)};
      state.input.layout.levels = levels;
      steps.push_back({{state, level, arrays_.placed.boxes.data() + boxes.first},
                       (levels.first_block[level + 1] - levels.first_block[level]) * block_width});
    }
    if (!steps.empty()) ForEachSlice<FillBox>::run(steps, machine_.stream);
  }

  DeviceMachine machine_;
  BuildInput input_;
  DeviceArray<Index> pairs_;
  SliceArrays<DeviceMachine::Array> arrays_;
  Vector<Share> shares_;
};

template <class Build>
void with_errors_of_thrust(const Build& build) try {
  build();
} catch (const thrust::system_error& error) {
  throw Error(std::string("Thrust: ") + error.what());
} catch (const std::bad_alloc& error) {
  throw OutOfDeviceMemory(std::string("Thrust: ") + error.what());
}

void build_on_device(CellJob& job, StreamHandle stream) {
  with_errors_of_thrust([&] {
    ResidentInput resident(job.input, stream);
    DeviceMachine machine{stream};
    const auto built = build_cells(machine, resident.input(), job.byte_limit);
    if (built) job.arrays = download(view_of(*built), stream);
    job.input.layout = resident.input().layout;
  });
}

void build_on_device(SliceJob& job, StreamHandle stream) {
  with_errors_of_thrust([&] {
    ResidentInput resident(job.input, stream);
    const SliceBatch batch(resident.input(), stream);
    batch.fill_grids(job);
    if (!job.cells.empty()) batch.hand_out(job.cells);
  });
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
