#include "cspace/build/space_builder.hpp"

#include <algorithm>

#include "clearway/error.hpp"
#include "cspace/build/cell_update.hpp"
#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/cpu_pipeline.hpp"
#include "cspace/build/voxel_pipeline.hpp"
#include "cspace/grid/grid_shape.hpp"
#include "cspace/grid/interior_voxels.hpp"
#include "math/eigen.hpp"
#include "minkowski/frontier.hpp"
#include "minkowski/summand_builder.hpp"

namespace clearway::detail {
namespace {

/// Keeps every count within an Index.
constexpr std::size_t usable_memory_budget = std::size_t{8} << 30;

/// A clip rounds some 24 times in float, each time by up to 2^-24 of the bounds' radius. This share
/// of the radius covers 32 such roundings.
constexpr double float_margin_share = 0x1p-19;
/// In metres. It covers some 80 roundings of a double at the largest coordinate, 1e6 m.
constexpr double double_margin = 1e-8;
/// A band up to this share of the diagonal is thin. It can only turn a planner's free into blocked,
/// and so is a choice of speed: about two spacings of the lattices, which miss narrower gaps
/// anyway.
constexpr double thin_band_share = 1.0 / 16;

/// More obstacles have more surface, and get more voxels to keep the share of mixed ones down.
struct VoxelCounts {
  double per_obstacle;
  double least;
  double most;
};
/// The most is for each station. Past 2^21 voxels, which take 512 KB, cache misses eat the gain.
constexpr VoxelCounts thorough_voxels{0x1p14, 0x1p20, 0x1p21};
constexpr VoxelCounts quick_voxels{0x1p9, 0x1p12, 0x1p15};

/// With sums of voxels, a finer grid has fewer mixed voxels however heavy the geometry is. This is
/// for one station, and grows with the root of their count.
constexpr double summed_voxels = 0x1p23;

/// With a depth image, the grid is filled anew for each frame, in about as long as its tiles take.
constexpr double thorough_image_voxels = 0x1p17;
constexpr double quick_image_voxels = 0x1p14;

// The cells of a heavy gripper seldom have an inner bound, so they serve only to rule pairs of
// nodes out. More of them, or more planes in each, cost time in the build and in queries alike.
constexpr double heavy_facet_limit = 2e5;
constexpr int heavy_vertex_limit = 12;

std::size_t grid_bytes(const GridShape& grid) { return grid.word_count() * sizeof(Index); }

/// Clouds do not count as obstacles here, since voxels around them are mixed however small they
/// are.
GridShape choose_grid(Vec3 size, const Body& obstacles, const Vector<Index>& frontier,
                      std::size_t byte_limit, bool thorough) {
  const auto obstacle_count =
      std::ranges::count_if(frontier, [&](Index node) { return !obstacles.nodes[node].in_cloud; });
  const VoxelCounts& voxels = thorough ? thorough_voxels : quick_voxels;
  double wanted = std::clamp(voxels.per_obstacle * static_cast<double>(obstacle_count),
                             voxels.least, voxels.most * (thorough ? Stations(size).count : 1));
  GridShape grid = grid_of(size, wanted);
  while (grid_bytes(grid) > byte_limit) grid = grid_of(size, wanted /= 2);
  return grid;
}

SummandDetail detail_for(Vec3 size, bool thorough, bool has_heavy_gripper) {
  const double diagonal = norm(Stations(size).size);
  if (!thorough) return {2e-3 * diagonal, 8};
  return {2e-4 * diagonal, has_heavy_gripper ? heavy_vertex_limit : leaf_vertex_limit};
}

/// A grid that is about as fine is worth keeping, for the occupancies in it.
bool is_worth_keeping(const GridShape& former, const GridShape& wanted, std::size_t byte_limit) {
  const double growth = 1.0 * wanted.word_count() / former.word_count();
  return growth > 0.5 && growth < 2 && grid_bytes(former) <= byte_limit;
}

bool keeps_any(const Assembly& assembly) {
  return std::ranges::any_of(assembly.former_nodes, [](Index node) { return node != no_index; });
}

/// An edit that keeps most cells is quickest on the CPU. One that does not, such as a new frame of
/// a camera, is a whole build to a GPU.
void make_cells(CellJob& job, const SpaceData& data, const SpaceData* former, int threads,
                const Dispatch<CellJob>& dispatch) {
  const auto on_cpu = [&] {
    job.arrays = former != nullptr ? update_cells(job.input, data.bodies, *former, job.byte_limit,
                                                  threads, job.refilled)
                                   : build_cells_on_cpu(job.input, job.byte_limit, threads);
    if (!job.arrays || job.sums == nullptr) return;
    CpuMachine machine{threads};
    refine_grid(machine, job.input.bodies,
                {job.input.layout, view_of(*job.arrays), job.input.bodies}, *job.sums, job.refilled,
                job.arrays->occupancies.data());
  };
  const auto kept_of = [](const Assembly& assembly, const Frontier& frontier) {
    return static_cast<std::size_t>(std::ranges::count_if(
        frontier.summands,
        [&](const Summand& summand) { return assembly.former_nodes[summand.node] != no_index; }));
  };
  const bool keeps_most =
      former != nullptr && 2 * kept_of(data.bodies.gripper, data.gripper_frontier) *
                                   kept_of(data.bodies.obstacles, data.obstacle_frontier) >=
                               job.input.pair_count();
  keeps_most ? on_cpu() : dispatch(job, on_cpu);
}

/// The gripper's side of the former sums is kept where it still serves.
std::optional<VoxelSums> sums_for(const SpaceData& data, const SpaceData& former,
                                  double most_voxels) {
  const bool has_same_bounds = former.layout.bounds.size() == data.layout.bounds.size();
  std::optional<VoxelSums> sums =
      VoxelSums::make(data.view(), most_voxels, has_same_bounds ? former.layout.grid : GridShape{});
  if (sums && former.sums && data.bodies.gripper.body == former.bodies.gripper.body &&
      has_same_bounds && sums->is_like(*former.sums))
    sums->gripper = former.sums->gripper;
  return sums;
}

void finish_grid(SpaceData& data, const SpaceData& former, int threads) {
  if (!data.bodies.obstacles.body->images.empty()) {
    data.grid_without_images = data.arrays.occupancies;
    data.image_sums = image_sums_for(data.layout, data.bodies.gripper, former.image_sums);
    add_images(*data.image_sums, data.view(), threads, data.arrays.occupancies.data());
  }
  mark_interior_voxels(data.layout.grid, data.arrays.occupancies);
}

}  // namespace

std::size_t translation_budget(const Scene& scene, const SpaceOptions& options) {
  const std::size_t budget = std::min(options.memory_budget, usable_memory_budget);
  return scene.turn.kind == Turn::Kind::axis ? std::max(budget / 4, least_memory_budget) : budget;
}

Layout layout_of(const Scene& scene) {
  Layout layout;
  layout.bounds = from_eigen(scene.bounds);
  layout.centre = layout.bounds.centre();
  layout.clearance = scene.clearance;
  layout.tolerance = scene.tolerance;
  layout.float_margin = float_margin_share * norm(layout.bounds.size()) / 2 + double_margin;
  layout.thin_band = thin_band_share * norm(layout.bounds.size());
  return layout;
}

SpaceData space_without_tables(const Scene& settings, Bodies bodies) {
  SpaceData data{layout_of(settings), {}, std::move(bodies)};
  data.layout.grid = grid_with(data.layout.bounds.size(), splat(1));
  data.arrays.occupancies = {static_cast<Index>(Occupancy::mixed)};
  if (data.bodies.obstacles.body->nodes.empty()) return data;
  data.layout.levels = box_levels(1);
  data.arrays.cells = {{{}, {0, 1}, no_index, no_index, far_away}};
  PlaneBlock& planes = data.arrays.planes.emplace_back();
  planes.outer.fill(far_away);
  planes.inner.fill(far_away);
  BoxBlock& boxes = data.arrays.boxes.emplace_back();
  const Aabb whole = data.layout.local_bounds().grown(norm(data.layout.bounds.size()));
  for (int axis = 0; axis < 3; ++axis) {
    boxes.min[axis].fill(far_away);
    boxes.max[axis].fill(-far_away);
    boxes.min[axis][0] = static_cast<float>(whole.min[axis]);
    boxes.max[axis][0] = static_cast<float>(whole.max[axis]);
  }
  return data;
}

SpaceData build_space(const Scene& settings, Bodies bodies, const SpaceData& former,
                      const SpaceOptions& options, int threads, const Dispatch<CellJob>& dispatch) {
  const bool thorough = options.effort == Effort::thorough;
  const double clearance = settings.clearance;
  SpaceData data{layout_of(settings), {}, std::move(bodies)};
  const Assembly& gripper = data.bodies.gripper;
  const Assembly& obstacles = data.bodies.obstacles;
  const bool is_update = keeps_any(gripper) && keeps_any(obstacles);
  const std::size_t budget = translation_budget(settings, options);
  const Vec3 size = data.layout.bounds.size();
  const PieceCounts gripper_pieces(gripper.view());
  const PieceCounts obstacle_pieces(obstacles.view());
  data.layout.is_heavy = gripper_pieces.is_heavy() || obstacle_pieces.is_heavy();
  std::optional<GridShape> image_grid;
  const double image_voxels = std::min(thorough ? thorough_image_voxels : quick_image_voxels,
                                       static_cast<double>(budget) / 16);
  if (!obstacles.body->images.empty()) image_grid = grid_for_images(data.view(), image_voxels);
  std::optional<VoxelSums> sums;
  if (data.layout.is_heavy && thorough) {
    // A voxel takes a quarter of a byte, so this is a sixteenth of the budget.
    const double most =
        std::min(summed_voxels * std::sqrt(Stations(size).count), static_cast<double>(budget) / 4);
    sums = sums_for(data, former, image_grid ? image_voxels : most);
  }
  data.layout.is_heavy = data.layout.is_heavy || image_grid;
  data.layout.leaves_clouds_to_sums = sums && obstacle_pieces.has_heavy_cloud();
  const SummandDetail detail = detail_for(size, thorough, gripper_pieces.is_heavy());

  // The frontier goes by an estimate. Where the true count is over the budget, it is made coarser.
  constexpr double bytes_per_facet = 1.0 * sizeof(PlaneBlock) / block_width;
  double facet_limit = 0.8 * static_cast<double>(budget) / bytes_per_facet;
  if (gripper_pieces.is_heavy()) facet_limit = std::min(facet_limit, heavy_facet_limit);
  while (facet_limit >= 1) {
    const FrontierNodes nodes =
        choose_frontier(data.view().bodies, data.layout.local_bounds(), clearance, facet_limit);
    data.gripper_frontier =
        build_summands(gripper.view(), nodes.gripper, {true, clearance}, detail,
                       {view_of(former.gripper_frontier), gripper.former_nodes}, threads);
    data.obstacle_frontier =
        build_summands(obstacles.view(), nodes.obstacles, {}, detail,
                       {view_of(former.obstacle_frontier), obstacles.former_nodes}, threads);
    data.layout.grid = choose_grid(size, *obstacles.body, nodes.obstacles, budget / 8, thorough);
    if (is_update && is_worth_keeping(former.layout.grid, data.layout.grid, budget / 8))
      data.layout.grid = former.layout.grid;
    if (image_grid && grid_bytes(*image_grid) <= budget / 2) data.layout.grid = *image_grid;
    if (sums) data.layout.grid = sums->grid;
    BuildInput input{data.layout, data.view().bodies, view_of(data.gripper_frontier),
                     view_of(data.obstacle_frontier)};
    const std::size_t room = budget - grid_bytes(data.layout.grid);
    CellJob job{input, room, sums ? &*sums : nullptr};
    make_cells(job, data, is_update ? &former : nullptr, threads, dispatch);
    if (auto& arrays = job.arrays) {
      data.arrays = std::move(*arrays);
      data.layout = input.layout;
      CLEARWAY_ASSERT(bytes_of(view_of(data.arrays)) <= budget);
      if (sums) data.sums = std::make_shared<const VoxelSums>(std::move(*sums));
      finish_grid(data, former, threads);
      return data;
    }
    facet_limit /= 2;
  }
  throw Error("a memory budget of " + std::to_string(options.memory_budget) +
              " bytes holds no cell");
}

}  // namespace clearway::detail
