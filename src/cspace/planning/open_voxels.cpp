#include "cspace/planning/open_voxels.hpp"

#include "cspace/build/heavy_geometry.hpp"
#include "cspace/planning/planning_space.hpp"
#include "cspace/query/space_view.hpp"

namespace clearway::detail {
namespace {

/// One bit for each blocked voxel of a word of occupancies.
Index blocked_bits(Index occupancies) {
  Index bits = occupancies & occupancies >> 1 & low_occupancy_bits;
  bits = (bits | bits >> 1) & 0x33333333;
  bits = (bits | bits >> 2) & 0x0F0F0F0F;
  bits = (bits | bits >> 4) & 0x00FF00FF;
  return (bits | bits >> 8) & 0xFFFF;
}

}  // namespace

OpenVoxels open_voxels(const OccupancyGrid& grid) {
  OpenVoxels open{grid.bounds, grid.shape};
  for (Index row = 0; row < grid.shape.row_count(); ++row) {
    const View<Index> words = grid.words.subspan(std::size_t{row} * grid.shape.words_per_row);
    for_each_bit_run<voxels_per_word>(
        {0, grid.shape.count.x}, [&](Index i) { return ~blocked_bits(words[i]); },
        [&](Range run) { open.runs.push_back(run); });
    open.row_starts.push_back(size_of(open.runs));
  }
  return open;
}

std::optional<OpenVoxels> finer_open_voxels(const PlanningSpace& space, double count,
                                            std::size_t memory_limit) {
  const Vector3<Index> coarse_count = space.grid().shape.count;
  const Vec3 counts{1.0 * coarse_count.x, 1.0 * coarse_count.y, 1.0 * coarse_count.z};
  const auto split =
      static_cast<Index>(std::round(std::cbrt(count / (counts.x * counts.y * counts.z))));
  if (split < 2 || largest(-counts) == -1) return std::nullopt;
  OpenVoxels open{space.bounds(), grid_with(space.bounds().size(), counts * split)};
  const std::optional<SummedRows> blocked =
      sum_blocked_voxels(space.view_, open.shape, memory_limit);
  if (!blocked) return std::nullopt;

  const OpenVoxels coarse = open_voxels(space.grid());
  for (Index z = 0; z < open.shape.count.z; ++z) {
    for (Index y = 0; y < open.shape.count.y; ++y) {
      const VoxelBits* words = blocked->row(y, z);
      for (const Range run :
           slice<Range>(coarse.runs, coarse.row(z / split * coarse_count.y + y / split)))
        for_each_bit_run<voxels_per_bit_word>(
            {run.first * split, run.count * split}, [&](Index i) { return ~words[i]; },
            [&](Range part) { open.runs.push_back(part); });
      open.row_starts.push_back(size_of(open.runs));
    }
  }
  return open;
}

}  // namespace clearway::detail
