#include "voxels/body_voxels.hpp"

#include <algorithm>

#include "collision/containment.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

Aabb element_box(const BodyView& gripper, const PositionVoxels& positions) {
  return widened(
      extent(gripper.nodes[0].box, world_frame()).grown(positions.growth() + 2 * positions.margin),
      positions.voxel);
}

Vec3 voxels_across(const Aabb& box, Vec3 voxel) {
  const Vec3 size = box.size();
  return {std::ceil(size.x / voxel.x) + 1, std::ceil(size.y / voxel.y) + 1,
          std::ceil(size.z / voxel.z) + 1};
}

/// One slop is for the obstacle's voxel, and one for the rays through the gripper.
Vec3 held_half(const PositionVoxels& positions) {
  return positions.voxel + splat(2 * (positions.slop() + positions.margin));
}

/// Calls `visit(item)` for each piece that is no polygon.
template <class Visit>
void for_each_solid_piece(const BodyView& body, const Visit& visit) {
  for (Index node = 0; node < body.nodes.size(); ++node) {
    check_interruption(node);
    const BvhNode& own = body.nodes[node];
    if (own.is_cluster() && body.clusters[own.cluster].kind == PieceKind::polygon) continue;
    for_each_shared_piece(body, node, {}, [&](const BvhItem& item, Share /*all*/) {
      if (!item.is_polygon()) visit(item);
    });
  }
}

}  // namespace

VoxelFrame element_frame(const BodyView& gripper, const PositionVoxels& positions) {
  const Aabb box = element_box(gripper, positions);
  const Vec3 count = voxels_across(box, positions.voxel);
  return {box.min,
          positions.voxel,
          {static_cast<Index>(count.x), static_cast<Index>(count.y), static_cast<Index>(count.z)}};
}

VoxelFrame obstacle_frame(const VoxelFrame& element, const PositionVoxels& positions) {
  return {positions.first_centre + element.centres().min, positions.voxel,
          positions.count + element.count() - Vector3<Index>{1, 1, 1}};
}

Vector<ElementRun> runs_of(const VoxelSet& element, const VoxelFrame& obstacles) {
  Vector<ElementRun> runs;
  element.for_each_run(true, [&](Range run, Index y, Index z) {
    runs.push_back({static_cast<Index>(obstacles.row_start(y, z)) + run.first / voxels_per_bit_word,
                    run.first % voxels_per_bit_word, run.count});
  });
  std::ranges::stable_sort(runs, std::greater<>(), &ElementRun::length);
  return runs;
}

// The growth's ball holds a cube, by which the box may shrink. Boxes in a row must still meet, so
// that no surface passes between them, and then one point tells whether a run is inside.
Vec3 inside_test_half(const PositionVoxels& positions) {
  return upper(held_half(positions) - splat(positions.growth() / std::sqrt(3.0)),
               positions.voxel * 0.5) +
         splat(positions.margin);
}

VoxelSet gripper_inside(const BodyView& gripper, const PositionVoxels& positions,
                        const VoxelSet& surface) {
  VoxelSet held(static_cast<const VoxelFrame&>(surface));
  for_each_solid_piece(gripper, [&](const BvhItem& item) {
    add_held_voxels({item, item.rounding() + positions.growth()}, held_half(positions),
                    positions.slop(), held);
  });
  if (gripper.solids.empty()) return held;
  surface.for_each_run(false, [&](Range run, Index y, Index z) {
    const Vec3 point{held.centre(0, run.first), held.centre(1, y), held.centre(2, z)};
    if (any_leaf(gripper.solid_tree, {point, point}, [&](const BoxNode& leaf) {
          return holds(gripper, gripper.solids[leaf.item], point);
        }))
      held.add(run, y, z);
  });
  return held;
}

double shared_rounding(const BodyView& obstacles) {
  double least = infinity;
  for (const BvhNode& node : obstacles.nodes) {
    if (node.is_leaf()) least = lesser(least, obstacles.pieces[node.piece].rounding);
  }
  for (const Cluster& cluster : obstacles.clusters) least = lesser(least, cluster.rounding);
  return least < infinity ? least : 0;
}

double voxel_sum_work(const BodyView& gripper, const PositionVoxels& positions) {
  const Vec3 element = voxels_across(element_box(gripper, positions), positions.voxel);
  const Vector3<Index> count = positions.count;
  const double row = std::ceil((count.x + element.x) / voxels_per_bit_word);
  // Finding the runs of a structuring element costs about 16 words a voxel.
  return element.y * element.z * (row * count.y * count.z + 16 * element.x);
}

double voxel_sum_bytes(const BodyView& gripper, const PositionVoxels& positions) {
  const Vec3 element = voxels_across(element_box(gripper, positions), positions.voxel);
  const Vector3<Index> count = positions.count;
  const double row = std::ceil((count.x + element.x) / voxels_per_bit_word) * sizeof(VoxelBits);
  return 3 * row * (count.y + element.y) * (count.z + element.z);
}

bool has_quick_voxels(const BodyView& obstacles, const VoxelFrame& voxels) {
  // A ray along a row of voxels takes a microsecond.
  constexpr double most_rays = 3e5;
  const double shared = shared_rounding(obstacles);
  double rays = 0;
  for_each_solid_piece(obstacles, [&](const BvhItem& item) {
    if (rays > most_rays) return;
    const Aabb box = RoundedPiece{item, item.rounding() - shared}.box();
    if (is_small(box, voxels)) return;
    const Aabb around = widened(box, voxels.voxel() * 0.5);
    rays += 1.0 * voxels.between(1, around.min.y, around.max.y).count *
            voxels.between(2, around.min.z, around.max.z).count;
  });
  return rays <= most_rays;
}

}  // namespace clearway::detail
