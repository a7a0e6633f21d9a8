#include "cspace/build/slice_update.hpp"

#include <algorithm>
#include <utility>

#include "cspace/build/build_steps.hpp"
#include "cspace/build/changed_parts.hpp"
#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/cpu_slice.hpp"
#include "cspace/build/slice_tables.hpp"
#include "cspace/grid/bricks.hpp"
#include "cspace/grid/interior_voxels.hpp"

namespace clearway::detail {
namespace {

/// Boxes around the obstacles that came or went. Those within `near` of each other become one.
Vector<Aabb> changed_boxes(const Bodies& now, const Bodies& former, double near) {
  Vector<Aabb> boxes;
  for_each_changed_pair(now, former, [&](const Bodies& bodies, Index /*part*/, Index obstacle) {
    const PartRecord& record = bodies.obstacles.parts[obstacle];
    if (record.spans.nodes.count == 0) return;
    const Body& body = *bodies.obstacles.body;
    Aabb box = record.spans.anchors.count > 0
                   ? box_of(body, record)
                   : extent(body.nodes[record.spans.nodes.first].box, world_frame());
    std::erase_if(boxes, [&](const Aabb& other) {
      const bool is_near = other.overlaps(box.grown(near));
      if (is_near) box.add(other);
      return is_near;
    });
    boxes.push_back(box);
  });
  return boxes;
}

/// Those of the cell of an obstacle's and a gripper's summand, or none if there is no such cell.
/// Cells are in the order of these pairs. `next` is a guess, and then follows what was found.
Range blocks_of(View<SliceCell> cells, std::pair<Index, Index> pair, Index& next) {
  const auto key = [](const SliceCell& cell) {
    return std::pair<Index, Index>(cell.obstacle, cell.gripper);
  };
  const auto is_next = [&] { return next < cells.size() && key(cells[next]) == pair; };
  if (!is_next())
    next = static_cast<Index>(std::ranges::lower_bound(cells, pair, {}, key) - cells.begin());
  return is_next() ? cells[next++].blocks : Range{};
}

/// The planes of cells that have blocks of `old`, or else take those of the fresh cells in turn.
/// Their blocks are renumbered. Cells of one shape still share them.
SlicePlanes joined_planes(const SlicePlanes& old, const SliceCells& fresh,
                          std::span<SliceCell> cells) {
  Vector<std::uint8_t> is_used(old.size());
  std::size_t kept = 0;
  std::size_t added = fresh.planes.size();
  for (const auto& [blocks, gripper, obstacle] : cells) {
    if (blocks.count > 0 && std::exchange(is_used[blocks.first], 1) == 0)
      (old.is_shared(blocks) ? kept : added) += blocks.count;
  }
  // This bounds both the memory that no cell uses, and what the next edit has to copy.
  const bool shares = 8 * greater(old.shared_size() - kept, added) <= kept;
  const auto first_added = static_cast<Index>(shares ? old.shared_size() : 0);

  Vector<SlicePlaneBlock> copies;
  copies.reserve(shares ? added : kept + added);
  Vector<Index> copied(old.size() + fresh.planes.size(), no_index);
  auto next_fresh = fresh.cells.begin();
  for (SliceCell& cell : cells) {
    const bool is_fresh = cell.blocks.count == 0;
    if (shares && !is_fresh && old.is_shared(cell.blocks)) continue;
    const Range blocks = is_fresh ? next_fresh++->blocks : cell.blocks;
    Index& first = copied[blocks.first + (is_fresh ? old.size() : 0)];
    if (first == no_index)
      first = first_added + append(copies, (is_fresh ? fresh.planes : old)[blocks]).first;
    cell.blocks = {first, blocks.count};
  }
  return shares ? old.with_added(std::move(copies)) : SlicePlanes(std::move(copies));
}

class SliceUpdater {
 public:
  SliceUpdater(const SpaceData& data, const BuiltSlices& former, const SliceSummands& summands,
               const Vector<Index>& twins, int threads)
      : data_(data),
        former_(former),
        shape_(former.slices.shape),
        summands_(summands),
        twins_(twins),
        threads_(threads),
        frontiers_(shape_.count),
        turned_(shape_.count) {
    parallel_for(shape_.count, 1, threads, [&](std::size_t slice) {
      turned_[slice] =
          summands.turned_for(data, shape_, static_cast<Index>(slice), frontiers_[slice]);
    });
  }

