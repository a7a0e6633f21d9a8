#include "cspace/space_builder.hpp"

#include <algorithm>

#include "clearway/error.hpp"
#include "geometry/eigen.hpp"
#include "minkowski/cut.hpp"
#include "minkowski/summand_builder.hpp"

namespace clearway::detail {
namespace {

/// Keeps every count within an Index.
constexpr std::size_t usable_memory_budget = std::size_t{8} << 30;
/// A voxel's number must be exact in a float, with bits to spare.
constexpr double voxels_per_side_limit = 4096;

/// Voxels that are as near to cubes as the bounds allow, about `wanted` of them.
GridShape grid_of(Vec3 size, double wanted) {
  double edge = largest(size);
  const auto count = [&](double length) {
    return std::clamp(std::round(length / edge), 1.0, voxels_per_side_limit);
  };
  while (count(size.x) * count(size.y) * count(size.z) * 1.1 < wanted &&
         count(largest(size)) < voxels_per_side_limit) {
    edge /= 1.02;
  }
  const Vec3 counts{count(size.x), count(size.y), count(size.z)};
  const auto density = [&](int axis) {
    return counts[axis] > 1 ? counts[axis] / size[axis] * (1 - 1e-12) : 0;
  };
  GridShape grid;
  grid.count = {static_cast<Index>(counts.x), static_cast<Index>(counts.y),
                static_cast<Index>(counts.z)};
  grid.words_per_row = divide_up(grid.count.x, voxels_per_word);
  grid.voxel = {size.x / counts.x, size.y / counts.y, size.z / counts.z};
  grid.voxels_per_metre = {density(0), density(1), density(2)};
  return grid;
}

std::size_t grid_bytes(const GridShape& grid) { return grid.word_count() * sizeof(Index); }

/// More obstacles have more surface, and get more voxels to keep the share of mixed ones down.
GridShape choose_grid(Vec3 size, std::size_t obstacle_count, std::size_t byte_limit) {
  double wanted = std::clamp(0x1p16 * static_cast<double>(obstacle_count), 0x1p19, 0x1p22);

  GridShape grid = grid_of(size, wanted);
  while (grid_bytes(grid) > byte_limit) grid = grid_of(size, wanted /= 2);
  return grid;
}

Layout layout_of(const Scene& scene) {
  Layout layout;
  layout.bounds = {from_eigen(scene.bounds.min), from_eigen(scene.bounds.max)};
  layout.centre = layout.bounds.centre();
  layout.clearance = scene.clearance;
  layout.tolerance = scene.tolerance;
  // A clip rounds some 24 times, each by 2^-24 of the bounds' radius. The rest is for doubles.
  layout.float_margin = 0x1p-19 * norm(layout.bounds.size()) / 2 + 1e-8;
  return layout;
}

}  // namespace

SpaceData build_space(const Scene& scene, std::size_t memory_budget, int threads,
                      const CellPipeline& pipeline) {
  SpaceData data{layout_of(scene), {}, build_bodies(scene, threads)};
  Body& gripper = data.bodies.gripper;
  Body& obstacles = data.bodies.obstacles;
  const std::size_t budget = std::min(memory_budget, usable_memory_budget);
  const Vec3 size = data.layout.bounds.size();
  const double core_error = 2e-4 * norm(size);

  // The cut goes by an estimate. Where the true count is over the budget, it is made coarser.
  constexpr double bytes_per_facet = 1.0 * sizeof(PlaneBlock) / block_width;
  double facet_limit = 0.8 * static_cast<double>(budget) / bytes_per_facet;
  while (facet_limit >= 1) {
    const CutNodes nodes =
        choose_cut(data.view().bodies, data.layout.local_bounds(), scene.clearance, facet_limit);
    const Cut gripper_cut =
        build_summands(gripper, nodes.gripper, scene.clearance, core_error, threads);
    const Cut obstacle_cut = build_summands(obstacles, nodes.obstacles, 0, core_error, threads);
    data.layout.grid = choose_grid(size, nodes.obstacles.size(), budget / 8);
    BuildInput input{data.layout, data.view().bodies, view_of(gripper_cut), view_of(obstacle_cut)};
    if (auto arrays = pipeline(input, budget - grid_bytes(data.layout.grid))) {
      data.arrays = std::move(*arrays);
      data.layout = input.layout;
      return data;
    }
    facet_limit /= 2;
  }
  throw Error("a memory budget of " + std::to_string(memory_budget) + " bytes holds no cell");
}

}  // namespace clearway::detail
