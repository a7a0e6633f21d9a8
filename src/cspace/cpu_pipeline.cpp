#include "cspace/cpu_pipeline.hpp"

#include "cspace/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace clearway::detail {

std::optional<CellArrays<Vector>> build_cells_on_cpu(BuildInput& input, std::size_t byte_limit,
                                                     int threads) {
  Vector<Index> pairs;
  for (Index pair = 0; pair < input.pair_count(); ++pair) {
    if (pair_reaches_bounds(input, pair)) pairs.push_back(pair);
  }
  Vector<Range> blocks(pairs.size());
  parallel_for(pairs.size(), 4, threads,
               [&](std::size_t i) { blocks[i].count = count_plane_blocks(input, pairs[i]); });
  std::size_t block_count = 0;
  for (Range& range : blocks) {
    range.first = static_cast<Index>(block_count);
    block_count += range.count;
  }
  if (cell_bytes(size_of(pairs), block_count) > byte_limit) return std::nullopt;

  CellArrays<Vector> arrays;
  arrays.cells.resize(pairs.size());
  arrays.planes.resize(block_count);
  parallel_for(pairs.size(), 4, threads, [&](std::size_t i) {
    arrays.cells[i] = fill_cell(input, pairs[i], blocks[i], arrays.planes.data());
  });

  const BoxLevels& levels = input.layout.levels = box_levels(size_of(pairs));
  arrays.boxes.resize(levels.first_block[levels.count]);
  for (Index level = 0; level < levels.count; ++level) {
    for (Index lane = 0; lane < lane_count(levels, level); ++lane) {
      fill_box_lane(input, pairs, level, lane, arrays.boxes.data());
    }
  }

  arrays.verdicts.resize(input.layout.grid.word_count());
  const SpaceView space{input.layout, view_of(arrays), input.bodies};
  const CpuKernels& kernels = cpu_kernels();
  parallel_for(input.layout.grid.row_count(), 128, threads, [&](std::size_t row) {
    kernels.fill_grid_row(space, static_cast<Index>(row), arrays.verdicts.data());
  });
  return arrays;
}

}  // namespace clearway::detail