  Slices run(const Bodies& former_bodies) {
    slices_.cells.resize(former_.slices.cells.size());
    parallel_for(slices_.cells.size(), 1, threads_,
                 [&](std::size_t slice) { slices_.cells[slice] = updated_cells(slice); });
    if (!slices_.cells.empty()) add_slice_tables(input_for(0), slices_);

    SliceGrids<View> grids = view_of(former_.slices.grids);
    for (const Aabb& box : changed_boxes(data_.bodies, former_bodies, summands_.gripper->reach)) {
      slices_.grids = refilled(grids, box);
      grids = view_of(slices_.grids);
    }
    if (grids.bricks.data() != slices_.grids.bricks.data()) slices_.grids = former_.slices.grids;
    return std::move(slices_);
  }

 private:
  BuildInput input_for(std::size_t slice) const {
    return summands_.input_for(data_, shape_, {&turned_[slice], 1});
  }

  SliceCells updated_cells(std::size_t slice) const {
    const SliceCells& old = former_.slices.cells[slice];
    const BuildInput input = input_for(slice);
    const Vector<Index> pairs = CpuMachine::select(input.pair_count(), NeedsCell{input});
    SliceCells own;
    own.cells.reserve(pairs.size());
    Vector<Index> missing;
    Index next = 0;
    for (const Index pair : pairs) {
      SliceCell& cell = own.cells.emplace_back();
      cell.gripper = static_cast<std::uint16_t>(input.gripper_number(pair));
      cell.obstacle = static_cast<std::uint16_t>(input.obstacle_number(pair));
      cell.blocks = blocks_of(old.cells, {twins_[cell.obstacle], cell.gripper}, next);
      if (cell.blocks.count == 0) missing.push_back(pair);
    }
    own.planes = joined_planes(old.planes, cells_of(input, missing), own.cells);
    add_boxes(input, pairs, own);
    return own;
  }

  /// The positions at which the gripper may come near the box within one slice.
  Aabb reach_of(const Aabb& box, std::size_t slice) const {
    Aabb gripper;
    for (const Summand& summand : turned_[slice].frontier.summands) gripper.add(summand.box);
    return minkowski_sum(gripper, box).grown(data_.layout.tolerance);
  }

  /// The occupancies of one slice within a window, with no voxel marked interior.
  Vector<Index> filled(std::size_t slice, const GridWindow& window) const {
    BuildInput input = input_for(slice);
    input.layout = window.layout_within(input.layout);
    input.slicing.most_pad = 0;
    Vector<Index> words(input.layout.grid.word_count());
    const SliceCells built = slices_.cells.empty() ? needed_cells(input) : SliceCells{};
    fill_slice_grid(input, slices_.cells.empty() ? built : slices_.cells[slice], words.data());
    return words;
  }

  SliceGrids<Vector> refilled(const SliceGrids<View>& grids, const Aabb& box) const {
    const Layout layout = input_for(0).layout;
    Aabb reach;
    for (Index slice = 0; slice < shape_.count; ++slice) reach.add(reach_of(box, slice));
    const GridWindow stale = GridWindow::around(layout, reach);
    if (stale.empty()) return with_words(shape_, grids, {}, {});
    // A voxel's neighbours decide whether it is interior, and they need their own for that.
    const GridWindow window = stale.widened(shape_.grid, 2, Brick::side);
    SliceShape own = shape_;
    own.grid = window.layout_within(layout).grid;
    const std::size_t size = own.grid.word_count();
    const Vector<Index> before = words_in(shape_, grids, window);
    Vector<Index> words(before.size());
    std::ranges::transform(before, words.begin(), without_interior);
    parallel_for(shape_.count, 1, threads_, [&](std::size_t slice) {
      const std::span<Index> in_slice = std::span(words).subspan(slice * size, size);
      if (const GridWindow part = GridWindow::around(layout, reach_of(box, slice)); !part.empty())
        paste(slice, part, window, in_slice);
      mark_interior_voxels(own.grid, in_slice);
    });
    mark_interior_across_slices(own, words);
    restore_rim(before, window, words);
    return with_words(shape_, grids, window, words);
  }

