#include "voxels/body_voxels.hpp"

#include <algorithm>

#include "collision/containment.hpp"
#include "util/interruption.hpp"
#include "voxels/piece_voxels.hpp"

namespace clearway::detail {
namespace {

/// A voxel that is taken to touch an obstacle may miss it by this share of its size. The gripper
/// must hold a box that is larger by as much.
constexpr double voxel_slop_share = 1.0 / 64;
/// Casting more rays than this through the obstacles would take longer than the rest of a build.
constexpr double obstacle_ray_limit = 3e5;

/// Around all voxels whose doubled boxes the grown gripper can touch.
Aabb element_box(const BodyView& gripper, const PositionVoxels& positions, double growth) {
  const Aabb box = extent(gripper.nodes[0].box, world_frame()).grown(growth + 2 * positions.margin);
  return {box.min - positions.voxel, box.max + positions.voxel};
}

Vec3 voxels_across(const Aabb& box, Vec3 voxel) {
  const Vec3 size = box.size();
  return {std::ceil(size.x / voxel.x) + 1, std::ceil(size.y / voxel.y) + 1,
          std::ceil(size.z / voxel.z) + 1};
}

template <class Visit>
void for_all_pieces(const BodyView& body, const Visit& visit) {
  std::size_t count = 0;
  for_each_piece(body, 0, [&](const BodyView& own, const Piece& piece) {
    check_interruption(count++);
    visit(own, piece);
  });
}

class BodyVoxelizer {
 public:
  BodyVoxelizer(const BodyPair& bodies, const PositionVoxels& positions)
      : bodies_(bodies),
        positions_(positions),
        growth_(positions.clearance + positions.shared_rounding),
        slop_(-largest(-positions.voxel) * voxel_slop_share),
        element_box_(element_box(bodies.moving, positions, growth_)) {
    const Vec3 count = voxels_across(element_box_, positions.voxel);
    element_count_ = {static_cast<Index>(count.x), static_cast<Index>(count.y),
                      static_cast<Index>(count.z)};
  }

  /// Without `with_outer` the outer sum has no structuring element.
  std::optional<BodyVoxels> run(bool with_outer) const {
    // At position k, voxel i of the structuring element lies on obstacle voxel k + i.
    VoxelSet touched(positions_.first_centre + element_box_.min, positions_.voxel,
                     positions_.count + element_count_ - Vector3<Index>{1, 1, 1});
    double rays = 0;
    for_all_pieces(bodies_.fixed, [&](const BodyView& own, const Piece& piece) {
      rays += rays_for(obstacle_of(own, piece), touched);
    });
    if (rays > obstacle_ray_limit) return std::nullopt;

    VoxelSet surely = touched;
    add_obstacles(touched, surely);
    Vector<ElementRun> outside;
    if (with_outer) outside = runs_of(gripper_surface(positions_.voxel, growth_), touched);
    Vector<ElementRun> inside = runs_of(gripper_inside(), surely);
    return BodyVoxels{{std::move(touched), std::move(outside)},
                      {std::move(surely), std::move(inside)}};
  }

 private:
  RoundedPiece obstacle_of(const BodyView& body, const Piece& piece) const {
    return {body, piece, piece.rounding - positions_.shared_rounding};
  }

  /// An obstacle that any gripper part may touch proves nothing blocked.
  void add_obstacles(VoxelSet& touched, VoxelSet& surely) const {
    const BodyView& body = bodies_.fixed;
    Vector<Index> may_be_touched;
    for (const PartPair pair : bodies_.allowed) may_be_touched.push_back(static_cast<Index>(pair));
    std::ranges::sort(may_be_touched);
    const Vec3 half = positions_.voxel * 0.5 + splat(positions_.margin);
    for_all_pieces(body, [&](const BodyView& own, const Piece& piece) {
      const bool blocks = !std::ranges::binary_search(may_be_touched, piece.part);
      add_touched_voxels(obstacle_of(own, piece), half, slop_, touched, blocks ? &surely : nullptr);
    });
  }

