#include "cspace/build/cell_update.hpp"

#include <algorithm>

#include "cspace/build/changed_parts.hpp"
#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/pipeline.hpp"
#include "cspace/grid/grid_window.hpp"

namespace clearway::detail {
namespace {

/// For each row of the grid, the voxels whose occupancies may have changed.
class StaleVoxels {
 public:
  explicit StaleVoxels(const Layout& layout) : layout_(layout), rows_(layout.grid.row_count()) {}

  /// The box is in local coordinates.
  void add(const Aabb& box) {
    const auto [x, rows, layers] = GridWindow::around(layout_, box);
    if (x.count > 0) all_.add(box);
    for (Index z = layers.first; z < layers.end(); ++z) {
      for (Index y = rows.first; y < rows.end(); ++y) {
        Run& run = rows_[z * layout_.grid.count.y + y];
        run = {lesser(run.first, x.first), greater(run.end, x.end())};
      }
    }
  }

  /// It holds all that were added.
  const Aabb& box() const { return all_; }

  void refill(const SpaceView& space, const CpuMachine& machine, Index* occupancies) const {
    const CpuKernels& kernels = cpu_kernels();
    machine.for_each(size_of(rows_), [&](Index row) {
      const auto [first, end] = rows_[row];
      if (first < end) kernels.fill_grid_row(space, row, {first, end - first}, occupancies);
    });
  }

 private:
  struct Run {
    Index first = no_index;
    Index end = 0;
  };

  const Layout& layout_;
  Vector<Run> rows_;
  Aabb all_;
};

/// A solid also blocks voxels that none of its cells reaches: where it holds a shell. And sums of
/// voxels block some for cells of several parts, which outlast a change in what may touch. So this
/// adds the sum of each pair of parts that came, went, or changed in whether it may touch.
void add_changed_parts(const Bodies& now, const Bodies& former, bool was_heavy,
                       StaleVoxels& stale) {
  for_each_changed_pair(now, former, [&](const Bodies& bodies, Index g, Index o) {
    const PartRecord& gripper = bodies.gripper.parts[g];
    const PartRecord& obstacle = bodies.obstacles.parts[o];
    if ((was_heavy || gripper.spans.solids.count + obstacle.spans.solids.count > 0) &&
        obstacle.spans.anchors.count > 0)
      stale.add(minkowski_sum(reflected(box_of(*bodies.gripper.body, gripper)),
                              box_of(*bodies.obstacles.body, obstacle)));
  });
}

/// The former cell of the same two nodes, or `no_index`. Cells are in the order of their nodes.
Index twin_cell(const Vector<Cell>& cells, NodePair nodes) {
  const auto key = [](const Cell& cell) { return std::pair(cell.nodes.fixed, cell.nodes.moving); };
  const std::pair wanted(nodes.fixed, nodes.moving);
  const auto found = std::ranges::lower_bound(cells, wanted, {}, key);
  return found != cells.end() && key(*found) == wanted ? static_cast<Index>(found - cells.begin())
                                                       : no_index;
}

void copy_cell(const CellArrays<Vector>& from, Index index, const BuildInput& input, Index pair,
               CellArrays<Vector>& to) {
  Cell cell = from.cells[index];
  cell.nodes = input.nodes_of(pair);
  cell.blocks = append(to.planes, slice<PlaneBlock>(from.planes, cell.blocks));
  if (cell.has_inner_bound()) cell.obstacle = input.obstacle_of(pair).part();
  cell.gripper_part = input.gripper_of(pair).part();
  to.cells.push_back(cell);
}

}  // namespace

std::optional<CellArrays<Vector>> update_cells(BuildInput& input, const Bodies& bodies,
                                               const SpaceData& former, std::size_t byte_limit,
                                               int threads, Aabb& refilled) {
  CpuMachine machine{threads};
  const Vector<Index> pairs = CpuMachine::select(input.pair_count(), NeedsCell{input});
  input.layout.levels = box_levels(size_of(pairs));
  Vector<Index> twins;
  Vector<Index> missing;
  Vector<bool> lasts(former.arrays.cells.size());
  std::size_t kept_blocks = 0;
  for (const Index pair : pairs) {
    const NodePair nodes = input.nodes_of(pair);
    const Index twin = twins.emplace_back(twin_cell(
        former.arrays.cells,
        {bodies.gripper.former_nodes[nodes.moving], bodies.obstacles.former_nodes[nodes.fixed]}));
    if (twin == no_index) {
      missing.push_back(pair);
    } else {
      lasts[twin] = true;
      kept_blocks += former.arrays.cells[twin].blocks.count;
    }
  }
  const std::size_t taken = bytes_beside_planes(size_of(pairs)) + kept_blocks * sizeof(PlaneBlock);
  if (taken > byte_limit) return std::nullopt;
  auto planes = build_planes(machine, {input, missing}, byte_limit - taken);
  if (!planes) return std::nullopt;
  CellArrays<Vector> fresh;
  move_arrays(*planes, fresh);

  CellArrays<Vector> arrays;
  arrays.planes.reserve(kept_blocks + fresh.planes.size());
  for (Index i = 0, next_fresh = 0; i < pairs.size(); ++i) {
    const bool is_fresh = twins[i] == no_index;
    copy_cell(is_fresh ? fresh : former.arrays, is_fresh ? next_fresh++ : twins[i], input, pairs[i],
              arrays);
  }
  arrays.boxes = build_boxes(machine, {input, pairs});

  StaleVoxels stale(input.layout);
  if (input.layout.grid.count == former.layout.grid.count) {
    arrays.occupancies = former.image_sums ? former.grid_without_images : former.arrays.occupancies;
    for (Index& word : arrays.occupancies) word = without_interior(word);
    for (const Index pair : missing) {
      if (!input.is_of_image(pair)) stale.add(input.box_of(pair));
    }
    for (Index cell = 0; cell < lasts.size(); ++cell) {
      const Index obstacle = former.arrays.cells[cell].nodes.fixed;
      if (!lasts[cell] && !former.bodies.obstacles.body->nodes[obstacle].is_image())
        stale.add(box_of_cell(former.arrays.boxes, cell));
    }
    add_changed_parts(bodies, former.bodies, former.layout.is_heavy, stale);
  } else {
    arrays.occupancies.resize(input.layout.grid.word_count());
    stale.add(input.layout.local_bounds());
  }
  stale.refill({input.layout, view_of(arrays), input.bodies}, machine, arrays.occupancies.data());
  refilled = stale.box();
  return arrays;
}

}  // namespace clearway::detail
