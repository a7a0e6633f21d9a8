// Each slice is built by the steps of a space for translation, from the gripper at the slice's
// middle angle. Its planes then move by how the gripper moves within the slice.
#include "cspace/build/slice_builder.hpp"

#include "body/radius.hpp"

#include <algorithm>

#include "cspace/build/cpu_slice.hpp"
#include "cspace/build/slice_tables.hpp"
#include "cspace/grid/bricks.hpp"
#include "cspace/grid/grid_shape.hpp"
#include "cspace/grid/interior_voxels.hpp"
#include "math/eigen.hpp"
#include "util/large_pages.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

// Voxels in all slices together, at four to a byte. More would lose in cache misses what they spare
// the cells. Heavy geometry has loose cells, which a finer grid would not make up for.
constexpr double thorough_slice_voxels = 0x1p25;
constexpr double heavy_slice_voxels = 0x1p24;
constexpr double quick_slice_voxels = 0x1p18;
constexpr double most_voxels_in_slice = 0x1p21;
constexpr double most_voxels_in_flat_slice = 0x1p18;
constexpr double most_slices = 256;

struct Fineness {
  double displacement;  ///< Within a slice, in voxels.
  double inner_error;   ///< A summand's polytope may be off by so many voxels.
  int vertices;         ///< More make bands thinner, and cells larger and slower to build.
  /// A finer grid than this gets no thinner slices, which would slow motions more than they help.
  double most_voxels = infinity;
};
/// The share of mixed voxels is least, for a given count, at about this displacement.
constexpr Fineness usual_fineness{1.1, 1.0 / 20, 12};
/// Few cells gain from thinner slices and finer summands, which make thinner bands.
constexpr Fineness fineness_for_few_cells{0.45, 1.0 / 40, 24, 0x1p24};
constexpr std::size_t few_slice_cells = 160;
/// Bounds the time of the build: the planes of all slices together.
constexpr double most_slice_planes = 3e6;
/// The cells are kept if they take no more than this, in bytes. More come of heavy geometry, whose
/// loose cells leave most to the BVHs.
constexpr std::size_t most_slice_cell_bytes = std::size_t{32} << 20;

class SliceBuilder {
 public:
  SliceBuilder(const SpaceData& data, const Turn& turn, Effort effort, std::size_t byte_limit,
               int threads)
      : data_(data),
        axis_(from_eigen(turn.axis.stableNormalized())),
        radius_(radius_of(data.bodies.gripper.view(), axis_)),
        range_(std::clamp(turn.max - turn.min, 1e-6, full_turn)),
        byte_limit_(byte_limit),
        threads_(threads) {
    shape_.wraps = range_ == full_turn;
    shape_.first_angle = shape_.wraps ? 0 : turn.min;
    shape_.most_pad = radius_ / 4;
    const Layout& layout = data_.layout;
    nodes_ = SliceSummands::nodes_for(data, radius_);
    const bool are_few =
        !layout.is_heavy && nodes_.gripper.size() * nodes_.obstacles.size() <= few_slice_cells;
    fineness_ = are_few ? fineness_for_few_cells : usual_fineness;
    voxels_ = lesser(effort == Effort::quick ? quick_slice_voxels
                     : layout.is_heavy       ? heavy_slice_voxels
                                             : thorough_slice_voxels,
                     2.0 * static_cast<double>(byte_limit));
  }