  /// The voxels for which the box of half extents `half` comes within `growth` of a piece.
  VoxelSet gripper_surface(Vec3 half, double growth) const {
    VoxelSet set(element_box_.min, positions_.voxel, element_count_);
    for_all_pieces(bodies_.moving, [&](const BodyView& own, const Piece& piece) {
      add_touched_voxels({own, piece, piece.rounding + growth}, half + splat(positions_.margin),
                         slop_, set);
    });
    return set;
  }

  VoxelSet gripper_inside() const {
    const BodyView& body = bodies_.moving;
    // One slop is for the obstacle's voxel, and one for the rays through the gripper.
    const Vec3 half = positions_.voxel + splat(2 * (slop_ + positions_.margin));
    VoxelSet held(element_box_.min, positions_.voxel, element_count_);
    for_all_pieces(body, [&](const BodyView& own, const Piece& piece) {
      if (piece.kind != PieceKind::polygon)
        add_held_voxels({own, piece, piece.rounding + growth_}, half, slop_, held);
    });
    if (body.solids.empty()) return held;

    // The growth's ball holds a cube, by which the box may shrink. Boxes in a row must still meet,
    // so that no surface passes between them, and then one point tells whether a run is inside.
    const Vec3 shrunk = upper(half - splat(growth_ / std::sqrt(3.0)), positions_.voxel * 0.5);
    gripper_surface(shrunk, 0).for_each_run(false, [&](Range run, Index y, Index z) {
      const Vec3 point{held.centre(0, run.first), held.centre(1, y), held.centre(2, z)};
      if (any_leaf(body.solid_tree, {point, point},
                   [&](const BoxNode& leaf) { return holds(body, body.solids[leaf.item], point); }))
        held.add(run, y, z);
    });
    return held;
  }

  static Vector<ElementRun> runs_of(const VoxelSet& element, const VoxelSet& source) {
    Vector<ElementRun> runs;
    element.for_each_run(true, [&](Range run, Index y, Index z) {
      const Index x = run.first;
      const Index row = z * source.count().y + y;
      runs.push_back({row * source.words_per_row() + x / voxels_per_bit_word,
                      x % voxels_per_bit_word, run.count});
    });
    std::ranges::stable_sort(runs, std::greater<>(), &ElementRun::length);
    return runs;
  }

  const BodyPair& bodies_;
  const PositionVoxels& positions_;
  double growth_;
  double slop_;
  Aabb element_box_;
  Vector3<Index> element_count_{};
};

}  // namespace

double shared_rounding(const BodyView& obstacles) {
  double least = infinity;
  for (const BvhNode& node : obstacles.nodes) {
    if (node.is_leaf()) least = lesser(least, obstacles.pieces[node.piece].rounding);
  }
  for (const Cluster& cluster : obstacles.clusters) least = lesser(least, cluster.rounding);
  return least;
}

double voxel_sum_work(const BodyView& gripper, const PositionVoxels& positions) {
  const double growth = positions.clearance + positions.shared_rounding;
  const Vec3 element = voxels_across(element_box(gripper, positions, growth), positions.voxel);
  const Vector3<Index> count = positions.count;
  const double row = std::ceil((count.x + element.x) / voxels_per_bit_word);
  // Finding the runs of a structuring element costs about 16 words a voxel.
  return element.y * element.z * (row * count.y * count.z + 16 * element.x);
}

double voxel_sum_bytes(const BodyView& gripper, const PositionVoxels& positions) {
  const double growth = positions.clearance + positions.shared_rounding;
  const Vec3 element = voxels_across(element_box(gripper, positions, growth), positions.voxel);
  const Vector3<Index> count = positions.count;
  const double row = std::ceil((count.x + element.x) / voxels_per_bit_word) * sizeof(VoxelBits);
  return 3 * row * (count.y + element.y) * (count.z + element.z);
}

std::optional<BodyVoxels> voxels_of(const BodyPair& bodies, const PositionVoxels& positions) {
  return BodyVoxelizer(bodies, positions).run(true);
}

std::optional<VoxelOperands> inner_voxels_of(const BodyPair& bodies,
                                             const PositionVoxels& positions) {
  std::optional<BodyVoxels> voxels = BodyVoxelizer(bodies, positions).run(false);
  if (!voxels) return std::nullopt;
  return std::move(voxels->inner);
}

}  // namespace clearway::detail
