#include "cspace/grid/grid_tiles.hpp"

namespace clearway::detail {

CellRuns::CellRuns(const SpaceView& space) : cells(space.arrays.cells.size()) {
  const Layout& layout = space.layout;
  const Vec3 voxel = layout.grid.voxel;
  const Vec3 half = voxel * 0.5 + splat(layout.float_margin);
  const Vec3 middle = layout.local_bounds().centre();
  const Vec3 first_centre{layout.local_bounds().min.x + voxel.x / 2, middle.y, middle.z};
  constexpr Index box_faces = 6;
  bounds.resize(space.arrays.planes.size() * block_width + cells.size() * box_faces);
  Index used = 0;
  for (Index index = 0; index < cells.size(); ++index) {
    const Cell& cell = space.arrays.cells[index];
    if (is_left_to_sums(space, cell)) continue;
    // Bounds on the runs' begins fill the cell's room from its front, and the others from its back.
    const Range room{used, cell.blocks.count * block_width + box_faces};
    used = room.end();
    Index front = room.first;
    Index back = room.end();
    const auto add = [&](Vec3 normal, double outer, double inner) {
      const double slope = normal.x * voxel.x;
      const double inverse =
          1 / std::copysign(greater<double>(std::fabs(slope), least_slope), slope);
      const double pad = dot(absolute(normal), half);
      const bool begins = inverse < 0;
      back -= begins ? 0 : 1;
      bounds[begins ? front : back] = {
          static_cast<float>((outer + pad - dot(normal, first_centre)) * inverse),
          static_cast<float>(-normal.y * voxel.y * inverse),
          static_cast<float>(-normal.z * voxel.z * inverse),
          static_cast<float>((inner - outer - 2 * pad) * inverse)};
      front += begins ? 1 : 0;
    };
    for (const PlaneBlock& block : slice(space.arrays.planes, cell.blocks)) {
      for (Index i = 0; i < block_width && block.outer[i] < far_away; ++i)
        add({block.x[i], block.y[i], block.z[i]}, block.outer[i], block.inner[i]);
    }
    const BoxBlock& box = space.arrays.boxes[index / block_width];
    for (int axis = 0; axis < 3; ++axis) {
      const double max = box.max[axis][index % block_width];
      const double min = box.min[axis][index % block_width];
      add(world_frame()[axis], max, max);
      add(-world_frame()[axis], -min, -min);
    }
    cells[index] = {{room.first, front - room.first}, {back, room.end() - back}};
  }
}

}  // namespace clearway::detail
