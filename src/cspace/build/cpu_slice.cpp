#include "cspace/build/cpu_slice.hpp"

#include <algorithm>

#include "collision/queries.hpp"
#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/slice_pipeline.hpp"

namespace clearway::detail {

SliceCells cells_of(const BuildInput& input, View<Index> pairs) {
  Vector<Index> prototypes;
  std::ranges::copy_if(pairs, std::back_inserter(prototypes),
                       [&](Index pair) { return prototype_of(input, pair) == pair; });
  CpuMachine machine{1};
  Vector<Index> counts;
  auto arrays = build_shared_planes(machine, {input, pairs}, prototypes, counts);
  return {std::move(arrays.cells), SlicePlanes(std::move(arrays.planes))};
}

void add_boxes(BuildInput input, View<Index> pairs, SliceCells& own) {
  CpuMachine machine{1};
  own.levels = input.layout.levels = box_levels(size_of(pairs));
  own.boxes = build_boxes(machine, {input, pairs});
}

SliceCells needed_cells(const BuildInput& input) {
  const Vector<Index> pairs = CpuMachine::select(input.pair_count(), NeedsCell{input});
  SliceCells own = cells_of(input, pairs);
  add_boxes(input, pairs, own);
  return own;
}

void fill_slice_grid(const BuildInput& input, const SliceCells& own, Index* occupancies) {
  const CpuKernels& kernels = cpu_kernels();
  const Aabb bounds = input.layout.local_bounds().grown(2 * input.layout.float_margin);
  const Vec3f min = to_float(bounds.min);
  const Vec3f max = to_float(bounds.max);
  Vector<Index> near;
  std::size_t blocks = 0;
  own.any([&](const BoxBlock& block) { return kernels.boxes_overlapping(block, min, max); },
          [&](Index i) {
            near.push_back(i);
            blocks += own.cells[i].blocks.count;
            return false;
          });
  CellRuns runs(input.layout, blocks);
  for (std::size_t k = 0; k < near.size(); ++k) {
    // The planes of all slices do not fit a processor's own cache.
    const auto next = std::as_bytes(own.planes_of(own.cells[near[(k + 1) % near.size()]]));
    for (std::size_t byte = 0; byte < next.size(); byte += 64) __builtin_prefetch(&next[byte]);
    const Index i = near[k];
    const SliceCell& cell = own.cells[i];
    const ShapePlacement& placement = input.slicing.placements[cell.obstacle];
    kernels.add_slice_runs(
        box_of_cell(own.boxes, i),
        input.has_inner_bound(cell.obstacle * size_of(input.gripper.summands) + cell.gripper),
        own.planes_of(cell), placement, 1 / input.slicing.units_per_metre(placement), runs);
  }
  CpuMachine{1}.fill_grid(runs, input.bodies, occupancies, [&](Vec3 point) {
    return containment_hit(input.bodies, Transform<>{point, input.slicing.slices[0].middle});
  });
}

}  // namespace clearway::detail