  BuiltSlices build(const Dispatch<SliceJob>& dispatch) {
    choose_shape(most_slices);
    choose_summands();
    const SliceCells trial = trial_cells();
    double planes = 1;
    for (const SliceCell& cell : trial.cells) planes += cell.blocks.count * block_width;
    choose_shape(most_slice_planes / planes);
    const std::size_t size = shape_.grid.word_count();
    const std::size_t grid_bytes =
        (shape_.brick_places() + 1) * (sizeof(Brick) + sizeof(Brick::Number));
    if (grid_bytes > byte_limit_) return {};
    const std::size_t room = lesser(byte_limit_ - grid_bytes, most_slice_cell_bytes);
    const bool keeps_cells = shape_.count * bytes_of(trial) <= room;

    Slices slices{shape_, {}, Vector<SliceCells>(keeps_cells ? shape_.count : 0)};
    Vector<Index> occupancies;
    reserve_in_large_pages(occupancies, shape_.count * size);
    occupancies.resize(shape_.count * size);
    Vector<Frontier> frontiers(shape_.count);
    Vector<TurnedGripper> turned(shape_.count);
    parallel_for(shape_.count, 1, threads_, [&](std::size_t slice) {
      turned[slice] = turned_for(static_cast<Index>(slice), frontiers[slice]);
    });
    const BuildInput input = input_for(turned);
    SliceJob job{input, occupancies, slices.cells};
    dispatch(job, [&] {
      parallel_for(shape_.count, 1, threads_, [&](std::size_t slice) {
        SliceCells cells = build_slice(turned[slice], job.occupancies.subspan(slice * size, size));
        if (keeps_cells) job.cells[slice] = std::move(cells);
      });
    });
    parallel_for(shape_.count, 1, threads_, [&](std::size_t slice) {
      mark_interior_voxels(shape_.grid, job.occupancies.subspan(slice * size, size));
    });
    mark_interior_across_slices(shape_, occupancies);
    slices.grids = bricks_of(shape_, occupancies);
    if (keeps_cells) add_slice_tables(input, slices);
    if (!keeps_cells || bytes_of(slices) > byte_limit_) slices = {shape_, std::move(slices.grids)};
    return {std::move(slices), std::move(summands_), radius_};
  }

 private:
  void choose_shape(double most) {
    const Vec3 size = data_.layout.bounds.size();
    const double most_in_slice =
        -largest(-size) > 0 ? most_voxels_in_slice : most_voxels_in_flat_slice;
    double count = 1;
    for (int round = 0; round < 6; ++round) {
      shape_.grid =
          grid_of(size, lesser(lesser(voxels_, fineness_.most_voxels) / count, most_in_slice));
      const double wanted =
          range_ * radius_ / (2 * fineness_.displacement * largest(shape_.grid.voxel));
      count = std::clamp(std::ceil(wanted), 1.0, std::clamp(std::floor(most), 8.0, most_slices));
    }
    shape_.count = static_cast<Index>(count);
    // Rows and slices are padded to whole bricks, which can take much of a small grid.
    for (double wanted = lesser(voxels_ / count, most_in_slice); wanted >= 1; wanted *= 0.9) {
      shape_.grid = grid_of(size, wanted);
      if (static_cast<double>(shape_.brick_places() * Brick::voxel_count) <= 1.15 * voxels_) break;
    }
    shape_.per_radian = count / range_;
  }

  void choose_summands() {
    const SummandDetail detail{largest(shape_.grid.voxel) * fineness_.inner_error,
                               fineness_.vertices};
    summands_.gripper =
        std::make_shared<const SlicedGripper>(data_, axis_, nodes_.gripper, detail, threads_);
    summands_.add_obstacles(data_, nodes_.obstacles, shape_, nullptr, threads_);
  }

  TurnedGripper turned_for(Index slice, Frontier& frontier) const {
    return summands_.turned_for(data_, shape_, slice, frontier);
  }

  BuildInput input_for(View<TurnedGripper> slices) const {
    return summands_.input_for(data_, shape_, slices);
  }

  SliceCells trial_cells() const {
    Frontier frontier;
    return build_slice(turned_for(0, frontier), {});
  }

  /// Also fills its grid, unless `occupancies` is empty.
  SliceCells build_slice(const TurnedGripper& turned, std::span<Index> occupancies) const {
    const BuildInput input = input_for({&turned, 1});
    SliceCells own = needed_cells(input);
    if (!occupancies.empty()) fill_slice_grid(input, own, occupancies.data());
    return own;
  }

  const SpaceData& data_;
  Vec3 axis_;
  double radius_;
  double range_;
  std::size_t byte_limit_;
  int threads_;
  double voxels_;
  Fineness fineness_;
  FrontierNodes nodes_;
  SliceShape shape_;
  SliceSummands summands_;
};

}  // namespace

BuiltSlices build_slices(const SpaceData& data, const Turn& turn, Effort effort,
                         std::size_t byte_limit, int threads, const Dispatch<SliceJob>& dispatch) {
  return SliceBuilder(data, turn, effort, byte_limit, threads).build(dispatch);
}

}  // namespace clearway::detail