  /// Refills the voxels of `part` among the words of one slice's window.
  void paste(std::size_t slice, const GridWindow& part, const GridWindow& window,
             std::span<Index> words) const {
    const Vector<Index> fresh = filled(slice, part);
    const Index row_words = divide_up(window.x.count, voxels_per_word);
    const Index own_words = divide_up(part.x.count, voxels_per_word);
    const Range x{part.x.first - window.x.first, part.x.count};
    const Index shift = 2 * (x.first % voxels_per_word);
    const Index first_row =
        (part.z.first - window.z.first) * window.y.count + part.y.first - window.y.first;
    for (Index i = x.first / voxels_per_word, k = 0; i * voxels_per_word < x.end(); ++i, ++k) {
      // The mask drops what comes from beyond a row's ends, so any word can stand in for that.
      const Index mask = bits_of(x, i);
      const Index* low = fresh.data() + greater(k, 1U) - 1;
      const Index* high = fresh.data() + lesser(k, own_words - 1);
      for (std::size_t z = 0, from = 0; z < part.z.count; ++z) {
        Index* to = &words[(first_row + z * window.y.count) * row_words + i];
        for (std::size_t y = 0; y < part.y.count; ++y, from += own_words) {
          const auto bits =
              static_cast<Index>((std::uint64_t{high[from]} << 32 | low[from]) >> (32 - shift));
          to[y * row_words] ^= (to[y * row_words] ^ bits) & mask;
        }
      }
    }
  }

  /// The outermost voxels of a window lack neighbours, and nothing has changed around them.
  void restore_rim(View<Index> before, const GridWindow& window, std::span<Index> words) const {
    const auto core = [](Range own, Index count) {
      const Index first = own.first > 0 ? 1 : 0;
      return Range{first, own.count - first - (own.end() < count ? 1 : 0)};
    };
    const Range x = core(window.x, shape_.grid.count.x);
    const Range y = core(window.y, shape_.grid.count.y);
    const Range z = core(window.z, shape_.grid.count.z);
    const Index row_words = divide_up(window.x.count, voxels_per_word);
    Vector<Index> rim;
    for (Index row = 0; row < window.row_count(); ++row) {
      const bool is_core =
          row % window.y.count - y.first < y.count && row / window.y.count - z.first < z.count;
      for (Index i = 0; i < row_words; ++i) rim.push_back(is_core ? ~bits_of(x, i) : ~Index{0});
    }
    for (std::size_t first = 0; first < words.size(); first += rim.size()) {
      for (std::size_t i = 0; i < rim.size(); ++i)
        words[first + i] ^= (words[first + i] ^ before[first + i]) & rim[i];
    }
  }

  const SpaceData& data_;
  const BuiltSlices& former_;
  const SliceShape& shape_;
  const SliceSummands& summands_;
  const Vector<Index>& twins_;
  int threads_;
  Vector<Frontier> frontiers_;
  Vector<TurnedGripper> turned_;
  Slices slices_{shape_};
};

}  // namespace

std::optional<BuiltSlices> update_slices(const SpaceData& data, const SpaceData& former,
                                         const BuiltSlices& former_slices, std::size_t byte_limit,
                                         int threads) {
  const SliceSummands& old = former_slices.summands;
  if (!old.gripper || data.bodies.gripper.body != former.bodies.gripper.body ||
      data.layout.is_heavy != former.layout.is_heavy)
    return std::nullopt;
  const FrontierNodes nodes = SliceSummands::nodes_for(data, former_slices.radius);
  if (nodes.gripper != old.gripper->nodes) return std::nullopt;
  SliceSummands summands{old.gripper};
  const Vector<Index> twins =
      summands.add_obstacles(data, nodes.obstacles, former_slices.slices.shape, &old, threads);
  if (2 * std::ranges::count(twins, no_index) > std::ssize(twins)) return std::nullopt;
  Slices slices = SliceUpdater(data, former_slices, summands, twins, threads).run(former.bodies);
  if (bytes_of(slices) > byte_limit) return std::nullopt;
  return BuiltSlices{std::move(slices), std::move(summands), former_slices.radius};
}

}  // namespace clearway::detail
