#include "cspace/build/slice_update.hpp"

#include <algorithm>

#include "collision/queries.hpp"
#include "cspace/build/changed_parts.hpp"
#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/slice_pipeline.hpp"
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

/// Appends those planes of a pair's cell that may cut the input's bounds, and at least one block.
/// It appends none if a plane parts the cell from them. Most planes of a large obstacle do neither.
Range add_cutting_planes(const BuildInput& input, Index pair, View<SlicePlaneBlock> planes,
                         Vector<SlicePlaneBlock>& kept) {
  const ShapePlacement& placement = input.slicing.placements[input.obstacle_number(pair)];
  const double scale = input.slicing.units_per_metre(placement);
  const Aabb bounds = input.layout.local_bounds().grown(2 * input.layout.float_margin);
  // The planes have their normals in these units.
  const double unit = scale / SlicePlaneBlock::one;
  const Vec3f centre = to_float(placement.axes.undo(bounds.centre() - placement.centre) * unit);
  const Vec3f corner = to_float(placement.half * unit);
  std::array<Vec3f, 3> halves;
  for (int k = 0; k < 3; ++k)
    halves[k] = to_float(placement.axes.undo(world_frame()[k]) * (bounds.size()[k] / 2 * unit));
  const auto rounding = static_cast<float>(1 + box_rounding_share * scale *
                                                   (norm(bounds.centre() - placement.centre) +
                                                    norm(bounds.size()) + norm(placement.half)));
  const float inner_share = input.has_inner_bound(pair) ? 1 : 0;

  const Index first = size_of(kept);
  kept.emplace_back();
  Index used = 0;
  for (const SlicePlaneBlock& block : planes) {
    Lanes apart;
    Lanes within;
    const auto& [early, late] = block.rises;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const Vec3f normal{1.0F * block.x[i], 1.0F * block.y[i], 1.0F * block.z[i]};
      const float height = dot(normal, centre) - dot(absolute(normal), corner);
      const float reach = std::fabs(dot(normal, halves[0])) + std::fabs(dot(normal, halves[1])) +
                          std::fabs(dot(normal, halves[2])) + rounding;
      const auto outer = static_cast<float>(
          block.middle.outer[i] + greater<int>(greater(early.outer[i], late.outer[i]), 0));
      const auto inner = static_cast<float>(block.middle.inner[i] +
                                            lesser<int>(lesser(early.inner[i], late.inner[i]), 0));
      apart[i] = outer - height + reach;
      within[i] = outer + (inner - outer) * inner_share - height - reach;
    }
    if (lanes_up_to(apart, 0) != 0) {
      kept.resize(first);
      return {};
    }
    for (Index rest = lanes_up_to(within, 0); rest != 0; rest &= rest - 1, ++used) {
      if (used > 0 && used % block_width == 0) kept.emplace_back();
      kept.back().set_lane(used % block_width, block, lowest_bit(rest));
    }
  }
  return {first, size_of(kept) - first};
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

  /// Cells are in the order of their pairs.
  static const SliceCell* find_cell(const SliceCells& own, Index gripper, Index obstacle) {
    const auto key = [](const SliceCell& cell) {
      return std::pair<Index, Index>(cell.obstacle, cell.gripper);
    };
    const auto found = std::ranges::lower_bound(own.cells, std::pair(obstacle, gripper), {}, key);
    return found != own.cells.end() && key(*found) == std::pair(obstacle, gripper) ? &*found
                                                                                   : nullptr;
  }

  SliceCells updated_cells(std::size_t slice) const {
    const SliceCells& old = former_.slices.cells[slice];
    BuildInput input = input_for(slice);
    CpuMachine machine{1};
    const Vector<Index> pairs = CpuMachine::select(input.pair_count(), NeedsCell{input});
    input.layout.levels = box_levels(size_of(pairs));
    const auto twin_of = [&](Index pair) {
      return find_cell(old, input.gripper_number(pair), twins_[input.obstacle_number(pair)]);
    };
    Vector<Index> missing;
    for (const Index pair : pairs) {
      if (twin_of(pair) == nullptr) missing.push_back(pair);
    }
    const SliceCells fresh = cells_of(input, missing);

    SliceCells own{{}, {}, build_boxes(machine, {input, pairs}), input.layout.levels};
    own.planes.reserve(old.planes.size() + fresh.planes.size());
    // Cells of one shape still share their planes.
    Vector<Index> copied(old.planes.size() + fresh.planes.size(), no_index);
    auto next_fresh = fresh.cells.begin();
    for (const Index pair : pairs) {
      const SliceCell* twin = twin_of(pair);
      const Range blocks = (twin != nullptr ? *twin : *next_fresh++).blocks;
      Index& first = copied[blocks.first + (twin != nullptr ? 0 : old.planes.size())];
      if (first == no_index)
        first = append(own.planes, detail::slice<SlicePlaneBlock>(
                                       twin != nullptr ? old.planes : fresh.planes, blocks))
                    .first;
      own.cells.push_back({{first, blocks.count},
                           static_cast<std::uint16_t>(input.gripper_number(pair)),
                           static_cast<std::uint16_t>(input.obstacle_number(pair))});
    }
    return own;
  }

  /// The pairs are sorted, and hold the prototype of each.
  static SliceCells cells_of(const BuildInput& input, View<Index> pairs) {
    Vector<Index> prototypes;
    std::ranges::copy_if(pairs, std::back_inserter(prototypes),
                         [&](Index pair) { return prototype_of(input, pair) == pair; });
    CpuMachine machine{1};
    Vector<Index> counts;
    auto arrays = build_shared_planes(machine, {input, pairs}, prototypes, counts);
    return {std::move(arrays.cells), std::move(arrays.planes)};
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
    CpuMachine machine{1};
    const Vector<Index> near = CpuMachine::select(input.pair_count(), NeedsCell{input});
    const SliceCells built = slices_.cells.empty() ? cells_of(input, near) : SliceCells{};
    const SliceCells& all = slices_.cells.empty() ? built : slices_.cells[slice];
    Vector<Index> pairs;
    SliceCells own;
    for (const Index pair : near) {
      SliceCell cell = *find_cell(all, input.gripper_number(pair), input.obstacle_number(pair));
      cell.blocks = add_cutting_planes(input, pair, all.planes_of(cell), own.planes);
      if (cell.blocks.count == 0) continue;
      pairs.push_back(pair);
      own.cells.push_back(cell);
    }
    input.layout.levels = box_levels(size_of(pairs));
    Vector<Index> counts(pairs.size() + 1);
    std::ranges::transform(own.cells, counts.begin(),
                           [](const SliceCell& cell) { return cell.blocks.count; });
    auto placed = place_planes(machine, {input, pairs}, own.cells, own.planes, counts);
    placed.boxes = build_boxes(machine, {input, pairs});
    Vector<Index> words(input.layout.grid.word_count());
    machine.fill_grid({input.layout, view_of(placed), input.bodies}, words.data(), [&](Vec3 point) {
      return containment_hit(input.bodies, Transform<>{point, turned_[slice].middle});
    });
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
    const GridWindow whole_words = part.widened(shape_.grid, 0);
    const Vector<Index> fresh = filled(slice, whole_words);
    const Index row_words = divide_up(window.x.count, voxels_per_word);
    const Index first_word = whole_words.x.first / voxels_per_word;
    auto next = fresh.begin();
    for (Index z = part.z.first; z < part.z.end(); ++z) {
      for (Index y = part.y.first; y < part.y.end(); ++y) {
        const Index row = (z - window.z.first) * window.y.count + y - window.y.first;
        for (Index i = first_word; i * voxels_per_word < part.x.end(); ++i) {
          Index& word = words[row * row_words + i - window.x.first / voxels_per_word];
          word ^= (word ^ *next++) & bits_of(part.x, i);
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
